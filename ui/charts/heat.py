"""A heat map whose cells can be clicked."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa
import streamlit as st
from numpy.typing import ArrayLike

from ui import text
from ui.charts.draw import render, zoom
from ui.charts.spec import Spec, config


@dataclass(frozen=True)
class HeatMap:
    """`values` has a row for each y label, from the bottom up, and a column for each x label.

    A cell without a finite value is grey. `notes`, of the same shape, are written in the cells.
    `selected` is the (row, column) of a cell to outline.
    """

    values: ArrayLike
    x: tuple[str, Sequence[str]]
    y: tuple[str, Sequence[str]]
    title: str
    log: bool = True
    notes: Sequence[Sequence[str]] | None = None
    selected: tuple[int, int] | None = None
    height: int = 320


def heat_map(
    heat: HeatMap, key: str, on_click: Callable[[int, int], None] | None = None
) -> tuple[int, int] | None:
    """Draw the map, and give the (row, column) of a cell on the one run that follows its click.

    `on_click(row, column)` runs before the page does, so it may move controls.
    """
    clicked = f"_{key}_clicked"

    def select() -> None:
        if cells := st.session_state[key]["selection"].get("cell"):
            st.session_state[clicked] = int(cells[0]["row"]), int(cells[0]["column"])
            if on_click:
                on_click(*st.session_state[clicked])

    about = f"{heat.title} against {heat.x[0]} and {heat.y[0]}"
    spec = _specification(heat, zoom())
    st.vega_lite_chart(_table(heat), spec, width="stretch", key=key, on_select=select, alt=about)
    return st.session_state.pop(clicked, None)


def heat_image(heat: HeatMap, kind: Literal["svg", "png"]) -> bytes:
    data = {"values": _table(heat).to_pylist()}
    return render(_specification(heat, 1.0) | {"width": 720, "data": data}, kind)


def _table(heat: HeatMap) -> pa.Table:
    values = np.asarray(heat.values, float)
    rows, columns = (index.ravel().tolist() for index in np.indices(values.shape))
    with np.errstate(all="ignore"):
        shade = np.log10(np.abs(values.ravel())) if heat.log else values.ravel()
    known = np.isfinite(shade)
    middle = (shade[known].min() + shade[known].max()) / 2 if known.any() else 0.0
    cells = list(zip(rows, columns, strict=True))
    return pa.table(
        {
            "row": np.array(rows, float),
            "column": np.array(columns, float),
            "shade": pa.array(shade, mask=~known),
            "dark": known & (shade < middle),
            "x": [heat.x[1][column] for column in columns],
            "y": [heat.y[1][row] for row in rows],
            "value": [text.number(value) for value in values.ravel()],
            "note": [heat.notes[row][column] if heat.notes else "" for row, column in cells],
            "selected": [cell == heat.selected for cell in cells],
        }
    )


def _specification(heat: HeatMap, zoom: float) -> Spec:
    def channel(field: str, title: str, labels: Sequence[str]) -> Spec:
        label = f"{json.dumps(list(labels))}[datum.value]"
        axis = {"title": title, "labelExpr": label, "labelAngle": 0, "labelOverlap": True}
        scale = {"domain": list(range(len(labels))), "reverse": field == "row"}
        return {"field": field, "type": "ordinal", "axis": axis, "scale": scale}

    legend: Spec = {"title": heat.title, "titleOrient": "right", "titleLimit": heat.height}
    legend |= {"gradientLength": heat.height - 10, "gradientThickness": 10, "offset": 8}
    legend["format"] = ".4~g"
    if heat.log:
        powers = json.dumps([text.scientific(10.0**k) if k else "1" for k in range(-40, 41)])
        legend["labelExpr"] = (
            f"datum.value % 1 ? format(pow(10, datum.value), '.2~g') : {powers}[datum.value + 40]"
        )
    shade = {"field": "shade", "type": "quantitative", "legend": legend}
    shade["scale"] = {"scheme": "viridis"}
    shade["condition"] = {"test": "!isValid(datum.shade)", "value": "#b4b8bf"}
    titles = {"x": heat.x[0], "y": heat.y[0], "value": heat.title}
    cells = {
        "params": [{"name": "cell", "select": {"type": "point", "fields": ["row", "column"]}}],
        "mark": {"type": "rect", "cursor": "pointer", "invalid": None},
        "encoding": {
            "color": shade,
            "tooltip": [{"field": field, "title": title} for field, title in titles.items()],
        },
    }
    outline = {
        "transform": [{"filter": "datum.selected"}],
        "mark": {"type": "rect", "fill": None, "stroke": "#e5484d", "strokeWidth": 3.5 * zoom},
    }
    ink = {"condition": {"test": "datum.dark", "value": "white"}, "value": "black"}
    size = {"expr": f"clamp(bandwidth('x') / 4.5, 8, {round(12 * zoom)})"}  # smaller on a phone
    notes = {
        "mark": {"type": "text", "fontSize": size, "cursor": "pointer"}
        | {"limit": {"expr": "bandwidth('x')"}},
        "encoding": {"text": {"field": "note"}, "fill": ink},
    }
    return {
        "height": heat.height,
        "autosize": {"type": "fit-x", "contains": "padding"},
        "encoding": {"x": channel("column", *heat.x), "y": channel("row", *heat.y)},
        "layer": [cells, outline, notes],
        "config": config(zoom),
    }
