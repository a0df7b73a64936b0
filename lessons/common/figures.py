"""Pieces of figures that several lessons draw."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import streamlit as st
from numpy.typing import ArrayLike

import pbf_core as pbf
from lessons.common.cases import error
from pbf_core.catalog.exact import Exact
from pbf_core.plotting.thinning import thin
from ui import charts, solving, text
from ui.charts import Axis, Chart, Mark, Style, handles
from ui.charts.solutions import (
    Window,
    extended,
    function_chart,
    node_ticks,
    plot_times,
    residual_chart,
)

# What a theorem promises, and the large dots at which a method looks at the equations.
GUARANTEE = Style(charts.style("failed").color, (7, 4))
DOTS = replace(charts.style("sample"), size=110)
BEYOND = replace(charts.style("region"), opacity=0.16)


def ringing_panel(solution: pbf.Solution, height: int) -> Chart:
    """One method's control on the singular quadratic problem, with its name and error."""
    chart = function_chart(solution, "u", height=height)
    # The verdict is data rather than part of the title, so a new one does not rebuild the chart.
    verdict = solving.label(solution, f"error {text.number(error(solution), 2)}")
    reach, top = 4.2, 6.0  # the strip between them keeps the verdict clear of the swings
    marks = [
        charts.boxes((0, solution.horizon[1]), ([-reach, 2], [-2, top]), style=BEYOND),
        *_bare_curves(chart),
        charts.text(0, 4, verdict, solution.method),
    ]
    if solution.method == "pbf":
        marks.append(charts.text(0, -reach, "shaded: beyond the bounds"))
    axis = Axis("control u", domain=(-reach, top), ticks=(-2, 0, 2))
    return replace(chart, marks=marks, y=axis, title=charts.METHOD_LABELS[solution.method])


def ringing_residuals(solutions: Sequence[pbf.Solution], height: int) -> Chart:
    """Residuals on one fixed scale, so that neighbouring charts can be compared."""
    chart = residual_chart(solutions, height=height, peaks=True)
    marks = [*_bare_curves(chart, log=True), replace(node_ticks(solutions[0]), label="")]
    return replace(chart, marks=marks, y=Axis("residual", log=True, domain=(1e-10, 10.0)))


def _bare_curves(chart: Chart, log: bool = False) -> Iterator[Mark]:
    """A chart's curves without labels, and thinned here, since a fixed axis turns thinning off."""
    for mark in chart.marks:
        if mark.kind == "line":
            x, y = mark.columns["x"], mark.columns["y"]
            kept = thin(x, np.log(y) if log else y, breaks=np.empty(0, int))
            yield charts.line(x[kept], y[kept], style=mark.style)


def against_exact(
    solutions: Sequence[pbf.Solution], name: str, exact: Exact, label: str = "Exact"
) -> list[Mark]:
    """One function of each solution, over a true form that need not be the catalogue's."""
    times = exact.sample_times()
    marks = [charts.line(times, exact.evaluate(name, times), label, "exact")]
    for solution in solutions:
        times = plot_times(solution, count=400)
        values = solution.evaluate(name, times)
        marks.append(charts.line(times, values, solving.label(solution), solution.method))
    return marks


def signed_residual(solution: pbf.Solution, window: Window = None) -> tuple[Mark, Mark]:
    """The first equation's residual as a curve, and at the points where the solver saw it."""
    start, end = window or solution.horizon
    seen = solution.sample_times
    seen = seen[(seen >= start) & (seen <= end)]
    times = plot_times(solution, window, count=300)
    line = solution.problem.model.path_equations[0]
    dots = replace(charts.style(solution.method), size=90)
    return (
        charts.line(times, solution.residuals(times)[line], style=solution.method),
        charts.points(seen, solution.residuals(seen)[line], style=dots),
    )


def with_dots(chart: Chart, grip: handles.Handles) -> Chart:
    """A dot under each handle, since a printed handout has the chart without its handles."""
    x, y = grip.origin
    return extended(chart, charts.points(x + grip.x, y + grip.y, style=Style(grip.color, size=80)))


def score(share: float, words: str) -> None:
    """A gauge for something that the reader does by hand. A `share` of 1 is the best there is."""
    share = min(max(share, 0.0), 1.0)
    st.progress(share, text=f"Score **{share:.1%}**: {words}")


def unsolved(solutions: Sequence[pbf.Solution], x: ArrayLike, y: ArrayLike) -> Mark:
    """Rings around the points of a curve whose solves did not end as solved."""
    troubled = np.array([solution.status != "solved" for solution in solutions])
    label = "Inaccurate or failed"
    return charts.points(np.asarray(x)[troubled], np.asarray(y)[troubled], label, "inaccurate")
