"""What a chart is made of.

The kinds and styles of the marks, the heights and the axes' titles make a chart's specification,
which is slow to build and to redraw. All else is data and changes cheaply: numbers, words, labels,
the title, and the values of a domain or of ticks.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pbf_core.arrays import Floats
from pbf_core.plotting.styles import Style, StyleLike
from pbf_core.plotting.styles import style as resolve

Kind = Literal[
    "line", "points", "hline", "vline", "ticks", "band", "span", "boxes",
    "text-left", "text-center", "text-right", "extent",
]  # fmt: skip


@dataclass(frozen=True)
class Mark:
    """Marks of one kind, label and style share a layer. A label puts them in the legend."""

    kind: Kind
    label: str
    style: Style
    columns: dict[str, Floats]
    words: tuple[str, ...] = ()


@dataclass(frozen=True)
class Axis:
    """`domain` fixes the range and clips; to include a value without clipping, use `extent`."""

    title: str
    log: bool = False
    domain: tuple[float, float] | None = None
    ticks: tuple[float, ...] | None = None
    integer: bool = False
    reverse: bool = False


@dataclass(frozen=True)
class Chart:
    """`height` is that of the plotting area. `equal` draws both axes to the same scale."""

    marks: Sequence[Mark]
    x: Axis | str
    y: Axis | str
    title: str = ""
    height: int = 260
    legend: bool = True
    equal: bool = False


def as_axis(axis: Axis | str) -> Axis:
    return Axis(axis) if isinstance(axis, str) else axis


def _mark(kind: Kind, label: str, style: StyleLike, **columns: ArrayLike) -> Mark:
    arrays = np.broadcast_arrays(*(np.asarray(values, float) for values in columns.values()))
    flat = {name: array.ravel() for name, array in zip(columns, arrays, strict=True)}
    return Mark(kind, label, resolve(style), flat)


def line(x: ArrayLike, y: ArrayLike, label: str = "", style: StyleLike = 0) -> Mark:
    """A curve through the points in their order. A repeated x draws a jump, and NaN a gap."""
    return _mark("line", label, style, x=x, y=y)


def points(x: ArrayLike, y: ArrayLike, label: str = "", style: StyleLike = 0) -> Mark:
    return _mark("points", label, style, x=x, y=y)


def hline(y: ArrayLike, label: str = "", style: StyleLike = "bound") -> Mark:
    return _mark("hline", label, style, y=y)


def vline(x: ArrayLike, label: str = "", style: StyleLike = "mesh") -> Mark:
    return _mark("vline", label, style, x=x)


def ticks(x: ArrayLike, label: str = "", style: StyleLike = "note") -> Mark:
    """Short strokes along the bottom edge, as for the nodes of a fine mesh."""
    return _mark("ticks", label, style, x=x)


def band(
    x: ArrayLike, low: ArrayLike, high: ArrayLike, label: str = "", style: StyleLike = "region"
) -> Mark:
    """The area between two curves."""
    return _mark("band", label, style, x=x, y=low, y2=high)


def span(start: ArrayLike, end: ArrayLike, label: str = "", style: StyleLike = "region") -> Mark:
    """Shaded intervals of x."""
    return _mark("span", label, style, x=start, x2=end)


def boxes(
    x: tuple[ArrayLike, ArrayLike],
    y: tuple[ArrayLike, ArrayLike],
    label: str = "",
    style: StyleLike = 0,
) -> Mark:
    """Rectangles from x[0] to x[1] and y[0] to y[1]: bars, or the entries of a matrix."""
    return _mark("boxes", label, style, x=x[0], x2=x[1], y=y[0], y2=y[1])


def text(
    x: ArrayLike,
    y: ArrayLike,
    words: str | Sequence[str],
    style: StyleLike = "note",
    align: Literal["left", "center", "right"] = "left",
) -> Mark:
    """Words just above their points."""
    kinds: dict[str, Kind] = {"left": "text-left", "center": "text-center", "right": "text-right"}
    mark = _mark(kinds[align], "", style, x=x, y=y)
    count = len(mark.columns["x"])
    all_words = (words,) * count if isinstance(words, str) else tuple(words)
    return Mark(mark.kind, "", mark.style, mark.columns, all_words)


def extent(x: ArrayLike = np.nan, y: ArrayLike = np.nan) -> Mark:
    """Nothing visible: makes the axes reach these values."""
    return _mark("extent", "", "note", x=x, y=y)


def in_frame(frame: ArrayLike, mark: Mark) -> Mark:
    """The mark, shown in one frame of a film; or each of its points in its own. 0 is the first."""
    frames = np.broadcast_to(np.ravel(frame) + 1.0, next(iter(mark.columns.values())).shape)
    return replace(mark, columns=mark.columns | {"frame": frames})


def extended(chart: Chart, *marks: Mark) -> Chart:
    return replace(chart, marks=[*chart.marks, *marks])


def slope_line(
    x: ArrayLike,
    through: tuple[float, float],
    slope: float,
    words: str | None = None,
    style: StyleLike = "guide",
) -> list[Mark]:
    """On log-log axes, the line of this slope over the range of x, with the slope written on it."""
    ends = np.array([np.min(x), np.max(x)], float)
    at = np.array([ends[0], np.sqrt(ends[0] * ends[1]), ends[1]])
    y = through[1] * (at / through[0]) ** slope
    words = f"slope {slope:.2f}".replace("-", "−") if words is None else words
    note = text(at[1], y[1], words, style, "right" if slope > 0 else "left")
    return [line(at, y, style=style), note]
