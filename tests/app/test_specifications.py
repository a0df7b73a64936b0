"""Pages skip Altair's validation for speed, so it is applied here."""

import json

import altair as alt
import pytest

from tests.app.running import open_page


def without_legend_encoding(part):
    """Vega-Lite reads a legend's `encoding`, but its schema does not list it."""
    if "labelExpr" in part:
        part.pop("encoding", None)
    return part


@pytest.mark.parametrize("url", ["explorer", "ringing", "norm_bound", "convergence", "free_time"])
def test_altair_accepts_the_charts_of_a_page(url):
    charts = open_page(url).get("vega_lite_chart")
    assert charts
    for chart in charts:
        specification = json.loads(chart.proto.spec, object_hook=without_legend_encoding)
        alt.LayerChart.validate(specification)
