"""The view of the mesh, and of how automatic mode arrived at it."""

from collections.abc import Sequence

import numpy as np

import pbf_core as pbf
from pbf_core.plotting.overview import chart_names, with_phases
from ui import charts, frame, solving, text
from ui.charts import Axis, Chart
from ui.charts.solutions import TIME, function_chart
from ui.layout import show_table


def mesh(solutions: Sequence[pbf.Solution]) -> list[Chart]:
    lengths = [
        charts.line(
            np.repeat(solution.mesh, 2)[1:-1],
            np.repeat(np.diff(solution.mesh), 2),
            solving.label(solution),
            solution.method,
        )
        for solution in solutions
    ]
    problem = solutions[0].problem
    leading = chart_names(problem)[:1]
    drawn = [function_chart(solutions, name, height=130) for name in leading]
    drawn.append(Chart(lengths, TIME, Axis("element size", log=True), height=110))
    refined = [solution for solution in solutions if solution.refinements]
    drawn += map(_meshes, refined)
    charts.stack(drawn := with_phases(drawn, solutions))
    if not refined:
        frame.caption("This mesh is fixed. Switch on **Automatic** to watch the solver refine it.")
    for solution in refined:
        _history_table(solution)
    return drawn


def _meshes(solution: pbf.Solution) -> Chart:
    """The nodes of each mesh that was tried, one row each, from the top down."""
    start, end = solution.horizon
    tick = charts.Style(charts.style(solution.method).color, shape="M0,-1L0,1", filled=False)
    marks = []
    for number, refinement in enumerate(solution.refinements, start=1):
        nodes = np.asarray(refinement.mesh)
        fractions = (nodes - nodes[0]) / (nodes[-1] - nodes[0])
        visible = np.unique(np.round(fractions, 3))
        marks.append(charts.points(start + (end - start) * visible, number, style=tick))
    rounds = Axis("round", integer=True, reverse=True)
    title = f"{solving.label(solution)}: the nodes in each round"
    return Chart(marks, TIME, rounds, title, height=40 + 14 * len(marks))


def _history_table(solution: pbf.Solution) -> None:
    heads = [f"{charts.METHOD_LABELS[solution.method]} round", "Elements", "Degree", "ω", "τ"]
    heads += ["Objective", "Residual r", "Estimated error", "Iterations"]
    rows = (
        [
            str(number),
            str(len(step.mesh) - 1),
            str(step.degree),
            text.number(step.omega if solution.method == "pbf" else None, 2),
            text.number(step.tau, 2),
            text.number(step.objective, 9),
            text.number(step.residual, 2),
            text.number(step.error, 2),
            str(step.iterations),
        ]
        for number, step in enumerate(solution.refinements, start=1)
    )
    show_table(heads, rows, f"rounds-{solution.method}")
