"""One panel as a layered Altair chart: a layer for each look, all drawn from one table."""

from typing import Any

import altair as alt

from pbf_core.plotting.building.axes import guide, scale
from pbf_core.plotting.building.legend import with_legend
from pbf_core.plotting.panels import Layout, Look
from pbf_core.plotting.styles import BLUE, GREY
from pbf_core.plotting.table import CURVES_PER_LAYER


def layered(layout: Layout, live: bool = False) -> alt.LayerChart:
    """The datasets of a `live` chart are replaced while it is shown."""
    x = alt.X("x:Q", scale=scale("x", layout))
    y = alt.Y("y:Q", scale=scale("y", layout))
    ordered = sorted(enumerate(layout.layers), key=lambda pair: _elevation(pair[1]))
    layers = [_layer(index, look, x, y, layout) for index, look in ordered]
    if layout.has_settings:
        layers.append(with_legend(_settings_layer(layout), layout, live))
    if layout.equal:
        layers.append(_corners(x, y))
    _state_axes_once(layers, layout)
    if live and layout.timed:
        layers.append(_time_cursor(layout))
    chart = alt.LayerChart(
        layer=layers, data=alt.NamedData(layout.marks_name), height=layout.height
    )
    if layout.titled:
        text = alt.ExprRef(f"{layout.settings}.title")
        chart.title = alt.TitleParams(text, limit=alt.ExprRef("width"))
    return _one_frame(chart) if layout.film else chart


def _elevation(look: Look) -> int:
    """A rival's ringing must not bury PBF's line, nor any line a point or a word."""
    kind, style = look
    if kind == "points" or kind.startswith("text"):
        return 2
    return int(kind == "line" and style.color == BLUE)


def _layer(index: int, look: Look, x: alt.X, y: alt.Y, layout: Layout) -> alt.Chart:
    (kind, style), zoom = look, layout.zoom
    # Streamlit interprets expressions, and a function call on each row is slow. So a layer finds
    # its rows by comparison, and since the table has no invalid points, Vega need not look for any.
    first, last = index * CURVES_PER_LAYER, (index + 1) * CURVES_PER_LAYER
    rows = alt.Chart().transform_filter(f"datum.g >= {first} && datum.g < {last}")
    paint: dict[str, Any] = {
        "color": style.color,
        "opacity": style.opacity,
        "clip": layout.x.fixed or layout.y.fixed,
        "invalid": None,
        "aria": False,
        "tooltip": None,
    }
    dashes = [length * zoom for length in style.dash]
    pen: dict[str, Any] = paint | {"strokeWidth": style.width * zoom, "strokeDash": dashes}
    curve, x2, y2 = alt.Detail("g:N"), alt.X2("x2"), alt.Y2("y2")
    match kind:
        case "line":
            return rows.mark_line(order=False, strokeJoin="round", **pen).encode(x, y, curve)
        case "points":
            tips = [
                alt.Tooltip(f"{name}:Q", format=".6~g", title=axis.title or name)
                for name, axis in (("x", layout.x), ("y", layout.y))
            ]
            return rows.mark_point(
                shape=style.shape,
                size=style.size * zoom**2,
                filled=style.filled,
                strokeWidth=2 * zoom,
                **paint,
            ).encode(x, y, tooltip=tips)
        case "hline":
            return rows.mark_rule(**pen).encode(y)
        case "vline":
            return rows.mark_rule(**pen).encode(x)
        case "ticks":
            top, bottom = layout.height - 6 * zoom, layout.height
            return rows.mark_rule(strokeWidth=zoom, y=top, y2=bottom, **paint).encode(x)
        case "band":
            return rows.mark_area(**paint).encode(x, y, y2, curve)
        case "span":
            return rows.mark_rect(**paint).encode(x, x2)
        case "boxes":
            return rows.mark_rect(**paint).encode(x, x2, y, y2)
        case "extent":
            return rows.mark_point(size=0, **paint).encode(x, y)
        case "text-left" | "text-center" | "text-right":
            align: Any = kind.removeprefix("text-")
            return rows.mark_text(
                align=align,
                baseline="bottom",
                dx={"left": 5, "center": 0, "right": -5}[align],
                dy=-4,
                fontSize=round(14 * zoom),
                fontWeight=600,
                **paint,
            ).encode(x, y, alt.Text("words:N"))


def _state_axes_once(layers: list[alt.Chart], layout: Layout) -> None:
    """Layers share their axes, and Streamlit sends the whole specification on every run."""
    encodings = [layer.encoding for layer in layers if layer.encoding is not alt.Undefined]
    for name in ("x", "y"):
        if first := next((each for each in encodings if each[name] is not alt.Undefined), None):
            first[name] = first[name].copy(deep=False)
            first[name]["axis"] = guide(name, layout)


def _settings_layer(layout: Layout) -> alt.Chart:
    """It draws nothing, but Vega-Lite drops a dataset that no layer reads."""
    settings = alt.Chart(alt.NamedData(layout.settings_name))
    return settings.transform_filter("false").mark_point(aria=False)


def _corners(x: alt.X, y: alt.Y) -> alt.Chart:
    """Two invisible points in corners of the plot, which stretch the axes to the same scale."""
    # The units per pixel at which the data's box just fits the plot.
    unit = (
        "1.06 * max((datum.maxx - datum.minx) / max(width, 1), (datum.maxy - datum.miny) / height)"
    )
    return (
        alt.Chart()
        .transform_aggregate(minx="min(x)", miny="min(y)", maxx="max(x)", maxy="max(y)")
        .transform_calculate(side=f"[-{unit}, {unit}]")
        .transform_flatten(["side"])
        .transform_calculate(
            corner_x="(datum.minx + datum.maxx + datum.side * width) / 2",
            corner_y="(datum.miny + datum.maxy + datum.side * height) / 2",
        )
        .mark_point(size=0, aria=False)
        .encode(alt.X("corner_x:Q", scale=x["scale"]), alt.Y("corner_y:Q", scale=y["scale"]))
    )


def _time_cursor(layout: Layout) -> alt.Chart:
    """A hidden line that a scene's player finds by its description, shows and moves."""
    ends = "domain('x')[0] + ' ' + domain('x')[1]"
    return (
        alt.Chart(alt.sequence(0, 1))
        .transform_filter(f"length(data('{layout.marks_name}'))")
        .mark_rule(color=GREY, strokeWidth=2 * layout.zoom, opacity=0, tooltip=None)
        .encode(
            x=alt.value(0),
            y=alt.value(0),
            y2=alt.value(layout.height),
            description=alt.value(alt.ExprRef(f"'Time cursor ' + {ends} + ' ' + width")),
        )
    )


def _one_frame(chart: alt.LayerChart) -> alt.LayerChart:
    """Show the frame that a player has written to the page's body, or else the first."""
    frame = alt.param(name="frame", bind=alt.BindDirect(element="body", event="film-frame"))
    shown = "!isValid(datum.frame) || datum.frame == (frame || 1)"
    return chart.add_params(frame).transform_filter(shown)
