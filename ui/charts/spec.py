"""Vega-Lite specifications. They depend on no number that is drawn, so they are built once."""

import json
from dataclasses import dataclass
from functools import lru_cache

from ui.charts.legend import Spec, legend_layer
from ui.charts.marks import Axis
from ui.charts.styles import BLUE
from ui.charts.table import CURVES_PER_LAYER, Layer
from ui.text import scientific

_POWERS = range(-40, 41)
_POWER_LABEL = (
    json.dumps([{0: "1", 1: "10"}.get(k, scientific(10.0**k)) for k in _POWERS], ensure_ascii=False)
    + f"[round(log(datum.value) / LN10) + {-_POWERS[0]}]"
)
# A short log axis would show only one power of ten, so it is also marked at 2 and 5.
_IS_SHORT = "abs(log(domain('x')[1] / domain('x')[0])) < 2.5 * LN10"
_SHORT_TICKS = [float(f"{m}e{k}") for k in range(-4, 6) for m in (1, 2, 5)]
_IS_SHORT += " && min(domain('x')[0], domain('x')[1]) > 1e-4 && domain('x')[1] < 1e6"
_NUMBER_LABEL = (
    "datum.value == 0 ? '0' : format(datum.value,"
    " abs(datum.value) < 1e-4 || abs(datum.value) >= 1e6 ? '.5~e' : '.8~f')"
)


@dataclass(frozen=True)
class Layout:
    """All of a chart but its layers. `zoom` enlarges type and lines for the projector."""

    x: Axis
    y: Axis
    title: str
    height: int
    legend: tuple[Layer, ...]
    zoom: float
    equal: bool = False
    x_labels: bool = True
    on_page: bool = True


def config(zoom: float) -> Spec:
    label, title = round(13 * zoom), round(14 * zoom)
    fonts = {"labelFontSize": label, "titleFontSize": title}
    return {
        "axis": fonts | {"titleFontWeight": 600, "titlePadding": 4, "labelPadding": 4},
        "legend": fonts | {"labelLimit": 320 * zoom},
        "title": {"fontSize": round(15 * zoom), "anchor": "start", "frame": "group", "offset": 4},
        "view": {"stroke": "#858b9455"},
    }


@lru_cache(maxsize=512)
def specification(layers: tuple[Layer, ...], layout: Layout) -> Spec:
    x, y = _channel("x", layout), _channel("y", layout)
    ordered = sorted(enumerate(layers), key=lambda pair: _elevation(pair[1]))
    drawn = [_layer(index, layer, {"x": x, "y": y}, layout) for index, layer in ordered]
    spec: Spec = {
        "height": layout.height,
        "autosize": {"type": "fit-x", "contains": "padding"},
        "padding": {"left": 0, "top": 6, "right": 10, "bottom": 4},
        "layer": drawn + ([legend_layer(layout.legend, layout.zoom)] if layout.legend else []),
        "config": config(layout.zoom),
    }
    if layout.equal:
        spec["layer"].append(_corners(x, y))
    _state_axes_once(spec["layer"])
    if layout.title:
        spec["title"] = {"text": layout.title, "limit": {"expr": "width"}}
    return spec


def _state_axes_once(layers: list[Spec]) -> None:
    """Layers share their axes, and Streamlit sends the whole specification on every run."""
    for name in "xy":
        encodings = [
            each["encoding"] for each in layers if "axis" in each["encoding"].get(name, ())
        ]
        for encoding in encodings[1:]:
            encoding[name] = {key: part for key, part in encoding[name].items() if key != "axis"}


def _elevation(layer: Layer) -> int:
    """A rival's ringing must not bury PBF's line, nor any line a point or a word."""
    kind, _, style = layer
    if kind == "points" or kind.startswith("text"):
        return 2
    return int(kind == "line" and style.color == BLUE)


