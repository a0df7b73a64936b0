"""Split charts into a layout, from which the specification is built once, and named datasets.

The marks' numbers form one dataset. A second, of one record, holds the settings: the title, the
legend's labels, and the values of fixed domains and ticks. So a label that gains "(inaccurate)"
while a slider moves rebuilds nothing, neither here nor in the browser.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyarrow as pa

from pbf_core.plotting.marks import Axis, Chart, Kind, Mark, as_axis, extent
from pbf_core.plotting.styles import Style
from pbf_core.plotting.table import Layer, layers, table

Look = tuple[Kind, Style]  # a layer without its label

# The room that a legend's entry takes, in pixels.
_SYMBOL_WIDTH, _LETTER_WIDTH = 49, 6.1


@dataclass(frozen=True)
class AxisLayout:
    """An `Axis` without its numbers."""

    title: str
    log: bool
    fixed: bool
    tick_count: int
    integer: bool
    reverse: bool
    labelled: bool


@dataclass(frozen=True)
class Layout:
    """All that a specification depends on. `zoom` enlarges type and lines for the projector."""

    layers: tuple[Look, ...]
    legend: tuple[Look, ...]
    x: AxisLayout
    y: AxisLayout
    titled: bool
    height: int
    zoom: float
    equal: bool
    film: bool
    timed: bool  # x is time, so a scene may put its cursor there
    suffix: str  # keeps the datasets apart where several panels share a specification

    @property
    def marks_name(self) -> str:
        return f"marks{self.suffix}"

    @property
    def settings_name(self) -> str:
        return f"settings{self.suffix}"

    @property
    def has_settings(self) -> bool:
        axes = (axis.fixed or axis.tick_count for axis in (self.x, self.y))
        return bool(self.titled or self.legend or any(axes))

    @property
    def settings(self) -> str:
        """The Vega expression for the record of settings."""
        return f"data('{self.settings_name}')[0]"


@dataclass(frozen=True)
class Panel:
    layout: Layout
    datasets: dict[str, pa.Table]


def panels(
    charts: Sequence[Chart], zoom: float = 1.0, *, film: bool = False, joined: bool = False
) -> Iterator[Panel]:
    """Charts to stand one above another, lined up on one x axis and under one legend.

    The axes of a `film` hold still, wide enough for every frame. Panels that will be `joined` in
    one specification each get their own names for their datasets.
    """
    all_marks = [mark for chart in charts for mark in chart.marks]
    shared = [_reach(all_marks, "x", charts[0].x)] if len(charts) > 1 or film else []
    legend = _legend([mark for chart in charts if chart.legend for mark in chart.marks])
    for index, chart in enumerate(charts):
        x, y = as_axis(chart.x), as_axis(chart.y)
        steady = [_reach(chart.marks, "y", y)] if film else []
        marks = [*chart.marks, *steady, *shared] or [extent()]
        entries = legend if index == 0 else ()
        layout = Layout(
            layers=_looks(layers(marks)),
            legend=_looks(entries),
            x=_axis_layout(x, labelled=index == len(charts) - 1),
            y=_axis_layout(y, labelled=True),
            titled=bool(chart.title),
            height=round(chart.height * (1 + (zoom - 1) / 3)),
            zoom=zoom,
            equal=chart.equal,
            film=film,
            timed=as_axis(chart.x).title.startswith("time") and not as_axis(chart.x).log,
            suffix=f"_{index}" if joined else "",
        )
        # A fixed domain may magnify a part of a curve, so none of its points can be spared.
        simplify = not (x.domain or y.domain)
        datasets = {layout.marks_name: table(marks, x.log, y.log, simplify)}
        if layout.has_settings:
            labels = tuple(label for _, label, _ in entries)
            datasets[layout.settings_name] = _settings(chart.title, labels, x, y, zoom)
        yield Panel(layout, datasets)


def _reach(marks: Sequence[Mark], along: str, axis: Axis | str) -> Mark:
    """An unseen mark that spans all of `marks` along "x" or "y"."""
    names = along, f"{along}2"
    values = np.concatenate([[], *(mark.columns.get(name, []) for mark in marks for name in names)])
    values = values[np.isfinite(values) & ((values > 0) | (not as_axis(axis).log))]
    return extent(**{along: [values.min(), values.max()]}) if len(values) else extent()


def _legend(marks: list[Mark]) -> tuple[Layer, ...]:
    """One entry for each label, in the style of its first mark. Guides come last."""
    entries: dict[str, Layer] = {}
    for layer in layers(marks):
        if layer[1]:
            entries.setdefault(layer[1], layer)
    return tuple(sorted(entries.values(), key=lambda entry: entry[0] not in ("line", "points")))


def _looks(of: tuple[Layer, ...]) -> tuple[Look, ...]:
    return tuple((kind, style) for kind, _, style in of)


def _axis_layout(axis: Axis, labelled: bool) -> AxisLayout:
    title, ticks = axis.title if labelled else "", len(axis.ticks or ())
    return AxisLayout(
        title, axis.log, bool(axis.domain), ticks, axis.integer, axis.reverse, labelled
    )


@lru_cache(maxsize=512)
def _settings(title: str, labels: tuple[str, ...], x: Axis, y: Axis, zoom: float) -> pa.Table:
    record: dict[str, str | float] = {"title": title} if title else {}
    record |= {f"label{place}": label for place, label in enumerate(labels)}
    widths = [(_SYMBOL_WIDTH + _LETTER_WIDTH * len(label)) * zoom for label in labels]
    for count in range(2, len(labels) + 1):
        needed = sum(max(widths[column::count]) for column in range(count))
        record[f"width_of_{count}_columns"] = float(round(needed))
    for name, axis in (("x", x), ("y", y)):
        for part, values in (("domain", axis.domain), ("tick", axis.ticks)):
            record |= {f"{name}_{part}{k}": float(value) for k, value in enumerate(values or ())}
    return pa.Table.from_pylist([record])
