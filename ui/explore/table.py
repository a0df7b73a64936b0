"""The numbers of each solve, side by side."""

import math
from collections.abc import Sequence

import numpy as np

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.analysis.errors import control_error, signed_gap
from pbf_core.plotting.families import group_symbol, grouped
from pbf_core.solution.fit import Fit
from ui import charts, frame, solving, statuses, text
from ui.charts import METHOD_LABELS
from ui.layout import show_grid, show_table

_MOST_ROWS = 8  # for one family of parameters


def comparison_table(solutions: Sequence[pbf.Solution]) -> None:
    """Every method is measured in the same way, on a finer rule than it was solved on."""
    rows = [_measures(solution) for solution in solutions]
    heads = [head for head in rows[0] if any(row[head] != text.MISSING for row in rows)]
    show_table(heads, ([row[head] for head in heads] for row in rows), "comparison")


def _measures(solution: pbf.Solution) -> dict[str, str]:
    problem = solution.problem
    exact = catalog.exact_solution(problem, solution.trajectory)
    has_error = exact and problem.controls and set(problem.controls) <= set(exact.names)
    gap = signed_gap(solution)
    return {
        "Method": f"**{METHOD_LABELS[solution.method]}** {statuses.badge(solution.status)}",
        "Objective": text.number(solution.objective, 7),
        "Signed gap": ("+" if gap and gap > 0 else "") + text.number(gap, 2),
        "Control error": text.number(
            control_error(solution, exact) if exact and has_error else None, 2
        ),
        "Residual\u00a0r": text.number(solution.residual, 2),
        "Bound violation": text.number(solution.bound_violation, 2),
        "Unknowns": f"{solution.unknowns:,}",
        "Iterations": str(solution.iterations),
        "Time": text.duration(solution.seconds),
    }


def parameter_table(solutions: Sequence[pbf.Solution]) -> None:
    """With standard errors in a fit. A large family of parameters gets one row and a chart."""
    rows, drawn = [], []
    for name, members in grouped(solutions[0].problem.parameters).items():
        if len(members) <= _MOST_ROWS:
            rows += [
                [text.plain(text.symbol(member)), *(_value(each, member) for each in solutions)]
                for member in members
            ]
        else:
            spans = (_span([each.parameters[member] for member in members]) for each in solutions)
            rows.append([text.plain(f"{members[0]} to {members[-1]}"), *spans])
            drawn.append(_by_index(solutions, name, members))
    fit = solutions[0].fit
    if rows:
        head = "Parameter ± standard error" if fit and fit.standard_errors else "Parameter"
        show_table([head, *map(solving.label, solutions)], rows, "parameters")
    show_grid(drawn)
    if fit:
        frame.caption(_about(fit))


def phase_table(solutions: Sequence[pbf.Solution]) -> None:
    rows = [
        [
            text.plain(spans[0].name),
            *(f"{text.number(span.start, 6)} to {text.number(span.end, 6)}" for span in spans),
        ]
        for spans in zip(*(solution.phases for solution in solutions), strict=True)
    ]
    if rows:
        show_table(["Phase", *map(solving.label, solutions)], rows, "phases")


def _value(solution: pbf.Solution, name: str) -> str:
    """A fitted value has no more digits than its standard error supports."""
    value = solution.parameters[name]
    error = solution.fit.standard_errors.get(name) if solution.fit else None
    if error is None:
        return text.number(value, 7)
    if not 1e-7 < error < 1e5 or error < 1e-7 * abs(value):
        return f"{text.number(value, 7)} ± {text.number(error, 2)}"
    places = 1 - math.floor(math.log10(error))
    rounded = (f"{round(each, places):z.{max(places, 0)}f}" for each in (value, error))
    return " ± ".join(rounded).replace("-", "−")


def _span(values: Sequence[float]) -> str:
    return f"from {text.number(min(values), 4)} to {text.number(max(values), 4)}"


def _by_index(solutions: Sequence[pbf.Solution], name: str, members: list[str]) -> charts.Chart:
    """The bars reach one standard error each way."""
    places, marks = np.arange(len(members)), []
    if (first := members[0].partition("[")[2].rstrip("]")).lstrip("-").isdigit():
        places += int(first)
    for solution in solutions:
        values = np.array([solution.parameters[member] for member in members])
        marks.append(charts.points(places, values, solving.label(solution), solution.method))
        if solution.fit:
            errors = np.array([solution.fit.standard_errors.get(n, np.nan) for n in members])
            bars = values[:, None] + np.outer(errors, [-1, 1, np.nan])
            marks.append(charts.line(places.repeat(3), bars.ravel(), style=solution.method))
    index = charts.Axis("index i", integer=True)
    return charts.Chart(marks, index, f"parameter {group_symbol(name, members)}", height=140)


def _about(fit: Fit) -> str:
    words = text.plain(fit.message)
    if fit.scatter is not None:
        words += f" The typical misfit is {text.number(fit.scatter, 2)}."
    if fit.standard_errors:
        words += (
            " If the model is right, about two fits in three land within one standard error of "
            "the true value. A pattern in the misfit is a sign that it is not right."
        )
    return words
