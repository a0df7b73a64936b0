"""A heat map whose cells can be clicked."""

from collections.abc import Callable

import streamlit as st

from pbf_core.plotting.heat import CELLS, HeatMap, cells_table, heat_layout
from pbf_core.plotting.output import specification
from ui.charts.draw import zoom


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
    spec = specification(heat_layout(heat, zoom())) | {"datasets": {CELLS: cells_table(heat)}}
    st.vega_lite_chart(spec=spec, width="stretch", key=key, on_select=select, alt=about)
    return st.session_state.pop(clicked, None)
