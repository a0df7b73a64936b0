"""The numbers of a chart as one small table, in which `g` tells the layer and the curve."""

import numpy as np
import pyarrow as pa

from pbf_core.arrays import Flags, Floats
from pbf_core.plotting.marks import Kind, Mark
from pbf_core.plotting.styles import Style
from pbf_core.plotting.thinning import thin

Layer = tuple[Kind, str, Style]

CURVES_PER_LAYER = 100_000
_LARGEST = 1e150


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
