"""Charts of solved problems. Each takes one solution or several, which it overlays.

A chart is returned, not drawn. This package sits below the solutions and the catalogue, so it knows
them only as types, and whoever knows the exact solutions passes them in as `exact`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.plotting import families
from pbf_core.plotting.marks import Axis, Chart, Mark, extent, hline, line, points, ticks
from pbf_core.plotting.styles import METHOD_LABELS
from pbf_core.plotting.typesetting import marked, symbol

if TYPE_CHECKING:
    from pbf_core.catalog.exact import Exact
    from pbf_core.problem import Problem
    from pbf_core.solution import Solution

Solutions: TypeAlias = "Solution | Sequence[Solution]"
Window = tuple[float, float] | None

TIME = "time t"
MOST_NODES = 200  # more would merge into a bar
MOST_READINGS = 2000  # in one chart; more would slow the browser
_ROUNDING = 1e-16
_DIP = 1e-4
_MOST_DIPS = 36


def label(solution: Solution, name: str | None = None) -> str:
    """The method's name, or `name`, with the status unless it is solved: "LGR (inaccurate)"."""
    return marked(name or METHOD_LABELS[solution.method], solution.status)


def plot_times(solution: Solution, window: Window = None, count: int = 1500) -> Floats:
    """Enough times to draw every wiggle and jump, over the horizon or a window of it."""
    nodes = solution.mesh
    start, end = window or (nodes[0], nodes[-1])
    first = int(np.clip(np.searchsorted(nodes, start, "right") - 1, 0, len(nodes) - 2))
    last = int(np.clip(np.searchsorted(nodes, end), first + 1, len(nodes) - 1))
    each = max(count // (last - first), 2 * solution.trajectory.degree + 3)
    times = solution.trajectory.sample_times(each)[first * each : last * each]
    if window:
        times = np.concatenate([[start], times[(times > start) & (times < end)], [end]])
    return times


def function_chart(
    solutions: Solutions,
    name: str,
    *,
    height: int = 200,
    window: Window = None,
    exact: Sequence[Exact] = (),
) -> Chart:
    """A function or a whole family, with its bounds, its readings and its exact form if known."""
    solutions = several(solutions)
    problem = solutions[0].problem
    family = families.members(name, problem.model.functions) or [name]
    names = drawn_members(family, len(solutions))
    marks = [mark for each in names for mark in exact_lines(exact, each, window)]
    for solution in solutions:
        times = plot_times(solution, window, 1500 if family == [name] else 300)
        curves = {each: solution.evaluate(each, times) for each in names}
        marks += curve_marks(solution, name, times, curves, len(solutions))
    marks += reading_marks(problem, names, window)
    marks = _bound_marks(solutions[0], family, marks) + marks
    return Chart([*marks, _not_flat(marks)], TIME, function_title(problem, name), height=height)


def drawn_members(family: Sequence[str], runs: int) -> list[str]:
    return families.evenly(family, families.MOST_MEMBERS if runs == 1 else families.MOST_OVERLAID)


def curve_marks(
    solution: Solution, name: str, times: Floats, curves: Mapping[str, Floats], runs: int
) -> list[Mark]:
    """The curve of `name`, or those of its members, for one of so many runs in a chart."""
    if name in curves:
        return [line(times, curves[name], label(solution), solution.method)]
    if runs > 1:
        return families.alike(times, curves.values(), label(solution), solution.method)
    return families.shaded(times, curves)


def function_title(problem: Problem, name: str) -> str:
    functions = problem.model.functions
    roles = dict.fromkeys(problem.states, "state") | dict.fromkeys(problem.controls, "control")
    if not (family := families.members(name, functions)):
        return symbol(name)
    return f"{roles.get(family[0], 'algebraic')} {families.group_symbol(name, functions)}"


def exact_lines(exact: Sequence[Exact], name: str, window: Window = None) -> list[Mark]:
    """A function's curve in each exact solution that has it."""
    return [_exact_line(each, name, window) for each in exact if name in each.names]


@lru_cache(maxsize=256)
def _exact_line(exact: Exact, name: str, window: Window) -> Mark:
    even = np.linspace(*(window or exact.horizon), 500)
    times = np.union1d(even, _within(exact.sample_times(2), window))
    return line(times, exact.evaluate(name, times), "Exact", "exact")


def residual_chart(
    solutions: Solutions, *, height: int = 130, window: Window = None, peaks: bool | None = None
) -> Chart:
    """How far the path equations are from holding at each time: the norm of their residuals.

    With `peaks`, each element shows only its largest value. That is the default where the dips
    to zero at the collocation points would be too dense to see past.
    """
    solutions = several(solutions)
    peaks = has_dense_residual(solutions, window) if peaks is None else peaks
    marks = []
    for solution in solutions:
        times = plot_times(solution, window, count=600)
        residuals = np.reshape(list(solution.residuals(times).values()), (-1, len(times)))
        size = np.maximum(np.hypot.reduce(np.abs(residuals), axis=0, initial=0.0), _ROUNDING)
        element = np.searchsorted(solution.mesh[1:-1], times, "right")
        largest = np.zeros(solution.elements)
        np.fmax.at(largest, element, size)
        # A log axis cannot reach zero, so a dip ends some decades below its element's peak.
        size = largest[element] if peaks else np.maximum(size, _DIP * largest[element])
        mark = line(times, size, label(solution), solution.method)
        marks.append(mark if peaks else replace(mark, style=replace(mark.style, width=1.5)))
    marks.append(node_ticks(solutions[0], window))
    title = "peak residual" if peaks else "residual"
    return Chart(marks, TIME, Axis(title, log=True), height=height)


def has_dense_residual(solutions: Sequence[Solution], window: Window = None) -> bool:
    return any(
        len(_within(solution.mesh, window)) > MOST_NODES / 2
        or (solution.method != "pbf" and len(_within(solution.sample_times, window)) > _MOST_DIPS)
        for solution in solutions
    )


def node_ticks(solution: Solution, window: Window = None) -> Mark:
    nodes = _within(solution.mesh, window)
    return ticks(nodes if len(nodes) <= MOST_NODES + 1 else [], "Mesh node")


def sample_points(solution: Solution, name: str, window: Window = None) -> Mark:
    """A function's values at the collocation or quadrature points that the solver saw."""
    times = _within(np.ravel(solution.sample_times), window)
    return points(times, solution.evaluate(name, times), "Sample point", "sample")


def phase_chart(
    solutions: Solutions, x: str, y: str, *, height: int = 380, exact: Sequence[Exact] = ()
) -> Chart:
    """One function against another, with the start marked."""
    solutions = several(solutions)
    marks, starts = [], []
    for across, up in zip(exact_lines(exact, x), exact_lines(exact, y), strict=False):
        marks.append(line(across.columns["y"], up.columns["y"], "Exact", "exact"))
    for solution in solutions:
        times = plot_times(solution)
        path = solution.evaluate(x, times), solution.evaluate(y, times)
        marks.append(line(*path, label(solution), solution.method))
        starts.append(points(path[0][0], path[1][0], "Start", "accent"))
    return Chart(marks + starts, symbol(x), symbol(y), height=height)


def y_range(marks: Sequence[Mark]) -> tuple[float, float]:
    """The least and greatest finite y among the marks, or NaN."""
    values = np.concatenate([[], *(mark.columns.get("y", []) for mark in marks)])
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if len(values) else (np.nan, np.nan)


def several(solutions: Solutions) -> Sequence[Solution]:
    return solutions if isinstance(solutions, Sequence) else [solutions]


def _within(times: Floats, window: Window) -> Floats:
    return times[(times >= window[0]) & (times <= window[1])] if window else times


def reading_marks(problem: Problem, names: Sequence[str], window: Window = None) -> list[Mark]:
    marks = []
    start, end = window or (-np.inf, np.inf)
    for each in problem.model.readings:
        if each.observed and each.observed[0] in names:
            inside = np.flatnonzero((each.times >= start) & (each.times <= end)).tolist()
            rows = families.evenly(inside, MOST_READINGS // len(names))
            pen = "reading" if len(each.times) < 100 else "faint"
            marks.append(points(each.times[rows], each.observed[1][rows], "Reading", pen))
    return marks


def _bound_marks(solution: Solution, names: Sequence[str], curves: list[Mark]) -> list[Mark]:
    """A bound far from the curves would flatten them, so it is left out."""
    bounds = [bound for bound in solution.problem.model.bounds if bound.name in names]
    low, high = y_range(curves)
    reach = 1.5 * (high - low)
    near = [bound for bound in bounds if low - reach <= bound.value <= high + reach]
    always = list(dict.fromkeys(bound.value for bound in near if not bound.phases))
    marks = [hline(always, "Bound")] if bounds else []
    if any(bound.phases for bound in bounds):
        spans = solution.phases
        pieces = dict.fromkeys((spans[k], bound.value) for bound in near for k in bound.phases)
        x = [(span.start, span.end, np.nan) for span, _ in pieces]
        marks.append(line(np.ravel(x), np.repeat([y for _, y in pieces], 3), "Bound", "bound"))
    return marks


def _not_flat(marks: list[Mark]) -> Mark:
    """Keep the axis of a constant function from magnifying its rounding errors."""
    low, high = y_range(marks)
    middle = (low + high) / 2
    least = 1e-3 * abs(middle) + 1e-12
    return extent(y=[middle - least, middle + least])
