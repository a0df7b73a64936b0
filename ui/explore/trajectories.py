"""The views of the solution itself: against time, and in the phase plane."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

import pbf_core as pbf
from pbf_core.plotting.families import grouped
from pbf_core.plotting.overview import chart_names, misfit_charts, with_phases
from pbf_core.plotting.solutions import drawn_members
from ui import charts, controls, frame, solving, text
from ui.charts import Chart
from ui.charts.solutions import (
    extended,
    function_chart,
    has_dense_residual,
    phase_chart,
    residual_chart,
    y_range,
)
from ui.layout import show_grid

FUNCTION_PARAMETERS = ("function", "x", "y")  # in the URL, each naming one of the functions
_MOST_CHARTS = 24


def overlaid(solutions: Sequence[pbf.Solution]) -> list[Chart]:
    problem = solutions[0].problem
    names = chart_names(problem)
    count = _count_on_top(problem)
    heights = {1: [230], 2: [150, 110], 3: [165, 100, 100]}[count]
    if len(grouped(problem.controls)) >= count > 1:
        heights = [sum(heights) // count] * count
    top = [
        function_chart(solutions, name, height=height)
        for name, height in zip(names, heights, strict=False)
    ]
    top = with_phases([*top, *misfit_charts(solutions), *_residual(solutions, 100)], solutions)
    charts.stack(top)
    return top


def remaining_functions(solutions: Sequence[pbf.Solution]) -> list[Chart]:
    """Those that `overlaid` had no room for."""
    problem = solutions[0].problem
    names = chart_names(problem)[_count_on_top(problem) :]
    if len(names) > _MOST_CHARTS:
        st.caption(f"The side-by-side view shows any of the {len(names) - _MOST_CHARTS} others.")
    rest = [function_chart(solutions, name, height=120) for name in names[:_MOST_CHARTS]]
    rest = [with_phases([chart], solutions)[0] for chart in rest]
    show_grid([replace(chart, legend=False) for chart in rest])
    for name, family in grouped(problem.model.functions).items():
        if len(shown := drawn_members(family, len(solutions))) < len(family):
            frame.caption(
                f"{len(shown)} of the {len(family)} members of {text.plain(name)} are drawn, "
                "evenly spaced. **Side by side** shows any one."
            )
    return rest


def side_by_side(solutions: Sequence[pbf.Solution]) -> list[Chart]:
    """One panel for each method, all with the same axes."""
    problem = solutions[0].problem
    names = list(dict.fromkeys([*chart_names(problem), *problem.model.functions]))
    name = _function_menu("Function", "function", names[0], names, label_visibility="collapsed")
    height = 110 if len(solutions) > 2 else 240
    peaks = has_dense_residual(solutions)
    panels = [
        [function_chart(solution, name, height=height), *_residual([solution], 85, peaks)]
        for solution in solutions
    ]
    ranges = [
        charts.extent(y=y_range([mark for chart in row for mark in chart.marks]))
        for row in zip(*panels, strict=True)
    ]
    drawn = []
    for index, (solution, panel) in enumerate(zip(solutions, panels, strict=True)):
        if index % 2 == 0:
            columns = st.columns(min(len(solutions), 2))
        stack = [
            replace(extended(chart, shared), legend=False)
            for chart, shared in zip(panel, ranges, strict=True)
        ]
        stack[0] = replace(stack[0], title=solving.label(solution))
        with columns[index % 2]:
            charts.stack(stack := with_phases(stack, [solution]))
        drawn += stack
    return drawn


def phase_plot(solutions: Sequence[pbf.Solution]) -> list[Chart]:
    names = solutions[0].problem.model.functions
    if len(names) < 2:
        st.info("A phase plot needs two functions, and this problem has fewer.")
        return []
    with st.container(horizontal=True, vertical_alignment="bottom"):
        x = _function_menu("Horizontal axis", "x", names[0], names)
        y = _function_menu("Vertical axis", "y", names[1], names)
        equal = controls.toggle("Equal scales", "equal")
    chart = replace(phase_chart(solutions, x, y, height=360), equal=equal)
    charts.show(chart)
    return [chart]


def _count_on_top(problem: pbf.Problem) -> int:
    """All functions if the residual then fits the screen, or else controls and fitted ones."""
    room = 2 if frame.presenting() else 3
    count = len(grouped(problem.model.functions))
    fitted = [each.observed[0] for each in problem.model.readings if each.observed]
    return count if count <= room else min(len(grouped([*problem.controls, *fitted])) or 1, room)


def _residual(
    solutions: Sequence[pbf.Solution], height: int, peaks: bool | None = None
) -> list[Chart]:
    has_equations = solutions[0].problem.model.path_equations
    return [residual_chart(solutions, height=height, peaks=peaks)] if has_equations else []


def _function_menu(label: str, name: str, default: str, names: Sequence[str], **widget: Any) -> str:
    symbols = {each: text.symbol(each) for each in names}
    return controls.choice(label, name, default, symbols, kind="menu", width=170, **widget)
