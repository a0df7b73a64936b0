"""The legend, as a layer that draws nothing else."""

import json
from typing import Any

from ui.charts.table import Layer

Spec = dict[str, Any]


def legend_layer(entries: tuple[Layer, ...], zoom: float) -> Spec:
    """One row above the plot, which wraps on a narrow screen."""
    symbols = [_symbol(entry, zoom) for entry in entries]

    def each(values: list[Any]) -> Spec:
        # While Vega measures an entry, its datum is still the bare value.
        return {"expr": f"{json.dumps(values)}[isObject(datum) ? datum.value : datum]"}

    labels = [label for _, label, _ in entries]
    legend = {name: each([symbol[name] for symbol in symbols]) for name in symbols[0]} | {
        "title": None,
        "orient": "top",
        "direction": "horizontal",
        "offset": 5,
        "padding": 0,
        "rowPadding": 0,
        "columnPadding": 14,
        "clipHeight": round(17 * zoom),
        "columns": {"expr": _columns(labels, zoom)},
        "labelExpr": each(labels)["expr"],
    }
    strokes = [style.color for _, _, style in entries]
    fills = [style.color if style.filled else "transparent" for _, _, style in entries]
    encoding = {
        channel: {"field": "entry", "type": "nominal", "legend": legend}
        | {"scale": {"domain": list(range(len(entries))), "range": colors}}
        for channel, colors in (("stroke", strokes), ("fill", fills))
    }
    return {"data": {"values": []}, "mark": {"type": "point", "aria": False}, "encoding": encoding}


def _columns(labels: list[str], zoom: float) -> str:
    """An expression for the most columns that fit the plot's width."""
    widths = [(49 + 6.1 * len(label)) * zoom for label in labels]
    expression = "1"
    for count in range(2, len(labels) + 1):
        needed = sum(max(widths[column::count]) for column in range(count))
        expression = f"width > {needed:.0f} ? {count} : {expression}"
    return expression


def _symbol(entry: Layer, zoom: float) -> Spec:
    kind, _, style = entry
    shape, size, width, dash = "stroke", 700.0, style.width, style.dash
    if kind == "points":
        shape, size, dash = style.shape, min(max(style.size, 60), 110), ()
        width = 0 if style.filled else 2
    elif kind in ("band", "span", "boxes"):
        shape, size, width, dash = "square", 170, 0, ()
    elif kind in ("vline", "ticks"):
        shape, size, width = "M0,-1L0,1", 170, min(style.width, 1.5)
    return {
        "symbolType": shape,
        "symbolSize": size * zoom**2,
        "symbolStrokeWidth": width * zoom,
        "symbolDash": [length * zoom for length in dash],
        "symbolOpacity": style.opacity,
    }
