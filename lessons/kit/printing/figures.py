"""A view of a lesson as HTML: the page is run without a browser, and what it drew is set again."""

import json
from base64 import b64encode
from collections.abc import Iterator
from html import escape
from typing import Any

import pyarrow as pa
import vl_convert
from streamlit.testing.v1 import AppTest

from lessons.kit.printing.typesetting import html
from ui import registry, scenes

WIDTH = 760  # of the charts in pixels, before they are scaled to the paper


def views(slug: str, names: list[str]) -> Iterator[str]:
    """Each view as it opens, with the values of its sliders and its caption."""
    app = AppTest.from_file(str(registry.ROOT / registry.find(slug).script), default_timeout=600)
    for name in names:
        app.query_params = {"view": name} if len(names) > 1 else {}
        if app.run().exception:
            raise RuntimeError(f"The view {name} of {slug} failed: {app.exception[0].value}")
        parts = {
            key: _keyed(app.main, f"lesson-{key}") for key in ("figure", "controls", "caption")
        }
        values = "; ".join(_slider_values(parts["controls"]))
        yield (
            f"<figure>{_set(parts['figure'], WIDTH)}</figure>"
            + (f'<p class="aside">{escape(values)}.</p>' if values else "")
            + _set(parts["caption"], WIDTH)
        )


def _keyed(block: Any, key: str) -> Any:
    return next(node for node in block if getattr(node.proto, "id", "").endswith(f"-{key}"))


def _sent(node: Any) -> dict[str, Any]:
    """The data of one of the app's own components."""
    return json.loads(node.proto.json or "{}") if node.type == "bidi_component" else {}


def _slider_values(block: Any) -> Iterator[str]:
    for data in map(_sent, block):
        if "stops" in data:
            yield f"{data['spoken']}: {data['texts'][data['place']]}"


def _set(node: Any, width: float) -> str:
    """Controls are left out, and a scene becomes its still."""
    if node.type == "vega_lite_chart":
        return _chart(node.proto, width)
    if node.type in ("markdown", "caption", "warning", "error", "info", "success"):
        return f'<div class="{node.type}">{html(node.value)}</div>'
    if still := scenes.still_of(sent := _sent(node)):
        return _image(still, sent["subject"], "scene")
    children = list(getattr(node, "children", {}).values())
    if children and children[0].type == "column":
        cells = (
            f'<div style="flex: {column.weight}">{_set(column, width * column.weight)}</div>'
            for column in children
        )
        return f'<div class="columns">{"".join(cells)}</div>'
    return "".join(_set(child, width) for child in children)


def _chart(proto: Any, width: float) -> str:
    tables = {
        dataset.name: pa.ipc.open_stream(dataset.data.data).read_all().to_pylist()
        for dataset in proto.datasets
    }
    spec = json.loads(proto.spec) | {"datasets": tables, "width": round(width)}
    # A legend's room is reckoned for narrow type, and some systems' default is wide.
    spec["config"] = spec.get("config", {}) | {"font": "Liberation Sans, Arial, sans-serif"}
    for parameter in spec.get("params", ()):
        parameter.pop("bind", None)
    return _image(vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]), proto.alt, "chart")


def _image(svg: str, alt: str, kind: str) -> str:
    """As a file of its own, since the ids within several drawings would clash in one document."""
    data = b64encode(svg.encode()).decode()
    return f'<img class="{kind}" alt="{escape(alt)}" src="data:image/svg+xml;base64,{data}">'
