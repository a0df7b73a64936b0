"""The kinds of plot that several experiments share."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from pbf_core.catalog import exact_solution
from pbf_core.paper import measures
from pbf_core.paper.experiment import Results
from pbf_core.paper.findings import marked, short
from pbf_core.paper.report import Plot, Series, Table
from pbf_core.solution import Solution

AXIS_LABELS = {"u": "control u", "xi": "beam force ξ"}


def function_plot(label: str, solution: Solution, name: str = "u", variant: int = 0) -> Plot:
    """One function of one solution, over the exact one where that is known."""
    times = measures.fine_times(solution)
    series = [Series(label, solution.method, times, solution.evaluate(name, times), variant)]
    if exact := exact_solution(solution.problem, solution.trajectory):
        at = exact.sample_times()
        series.insert(0, Series("Exact", "exact", at, exact.evaluate(name, at)))
    y_label = AXIS_LABELS.get(name, f"state {name}")
    return Plot("curves", marked(label, solution), "time t", y_label, tuple(series))


def convergence(results: Results, labels: Sequence[str]) -> tuple[Plot, Plot, Table]:
    """The gap and the residual against the mesh, and the same numbers as a table."""
    gaps, residuals = (_series(results, labels, of) for of in (measures.gap, measures.residual))
    rows = tuple(row for label in labels for row in _rows(label, results.by_label[label]))
    meshes = (f"{each.elements} elements" for each in results.by_label[labels[0]])
    return (
        Plot("convergence", "Optimality gap", "elements", "size of the gap", gaps),
        Plot("convergence", "Feasibility residual", "elements", "residual r", residuals),
        Table("Gaps and residuals", ("Method", "Measure", *meshes), rows),
    )


def _rows(label: str, solutions: Sequence[Solution]) -> list[tuple[str, ...]]:
    rows = [
        (label, "gap", *(short(measures.gap(each), "+") for each in solutions)),
        ("", "r", *(short(each.residual) for each in solutions)),
    ]
    statuses = [each.status.replace("_", " ") for each in solutions]
    return rows if set(statuses) == {"solved"} else [*rows, ("", "status", *statuses)]


def _series(
    results: Results, labels: Sequence[str], measure: Callable[[Solution], float]
) -> tuple[Series, ...]:
    series, seen = [], Counter[str]()
    for label in labels:
        solutions = results.by_label[label]
        role = solutions[0].method
        elements = np.array([each.elements for each in solutions], dtype=float)
        values = np.array([measure(each) for each in solutions])
        statuses = tuple(each.status for each in solutions)
        series.append(Series(label, role, elements, values, seen[role], statuses))
        seen[role] += 1
    return tuple(series)
