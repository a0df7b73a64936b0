"""The legend: one row above the plot, which wraps on a narrow screen."""

import json
from typing import Any

import altair as alt

from pbf_core.plotting.panels import Layout, Look

# While Vega measures an entry, its datum is still the bare value.
_PLACE = "(isObject(datum) ? datum.value : datum)"


def with_legend(layer: alt.Chart, layout: Layout, live: bool) -> alt.Chart:
    """Give the layout's legend, if it has one, to a layer that draws nothing else."""
    if not layout.legend:
        return layer
    symbols = [_symbol(entry, layout.zoom) for entry in layout.legend]
    by_entry: dict[str, Any] = {
        name: alt.ExprRef(f"{json.dumps([symbol[name] for symbol in symbols])}[{_PLACE}]")
        for name in symbols[0]
    }
    legend = alt.Legend(
        title=None,
        orient="top",
        direction="horizontal",
        offset=5,
        padding=0,
        rowPadding=0,
        columnPadding=14,
        clipHeight=round(17 * layout.zoom),
        columns=_columns(layout),
        labelExpr=f"{layout.settings}['label' + {_PLACE}]",
        **by_entry,
    )
    if live:
        # Vega never narrows a clipped entry, so a shorter label would keep the room of the last.
        # Vega-Lite passes `encoding` on to Vega, but leaves it out of its schema.
        zero_on_each_change = alt.value(alt.ExprRef(f"{layout.settings} && 0"))
        legend["encoding"] = {"entries": {"width": zero_on_each_change}}
    places = list(range(len(layout.legend)))
    strokes = [style.color for _, style in layout.legend]
    fills = [style.color if style.filled else "transparent" for _, style in layout.legend]
    return layer.encode(
        alt.Stroke("entry:N", legend=legend, scale=alt.Scale(domain=places, range=strokes)),
        alt.Fill("entry:N", legend=legend, scale=alt.Scale(domain=places, range=fills)),
    )


def _columns(layout: Layout) -> alt.ExprRef:
    """The most columns that fit the plot's width."""
    expression = "1"
    for count in range(2, len(layout.legend) + 1):
        needed = f"{layout.settings}.width_of_{count}_columns"
        expression = f"width > {needed} ? {count} : {expression}"
    return alt.ExprRef(expression)


def _symbol(entry: Look, zoom: float) -> dict[str, Any]:
    kind, style = entry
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
