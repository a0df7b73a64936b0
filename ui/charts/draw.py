"""Put charts on the page, or into an image file."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pyarrow as pa
import streamlit as st

from ui import frame
from ui.charts.marks import Axis, Chart, Mark, extent
from ui.charts.spec import Layout, Spec, config, specification
from ui.charts.table import Layer, layers, table


def zoom() -> float:
    return 1.55 if frame.presenting() else 1.0


def show(chart: Chart, alt: str | None = None) -> None:
    """Draw a chart at the width of its container. `alt` describes it to a screen reader."""
    stack([chart], alt)


def stack(charts: Sequence[Chart], alt: str | None = None) -> None:
    """Draw charts one above another, lined up on one x axis and under one legend."""
    with st.container(gap=None):
        for chart, (spec, data) in zip(charts, parts(charts, zoom()), strict=True):
            about = f"{_axis(chart.y).title} against {_axis(chart.x).title}"
            st.vega_lite_chart(data, spec, width="stretch", alt=alt or about)


def image(charts: Chart | Sequence[Chart], kind: Literal["svg", "png"]) -> bytes:
    """A chart, or a stack of them, as the contents of an image file."""
    views = []
    for spec, data in parts([charts] if isinstance(charts, Chart) else charts, 1.0, on_page=False):
        view = {key: spec[key] for key in spec if key not in ("autosize", "padding", "config")}
        views.append(view | {"width": 720, "data": {"values": data.to_pylist()}})
    resolve = {"scale": {"x": "shared"}}
    return render({"vconcat": views, "spacing": 8, "resolve": resolve, "config": config(1.0)}, kind)


def render(spec: Spec, kind: Literal["svg", "png"]) -> bytes:
    import vl_convert  # slow to load, and only downloads need it

    if kind == "svg":
        return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]).encode()
    return vl_convert.vegalite_to_png(spec, scale=2, allowed_base_urls=[])


def _axis(axis: Axis | str) -> Axis:
    return Axis(axis) if isinstance(axis, str) else axis


def parts(
    charts: Sequence[Chart], zoom: float, on_page: bool = True
) -> Iterator[tuple[Spec, pa.Table]]:
    all_marks = [mark for chart in charts for mark in chart.marks]
    shared = [reach(all_marks, "x", charts[0].x)] if len(charts) > 1 else []
    legend = _legend([mark for chart in charts if chart.legend for mark in chart.marks])
    for index, chart in enumerate(charts):
        x, y = _axis(chart.x), _axis(chart.y)
        is_last = index == len(charts) - 1
        x = x if is_last else replace(x, title="")
        marks = [*chart.marks, *shared] or [extent()]
        height = round(chart.height * (1 + (zoom - 1) / 3))
        entries = legend if index == 0 else ()
        layout = Layout(x, y, chart.title, height, entries, zoom, chart.equal, is_last, on_page)
        # A fixed domain may magnify a part of a curve, so none of its points can be spared.
        simplify = not (x.domain or y.domain)
        yield specification(layers(marks), layout), table(marks, x.log, y.log, simplify)


def reach(marks: Sequence[Mark], along: str, axis: Axis | str) -> Mark:
    """An unseen mark that spans all of `marks` along "x" or "y"."""
    names = along, f"{along}2"
    values = np.concatenate([[], *(mark.columns.get(name, []) for mark in marks for name in names)])
    values = values[np.isfinite(values) & ((values > 0) | (not _axis(axis).log))]
    return extent(**{along: [values.min(), values.max()]}) if len(values) else extent()


def _legend(marks: list[Mark]) -> tuple[Layer, ...]:
    """One entry for each label, in the style of its first mark. Guides come last."""
    entries: dict[str, Layer] = {}
    for layer in layers(marks):
        if layer[1]:
            entries.setdefault(layer[1], layer)
    return tuple(sorted(entries.values(), key=lambda entry: entry[0] not in ("line", "points")))
