"""Charts of the plots in a report on one of the paper's experiments."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pbf_core.paper.report import Plot, Series
from pbf_core.plotting.measured import measured
from pbf_core.plotting.styles import AMBER, GREY
from ui import charts, text

_VARIANT_COLORS = ("#7b52c9", AMBER)
_POWER = re.compile(r"\b(\d(?:\.\d+)?)e(-?\d+)\b")
_MINUS = re.compile(r"(?<![\w])-(?=\d)")


def typeset(words: str) -> str:
    """Write -8.2e-4 as −8.2×10⁻⁴, keeping the digits that the report chose."""

    def power(match: re.Match[str]) -> str:
        factor = "" if match[1] == "1" else f"{match[1]}×"
        return f"{factor}10{text.superscript(match[2])}"

    return _MINUS.sub("−", _POWER.sub(power, words))


def charts_of(plots: Sequence[Plot]) -> list[charts.Chart]:
    """Curves of the same quantity share their range, so that they can be compared by eye."""
    drawn = []
    for plot in plots:
        chart = _chart(plot)
        if plot.kind == "curves":
            y = np.concatenate([s.y for p in plots if p.y_label == plot.y_label for s in p.series])
            chart = replace(chart, marks=[*chart.marks, charts.extent(y=[y.min(), y.max()])])
        drawn.append(chart)
    return drawn


def _chart(plot: Plot) -> charts.Chart:
    title = typeset(plot.title)
    if plot.kind == "convergence":
        marks = [mark for series in plot.series for mark in _convergence_marks(series)]
        meshes = charts.Axis(plot.x_label, log=True, ticks=tuple(plot.series[0].x.tolist()))
        return charts.Chart(marks, meshes, charts.Axis(plot.y_label, log=True), title, height=290)
    if plot.kind == "matrix":
        x, y = (charts.Axis(label, integer=True) for label in (plot.x_label, plot.y_label))
        marks = [_matrix_mark(series) for series in plot.series]
        return charts.Chart(marks, x, replace(y, reverse=True), title, height=330, legend=False)
    marks = [charts.line(s.x, s.y, _legend_label(s, plot), _style(s)) for s in plot.series]
    is_plane = plot.kind == "plane"
    height = 300 if is_plane else 190
    return charts.Chart(marks, plot.x_label, plot.y_label, title, height, equal=is_plane)


def _legend_label(series: Series, plot: Plot) -> str:
    """The title names the only computed curve, so the legend need not."""
    return "Computed" if plot.title.startswith(series.label) else typeset(series.label)


def _style(series: Series) -> charts.Style:
    if series.role == "obstacle":
        return charts.Style(GREY)
    if series.role == "guess":
        return charts.Style(AMBER, (5, 4))
    style = charts.style(series.role)
    if series.variant:
        # The dash and the symbol still tell the method.
        style = replace(style, color=_VARIANT_COLORS[(series.variant - 1) % 2])
    is_dense = series.role != "exact" and len(series.x) > 1000
    return replace(style, width=1.5) if is_dense else style


def _convergence_marks(series: Series) -> list[charts.Mark]:
    return measured(series.x, series.y, series.statuses, typeset(series.label), _style(series))


def _matrix_mark(series: Series) -> charts.Mark:
    """One box for each run of neighbours in a row, which is far fewer than the entries."""
    order = np.lexsort((series.x, series.y))
    x, y = series.x[order], series.y[order]
    starts = np.flatnonzero(np.r_[True, (np.diff(x) != 1) | (np.diff(y) != 0)])
    ends = np.r_[starts[1:], len(x)] - 1
    return charts.boxes((x[starts], x[ends] + 1), (y[starts], y[starts] + 1), style=series.role)