def _channel(name: str, layout: Layout) -> Spec:
    axis, zoom = getattr(layout, name), layout.zoom
    scale: Spec = {"type": "log"} if axis.log else {"zero": False}
    scale["reverse"] = axis.reverse
    if axis.domain:
        scale |= {"domain": list(axis.domain), "nice": False}
    elif axis.log and not axis.ticks and name == "y":
        scale["nice"] = True
    else:
        padded = name == "y" or axis.log or axis.integer
        scale |= {"nice": False, "padding": 8 if padded and not layout.equal else 0}
    if axis.log and not axis.domain and layout.on_page:
        # Streamlit draws a chart once before it has the data, and a log scale needs some range.
        scale["domainRaw"] = {"expr": "length(data('source')) ? null : [1, 10]"}
    length = "width / 90" if name == "x" else "height / 40"
    guide: Spec = {
        "title": axis.title or None,
        "grid": True,
        "labels": name == "y" or layout.x_labels,
        "tickCount": {"expr": f"max(3, ceil({length} / {zoom}))"},
        "labelExpr": _POWER_LABEL if axis.log and not axis.ticks else _NUMBER_LABEL,
        "labelOverlap": "parity",
        "labelSeparation": 4,
        "labelFlush": name == "x",
    }
    if axis.ticks or axis.log:
        guide["values"] = list(axis.ticks or (10.0**k for k in _POWERS))
        guide["tickCount"] = len(axis.ticks) if axis.ticks else 12
    if axis.log and not axis.ticks and name == "x":
        guide["values"] = {"expr": f"{_IS_SHORT} ? {_SHORT_TICKS} : {guide['values']}"}
        guide["labelExpr"] = f"{_IS_SHORT} ? ({_NUMBER_LABEL}) : {_POWER_LABEL}"
    if axis.integer:
        guide["tickMinStep"] = 1
    if name == "y":  # one width for every y axis lines up stacked charts
        guide |= {"minExtent": round(50 * zoom), "maxExtent": round(50 * zoom)}
        guide["titleLimit"] = layout.height + 30
    return {"field": name, "type": "quantitative", "scale": scale, "axis": guide}


def _layer(index: int, layer: Layer, channels: Spec, layout: Layout) -> Spec:
    kind, _, style = layer
    zoom = layout.zoom
    stroke = {"strokeWidth": style.width * zoom, "strokeDash": [d * zoom for d in style.dash]}
    curve = {"detail": {"field": "g", "type": "nominal"}}
    x2, y2 = {"x2": {"field": "x2"}}, {"y2": {"field": "y2"}}
    x, y = {"x": channels["x"]}, {"y": channels["y"]}
    mark: Spec
    match kind:
        case "line":
            mark = {"type": "line", "order": False, "strokeJoin": "round", **stroke}
            encoding = x | y | curve
        case "points":
            mark = {"type": "point", "shape": style.shape, "size": style.size * zoom**2}
            mark |= {"filled": style.filled, "strokeWidth": 2 * zoom}
            tips = [
                {"field": name, "type": "quantitative", "format": ".6~g", "title": title or name}
                for name, title in (("x", layout.x.title), ("y", layout.y.title))
            ]
            encoding = x | y | {"tooltip": tips}
        case "hline":
            mark, encoding = {"type": "rule", **stroke}, y
        case "vline":
            mark, encoding = {"type": "rule", **stroke}, x
        case "ticks":
            ends = {"y": layout.height - 6 * zoom, "y2": layout.height}
            mark, encoding = {"type": "rule", "strokeWidth": zoom, **ends}, x
        case "band":
            mark, encoding = {"type": "area"}, x | y | y2 | curve
        case "span":
            mark, encoding = {"type": "rect"}, x | x2
        case "boxes":
            mark, encoding = {"type": "rect"}, x | x2 | y | y2
        case "extent":
            mark, encoding = {"type": "point", "size": 0}, x | y
        case _:
            align = kind.removeprefix("text-")
            mark = {"type": "text", "align": align, "baseline": "bottom", "dy": -4}
            mark |= {"dx": {"left": 5, "center": 0, "right": -5}[align]}
            mark |= {"fontSize": round(14 * zoom), "fontWeight": 600}
            encoding = x | y | {"text": {"field": "words"}}
    mark |= {"color": style.color, "opacity": style.opacity, "aria": False, "tooltip": None}
    mark["clip"] = bool(layout.x.domain or layout.y.domain)
    # Streamlit interprets expressions, and a function call on each row is slow. The table has no
    # invalid points, so Vega need not look for any.
    mark["invalid"] = None
    first, last = index * CURVES_PER_LAYER, (index + 1) * CURVES_PER_LAYER
    transform = [{"filter": f"datum.g >= {first} && datum.g < {last}"}]
    return {"mark": mark, "encoding": encoding, "transform": transform}


def _corners(x: Spec, y: Spec) -> Spec:
    """Two invisible points in corners of the plot, which stretch the axes to the same scale."""
    box = [{"op": op, "field": name, "as": op + name} for op in ("min", "max") for name in "xy"]
    # The units per pixel at which the data's box just fits the plot.
    unit = (
        "1.06 * max((datum.maxx - datum.minx) / max(width, 1), (datum.maxy - datum.miny) / height)"
    )
    place = [
        {
            "calculate": f"(datum.min{name} + datum.max{name} + datum.side * {length}) / 2",
            "as": f"corner_{name}",
        }
        for name, length in (("x", "width"), ("y", "height"))
    ]
    sides = [{"calculate": f"[-{unit}, {unit}]", "as": "side"}, {"flatten": ["side"]}]
    return {
        "transform": [{"aggregate": box}, *sides, *place],
        "mark": {"type": "point", "size": 0, "aria": False},
        "encoding": {"x": x | {"field": "corner_x"}, "y": y | {"field": "corner_y"}},
    }
