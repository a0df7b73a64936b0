"""The charts of a sweep, for the app and for `Sweep.plot`. `room` scales a chart's height."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.plotting import families, styles
from pbf_core.plotting import marks as draw
from pbf_core.plotting.heat import HeatMap
from pbf_core.plotting.marks import Axis, Chart, Mark
from pbf_core.plotting.solutions import TIME, function_title, plot_times, reading_marks
from pbf_core.plotting.styles import Style
from pbf_core.plotting.typesetting import marked, number
from pbf_core.problem import Problem
from pbf_core.solution import Solution
from pbf_core.solution.records import CONVERGED
from pbf_core.studies import words
from pbf_core.studies.axes import Axis as SweepAxis
from pbf_core.studies.plan import Plan
from pbf_core.studies.point import Point
from pbf_core.studies.trends import Curve

MOST_CURVES = 12
Drawn = tuple[Solution, str, Style]  # with its label


class Results(Protocol):
    """What the charts read of a `Sweep`, which imports them to draw itself."""

    @property
    def plan(self) -> Plan: ...
    @property
    def points(self) -> tuple[Point, ...]: ...
    @property
    def metrics(self) -> tuple[str, ...]: ...
    def metric(self, name: str) -> Floats: ...
    def statuses(self) -> np.ndarray: ...
    def curves(self, metric: str) -> list[Curve]: ...


def spread(count: int) -> list[int]:
    """The positions of the members that are drawn: all, or some from first to last."""
    return sorted(set(np.linspace(0, count - 1, min(count, MOST_CURVES)).round().astype(int)))


def member_style(axis: SweepAxis, position: int) -> Style:
    if axis.is_numeric:
        return styles.ramp(position, len(axis.values))
    return styles.style(str(axis.values[position]))


def family(axis: SweepAxis, points: Sequence[Point]) -> list[Drawn]:
    """Inaccurate members are dotted, and failed ones left out."""
    by_position = {axis.values.index(point.values[axis.name]): point for point in points}
    members = []
    for position in spread(len(axis.values)):
        if (point := by_position.get(position)) and point.solution and point.converged:
            style = member_style(axis, position)
            if point.status != "solved" and axis.is_numeric:
                style = replace(style, dash=(2.5, 2))
            label = marked(words.setting(axis, axis.values[position]), point.status)
            members.append((point.solution, label, style))
    return members


def trajectories(members: Sequence[Drawn], names: Sequence[str], room: float = 1.0) -> list[Chart]:
    """A family of functions shows its first, middle and last member in each run."""
    heights = {1: [330], 2: [200, 140]}.get(len(names), [140] * len(names))
    heights = [round(height * room) for height in heights]
    stack = []
    for name, height in zip(names, heights, strict=True):
        marks = []
        for solution, label, style in members:
            if name in solution.trajectory.names:
                times = plot_times(solution, count=600)
                marks.append(draw.line(times, solution.evaluate(name, times), label, style))
            elif names_in_family := families.members(name, solution.trajectory.names):
                times, shown = plot_times(solution, count=300), families.evenly(names_in_family, 3)
                curves = (solution.evaluate(each, times) for each in shown)
                marks += families.alike(times, curves, label, style)
            if joins := [phase.start for phase in solution.phases[1:]]:
                marks.append(draw.vline(joins, style=replace(style, width=1, opacity=0.4)))
        problem = members[0][0].problem
        if all(_same_data(each.problem, problem) for each, _, _ in members):
            marks += reading_marks(problem, [name])
        stack.append(Chart(marks, TIME, function_title(problem, name), height=height))
    return stack


def _same_data(one: Problem, other: Problem) -> bool:
    return one.data.keys() == other.data.keys() and all(
        np.array_equal(column, other.data[name], equal_nan=True)
        for name, column in one.data.items()
    )


def metric_chart(
    sweep: Results,
    metric: str,
    logs: tuple[bool, bool],
    pinned: Sequence[tuple[str, Curve]] = (),
    room: float = 1.0,
) -> Chart:
    """Each curve has its fitted line, with the slope in the legend."""
    along, *others = sweep.plan.curve_axes
    curves = sweep.curves(metric)
    series = [
        (label, curve, replace(styles.style(6 - place % 3), width=4, opacity=0.55))
        for place, (label, curve) in enumerate(pinned)
    ]
    for position in spread(len(curves)):
        curve, method = curves[position], sweep.plan.options.method
        if others and curve.member is not None:
            style = member_style(others[0], position)
            series.append((words.setting(others[0], curve.member), curve, style))
        else:
            label = styles.METHOD_LABELS[method] if along.is_numeric else ""
            series.append((label, curve, styles.style(method if along.is_numeric else "note")))
    marks = [mark for each in series for mark in _curve_marks(*each, logs, along.is_numeric)]
    marks += _troubles([curve for _, curve, _ in series], logs[1])
    x = Axis(words.axis_title(along), log=logs[0])
    if not along.is_numeric:
        marks += _method_names(along, curves, logs[1])
        x = Axis(x.title, domain=(-0.5, len(along.values) - 0.5), ticks=(-1.0,))
    elif along.option in ("degree", "elements") and len(along.values) <= MOST_CURVES:
        x = replace(x, ticks=tuple(curves[0].x.tolist()), integer=True)
    marks.append(draw.extent(x=curves[0].x))
    return Chart(
        marks,
        x,
        Axis(words.metric_title(metric, logs[1]), log=logs[1]),
        height=round(320 * room),
    )


def heat_map(sweep: Results, metric: str, log: bool) -> HeatMap:
    """The first axis runs across, and the second upwards."""
    values, ends = np.atleast_2d(sweep.metric(metric).T), np.atleast_2d(sweep.statuses().T)
    has_room = values.shape[1] <= 9 and values.shape[0] <= 14
    digits = 2 if log else 4

    def note(value: float, status: str) -> str:
        written = number(value, digits) if has_room and status in CONVERGED else ""
        return f"{written} {words.sign(status)}".strip()

    notes = [list(map(note, *row)) for row in zip(values, ends, strict=True)]
    x, *y = (
        (words.axis_title(axis), [words.value_label(axis, value) for value in axis.values])
        for axis in sweep.plan.axes
    )
    title, height = words.metric_title(metric, log), 320 if y else 130
    return HeatMap(values, x, y[0] if y else ("", [""]), title, log, notes, height=height)


def _heights(curve: Curve, log: bool) -> np.ndarray:
    return np.where(curve.y == 0, np.nan, np.abs(curve.y)) if log else curve.y


def _curve_marks(
    label: str, curve: Curve, style: Style, logs: tuple[bool, bool], is_numeric: bool
) -> list[Mark]:
    y = _heights(curve, logs[1])
    if not is_numeric:
        return [draw.points(curve.x, y, label, replace(style, size=40))]
    trend = curve.trend(*logs)
    if np.isfinite(trend.slope):
        power = f"{trend.slope:z.2f}".replace("-", "−")
        label += f": slope {power if all(logs) else number(trend.slope, 3)}"
    fitted = replace(style, width=1.4, dash=(2, 4), opacity=0.9)
    return [
        draw.line(curve.x, y, label, style),
        draw.points(curve.x, y, style=style),
        draw.line(trend.x, trend.y, style=fitted),
    ]


def _troubles(curves: Sequence[Curve], log: bool) -> list[Mark]:
    """A ring around each inaccurate point, and a crossed line where one failed."""
    x, y = (
        np.concatenate(part)
        for part in zip(*((c.x, _heights(c, log)) for c in curves), strict=True)
    )
    ends = np.concatenate([curve.statuses for curve in curves])
    top = y[np.isfinite(y)].max() if np.isfinite(y).any() else 1.0
    doubtful, failed = ends == "inaccurate", ~np.isin(ends, ["", *CONVERGED])
    rings = draw.points(x[doubtful], y[doubtful], "Inaccurate", "inaccurate")
    marks = [rings] if doubtful.any() else []
    if failed.any():
        rule = replace(styles.style("failed"), width=1, opacity=0.5)
        marks += [
            draw.vline(x[failed], "", rule),
            draw.points(x[failed], top, "Failed", "failed"),
        ]
    return marks


def _method_names(axis: SweepAxis, curves: Sequence[Curve], log: bool) -> list[Mark]:
    y = _heights(curves[0], log)
    top = y[np.isfinite(y)].max() if np.isfinite(y).any() else 1.0
    marks = []
    for place, (method, height) in enumerate(zip(axis.values, y, strict=True)):
        style = replace(styles.style(str(method)), size=130)
        name, at = words.value_label(axis, method), height if np.isfinite(height) else top
        marks += [draw.points(place, height, style=style), draw.text(place, at, name, style)]
    return marks
