"""Altair charts from layouts. `pbf_core.plotting.output` loads this package when it is needed."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import altair as alt
from altair.utils.schemapi import debug_mode

from pbf_core.plotting.building.chart import layered
from pbf_core.plotting.building.heat import heat_chart
from pbf_core.plotting.heat import CELLS, HeatLayout, HeatMap, cells_table, heat_layout
from pbf_core.plotting.marks import Chart
from pbf_core.plotting.panels import Layout, panels

# Altair's switches are global, and each visitor's page runs in a thread of its own.
_switches = threading.RLock()


def for_page(layout: Layout | HeatLayout) -> alt.LayerChart:
    """A chart without data that takes the width of its container."""
    with _unvalidated():
        if isinstance(layout, HeatLayout):
            chart = heat_chart(layout)
        else:
            chart = layered(layout, live=True)
            chart.padding = {"left": 0, "top": 6, "right": 10, "bottom": 4}
        chart.autosize = alt.AutoSizeParams(type="fit-x", contains="padding")
        chart.config = _config(layout.zoom)
        return chart


def with_data(figure: Sequence[Chart] | HeatMap, width: int) -> alt.VConcatChart | alt.LayerChart:
    """A chart that stands alone."""
    chart: alt.VConcatChart | alt.LayerChart
    with _unvalidated():
        if isinstance(figure, HeatMap):
            chart = for_page(heat_layout(figure)).properties(width=width)
            tables = {CELLS: cells_table(figure)}
        else:
            parts = list(panels(figure, joined=True))
            views = (layered(part.layout).properties(width=width) for part in parts)
            chart = alt.vconcat(*views, spacing=8, config=_config(1.0)).resolve_scale(x="shared")
            tables = {name: table for part in parts for name, table in part.datasets.items()}
        chart.datasets = {name: table.to_pylist() for name, table in tables.items()}
        return chart


def as_dict(chart: alt.VConcatChart | alt.LayerChart) -> dict[str, Any]:
    """Without Altair's theme and version: the page or the renderer brings its own."""
    with _unvalidated(), alt.theme.enable("none"):
        spec = chart.to_dict(validate=False)
    del spec["$schema"]
    return spec


@contextmanager
def _unvalidated() -> Iterator[None]:
    """Altair checks each object as it is made, which is slow. The tests check whole charts."""
    with _switches, debug_mode(False):
        yield


def _config(zoom: float) -> alt.Config:
    label, title = round(13 * zoom), round(14 * zoom)
    return alt.Config(
        axis=alt.AxisConfig(
            labelFontSize=label,
            labelPadding=4,
            titleFontSize=title,
            titleFontWeight=600,
            titlePadding=4,
        ),
        legend=alt.LegendConfig(labelFontSize=label, labelLimit=320 * zoom, titleFontSize=title),
        title=alt.TitleConfig(fontSize=round(15 * zoom), anchor="start", frame="group", offset=4),
        view=alt.ViewConfig(stroke="#858b9455"),
    )
