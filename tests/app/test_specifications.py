"""Pages skip Altair's validation for speed, so it is applied here."""

import json

import altair as alt
import pytest

from tests.app.running import open_page


@pytest.mark.parametrize("url", ["explorer", "ringing", "norm_bound", "convergence", "free_time"])
def test_altair_accepts_the_charts_of_a_page(url):
    charts = open_page(url).get("vega_lite_chart")
    assert charts
    for chart in charts:
        specification = json.loads(chart.proto.spec)
        alt.LayerChart.validate(specification)
