"""The charts of `pbf_core.plotting.solutions`, over the catalogue's exact solutions.

A chart is returned, not drawn: pass it to `show` or `stack`, or add to it with `extended`.
"""

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.catalog.exact import Exact
from pbf_core.plotting import solutions as curves
from pbf_core.plotting.marks import Chart, Mark, extended
from pbf_core.plotting.solutions import (
    TIME,
    Solutions,
    Window,
    function_title,
    has_dense_residual,
    node_ticks,
    plot_times,
    residual_chart,
    sample_points,
    y_range,
)

__all__ = [
    "TIME", "Window", "exact_marks", "extended", "function_chart", "function_title",
    "has_dense_residual", "node_ticks", "phase_chart", "plot_times", "residual_chart",
    "sample_points", "y_range",
]  # fmt: skip


def function_chart(
    solutions: Solutions, name: str, *, height: int = 200, window: Window = None
) -> Chart:
    """A state, control or algebraic variable, with its bounds and its exact form if known."""
    exact = _optima(curves.several(solutions)[0].problem, solutions)
    return curves.function_chart(solutions, name, height=height, window=window, exact=exact)


def phase_chart(solutions: Solutions, x: str, y: str, *, height: int = 380) -> Chart:
    """One function against another, with the start marked."""
    exact = _optima(curves.several(solutions)[0].problem, solutions)
    return curves.phase_chart(solutions, x, y, height=height, exact=exact)


def exact_marks(
    problem: pbf.Problem, name: str, window: Window = None, near: Solutions = ()
) -> list[Mark]:
    """The exact form of a function, if known. Of several optima, those nearest the solutions."""
    return curves.exact_lines(_optima(problem, near), name, window)


def _optima(problem: pbf.Problem, near: Solutions) -> list[Exact]:
    optima = [catalog.exact_solution(problem, each.trajectory) for each in curves.several(near)]
    return [exact for exact in dict.fromkeys(optima or [catalog.exact_solution(problem)]) if exact]
