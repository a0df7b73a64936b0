"""Put charts on the page."""

from collections.abc import Sequence

import streamlit as st

from pbf_core.plotting.marks import Chart, as_axis
from pbf_core.plotting.output import specification
from pbf_core.plotting.panels import Panel, panels
from ui import address, frame
from ui.charts.sketch import sketch


def zoom() -> float:
    return 1.55 if frame.presenting() else 1.0


def show(chart: Chart, alt: str | None = None) -> None:
    """Draw a chart at the width of its container. `alt` describes it to a screen reader."""
    stack([chart], alt)


def stack(charts: Sequence[Chart], alt: str | None = None) -> None:
    """Draw charts one above another, lined up on one x axis and under one legend."""
    if address.is_dragging():
        charts = [sketch(chart) for chart in charts]
    with st.container(gap=None):
        for chart, panel in zip(charts, panels(charts, zoom()), strict=True):
            draw(panel, alt or f"{as_axis(chart.y).title} against {as_axis(chart.x).title}")


def draw(panel: Panel, alt: str) -> None:
    # st.altair_chart would convert and validate the whole chart again on every run.
    spec = specification(panel.layout) | {"datasets": panel.datasets}
    st.vega_lite_chart(spec=spec, width="stretch", alt=alt)
