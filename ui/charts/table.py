"""The numbers of a chart as one small table, in which `g` tells the layer and the curve."""

import numpy as np
import pyarrow as pa

from pbf_core.arrays import Flags, Floats, Ints
from ui.charts.marks import Kind, Mark
from ui.charts.styles import Style

Layer = tuple[Kind, str, Style]

CURVES_PER_LAYER = 100_000
MOST_POINTS = 1200
_LARGEST = 1e150
# Of a curve's range: a third of a pixel on the tallest chart.
_INVISIBLE = 7e-4


def layers(marks: list[Mark]) -> tuple[Layer, ...]:
    return tuple(dict.fromkeys((mark.kind, mark.label, mark.style) for mark in marks))


def table(marks: list[Mark], x_log: bool, y_log: bool, simplify: bool = True) -> pa.Table:
    """Points that an axis cannot show are dropped, and break their curve."""
    position = {layer: index for index, layer in enumerate(layers(marks))}
    names = sorted({"x", "y"}.union(*(mark.columns for mark in marks)))
    is_log = {name: x_log if name[0] == "x" else y_log for name in names}
    parts: dict[str, list[Floats]] = {name: [np.empty(0)] for name in (*names, "g")}
    words: list[str | None] = []
    curves = 0
    for mark in marks:
        shown = {name: _shown(values, is_log[name]) for name, values in mark.columns.items()}
        drawable = np.all(list(shown.values()), axis=0) | (mark.kind == "extent")
        rows = np.flatnonzero(drawable)
        if len(rows) == 0:
            continue
        curve = np.zeros(len(rows))
        if mark.kind in ("line", "band"):
            curve = np.cumsum(np.diff(rows, prepend=rows[0]) > 1).astype(float)
        if mark.kind == "line":
            x, y = (mark.columns[name][rows] for name in "xy")
            x, y = np.log(x) if x_log else x, np.log(y) if y_log else y
            kept = thin(x, y, np.flatnonzero(np.diff(curve)), simplify)
            rows, curve = rows[kept], curve[kept]
        for name in names:
            values = np.full(len(rows), np.nan)
            if name in mark.columns:
                values = np.where(shown[name][rows], mark.columns[name][rows], np.nan)
            parts[name].append(values)
        layer = position[mark.kind, mark.label, mark.style]
        parts["g"].append(layer * CURVES_PER_LAYER + (curves + curve) % CURVES_PER_LAYER)
        curves += int(curve[-1]) + 1
        words += [mark.words[row] for row in rows] if mark.words else [None] * len(rows)
    columns = {name: pa.array(np.concatenate(parts[name]), from_pandas=True) for name in parts}
    if any(mark.kind.startswith("text") for mark in marks):
        columns["words"] = pa.array(words, pa.string())
    return pa.table(columns)


def _shown(values: Floats, is_log: bool) -> Flags:
    return (np.abs(values) < _LARGEST) & (values > 1 / _LARGEST if is_log else True)


def thin(x: Floats, y: Floats, breaks: Ints, simplify: bool = True) -> Ints:
    """The points worth drawing. Every peak stays, and both sides of the gaps after `breaks`."""
    count = len(x)
    if count <= 8:
        return np.arange(count)
    keep = np.zeros(count, bool)
    keep[[0, -1]] = keep[breaks] = keep[breaks + 1] = True
    x, y = ((values - values.min()) / (np.ptp(values) or 1.0) for values in (x, y))
    rows = _corners(x, y, keep.copy()) if simplify else np.arange(count)
    if len(rows) <= MOST_POINTS:
        return rows
    # More wiggles than pixels: keep the lowest and highest point of each narrow column.
    columns = MOST_POINTS // 2
    increasing = bool(np.all(np.diff(x) >= 0))
    column = np.floor(x * columns) if increasing else np.arange(count) * columns // count
    order = np.lexsort((y, column))
    firsts = np.flatnonzero(np.diff(column[order], prepend=-1))
    keep[order[firsts]] = keep[order[firsts - 1]] = True
    return np.flatnonzero(keep)


def _corners(x: Floats, y: Floats, keep: Flags) -> Ints:
    """Douglas and Peucker's simplification, splitting all chords at once.

    Each chord is split at its middle as well as at its farthest point, which bounds the passes.
    """
    while True:
        rows = np.flatnonzero(keep)
        chord = np.minimum(np.cumsum(keep) - 1, len(rows) - 2)
        start, end = rows[chord], rows[chord + 1]
        dx, dy, px, py = x[end] - x[start], y[end] - y[start], x - x[start], y - y[start]
        along = np.clip((px * dx + py * dy) / (dx * dx + dy * dy + 1e-300), 0, 1)
        distance = np.hypot(px - along * dx, py - along * dy)
        farthest = np.maximum.reduceat(distance, rows[:-1])
        split = farthest > _INVISIBLE
        if not split.any() or len(rows) > MOST_POINTS:
            return rows
        keep |= split[chord] & (distance == farthest[chord])
        keep[((rows[:-1] + rows[1:]) // 2)[split & (np.diff(rows) > 16)]] = True
