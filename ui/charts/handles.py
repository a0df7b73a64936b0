"""Points that the reader drags on a chart, and curves drawn by hand. Both are held in the URL.

    dots = handles.points("Dot", "dots", x=[0, 0.5, 1], y=[1, -1, 1], y_range=(-1, 1))
    curve = charts.line(t, polynomial_through(dots.x, dots.y)(t))
    handles.show(charts.Chart([curve], "t", "u"), dots)

The chart is an ordinary one. The handles lie over it, and read its scales in the browser.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st
from numpy.typing import ArrayLike

from pbf_core.arrays import Floats
from pbf_core.plotting import styles
from pbf_core.plotting.marks import Chart, extended, extent
from ui import binding, labels, live
from ui.address import encode
from ui.charts.draw import stack, zoom

__all__ = ["Handles", "curve", "points", "show"]

Range = tuple[float, float]

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_HTML = '<div class="handles"></div>'
_STEPS_IN_RANGE = 200


@dataclass(frozen=True)
class Handles:
    """`x` and `y` are where the reader has put the points. The rest is for `show`."""

    x: Floats
    y: Floats
    label: str
    defaults: dict[str, Any]  # by URL parameter
    ranges: dict[str, Range]  # by the direction in which the points move
    step: float | None
    origin: Range
    ordered: bool
    shape: str
    color: str
    on: int


def points(
    label: str,
    name: str | Sequence[str],
    x: ArrayLike,
    y: ArrayLike,
    *,
    x_range: Range | None = None,
    y_range: Range | None = None,
    step: float | None = None,
    origin: Range = (0.0, 0.0),
    ordered: bool = False,
    rule: bool = False,
    style: styles.StyleLike = "accent",
    on: int = 0,
) -> Handles:
    """Points that start at `x` and `y`, and move in each direction that has a range.

    The URL parameter `name` lists the coordinates that move, point by point. Several names hold one
    number each. A point is drawn at `origin` plus its coordinates. `ordered` keeps x rising, `rule`
    draws an upright line through each point, and `on` is the place of their chart in a stack.
    """
    ranges = {way: limits for way, limits in (("x", x_range), ("y", y_range)) if limits}
    if not ranges:
        raise ValueError("Give x_range, y_range or both: a point moves only within a range.")
    arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(each, float)) for each in (x, y)))
    place = dict(zip("xy", arrays, strict=True))
    start = np.column_stack([place[way] for way in ranges]).ravel().tolist()
    limits = list(ranges.values()) * len(place["x"])
    rising = slice(0, None, len(ranges)) if ordered and x_range else slice(0)
    defaults: dict[str, Any]
    if isinstance(name, str):
        defaults, values = {name: start}, _read_list(name, start, limits, rising)
    else:
        defaults = dict(zip(name, start, strict=True))
        values = _read_each(defaults, limits, rising)
    place |= zip(ranges, np.reshape(values, (-1, len(ranges))).T, strict=True)
    return Handles(
        place["x"].copy(), place["y"].copy(), label, defaults, ranges, step, origin, ordered,
        "rule" if rule else "point", styles.style(style).color, on,
    )  # fmt: skip


def curve(
    label: str, name: str, x: ArrayLike, y: ArrayLike, *, y_range: Range, **options: Any
) -> Handles:
    """A curve that starts as `y`, is drawn with strokes over the chart, and is sampled at `x`.

    `x` must rise. It takes the `step`, `style` and `on` of `points`.
    """
    return replace(points(label, name, x, y, y_range=y_range, **options), shape="curve")


def show(figure: Chart | Sequence[Chart], *handles: Handles, alt: str | None = None) -> None:
    """Draw a chart, or a stack of them, with handles. Its axes reach wherever they can go."""
    charts = [figure] if isinstance(figure, Chart) else list(figure)
    for each in handles:
        reach = (
            shift + np.array(each.ranges.get(way, (at.min(), at.max())))
            for way, at, shift in zip("xy", (each.x, each.y), each.origin, strict=True)
        )
        charts[each.on] = extended(charts[each.on], extent(*reach))
    with st.container(gap=None, key=f"handles-{next(iter(handles[0].defaults))}"):
        stack(charts, alt)
        for each in handles:
            key = next(iter(each.defaults))
            live.mount(
                "handles", key, _data(each), each.defaults, js=_SCRIPT, css=_STYLE, html=_HTML
            )


def _data(handles: Handles) -> dict[str, Any]:
    ways = {
        way: {"low": float(low), "high": float(high), "step": handles.step or _step(high - low)}
        for way, (low, high) in handles.ranges.items()
    }
    places = zip(handles.x.tolist(), handles.y.tolist(), strict=True)
    return {
        "label": labels.words(handles.label),
        "names": list(handles.defaults),
        "isList": isinstance(next(iter(handles.defaults.values())), list),
        "points": [{"x": x, "y": y} for x, y in places],
        "ways": ways,
        "origin": dict(zip("xy", map(float, handles.origin), strict=True)),
        "ordered": handles.ordered,
        "shape": handles.shape,
        "color": handles.color,
        "on": handles.on,
        "zoom": zoom(),
    }


def _step(width: float) -> float:
    """The round number at or below a 200th of the width."""
    power = 10.0 ** math.floor(math.log10(width / _STEPS_IN_RANGE))
    return next(m * power for m in (5, 2, 1) if m * power <= 1.001 * width / _STEPS_IN_RANGE)


def _read_list(name: str, start: list[float], limits: list[Range], rising: slice) -> list[float]:
    def parse(given: str) -> list[float]:
        values = [float(part) for part in given.split(",")]
        pairs = zip(values, limits, strict=True)
        if not all(low <= value <= high for value, (low, high) in pairs):
            raise ValueError(given)
        if not _rises(values[rising]):
            raise ValueError(given)
        return values

    spans = [f"from {encode(low)} to {encode(high)}" for low, high in dict.fromkeys(limits)]
    count = "a number" if len(start) == 1 else f"{len(start)} numbers with commas between them,"
    expected = f"{count} {' and '.join(spans)}{' in turn' * (len(spans) > 1)}"
    return binding.read(
        name, start, parse, expected + ", in rising order" * bool(start[rising][1:])
    )


def _read_each(defaults: dict[str, float], limits: list[Range], rising: slice) -> list[float]:
    pairs = zip(defaults.items(), limits, strict=True)
    values = [binding.read_number(name, start, *within) for (name, start), within in pairs]
    if _rises(values[rising]):
        return values
    names = ", ".join(list(defaults)[rising])
    binding.note(f"In the link, {names} must rise. Showing the points where they start instead.")
    return list(defaults.values())


def _rises(values: list[float]) -> bool:
    return bool(np.all(np.diff(values) > 0))
