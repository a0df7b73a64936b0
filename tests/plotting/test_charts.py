"""Charts keep what matters of their data, and their specifications hold none of it."""

import subprocess
import sys
from dataclasses import replace

import altair as alt
import numpy as np
import pytest

from pbf_core.plotting.output import altair_chart, specification
from pbf_core.plotting.panels import panels
from pbf_core.plotting.table import table
from pbf_core.plotting.thinning import MOST_POINTS
from ui import charts, text

HEAT = charts.HeatMap([[1e-3, np.nan]], ("N", ["few", "many"]), ("ω", ["small"]), "error")


def specifications(*stack):
    return [specification(panel.layout) for panel in panels(stack)]


def every_mark():
    x = np.array([1.0, 2.0, 3.0])
    marks = [
        charts.line(x, x, "a <b> 'c' \"d\"]"), charts.points(x, x), charts.hline(2),
        charts.vline(2),
        charts.ticks(x), charts.band(x, x, x + 1), charts.span(1, 2), charts.boxes((1, 2), (1, 2)),
        charts.text(2, 2, "a note"), charts.extent(y=1e-5),
    ]  # fmt: skip
    return charts.Chart(marks, "time t", charts.Axis("error", log=True))


def drawn(mark, **axes):
    data = table([mark], axes.get("x_log", False), axes.get("y_log", False))
    return (np.array(data[name].to_pylist(), float) for name in "xyg")


def test_a_smooth_curve_is_thinned_to_within_a_pixel():
    t = np.linspace(0, 6, 5000)
    x, y, _ = drawn(charts.line(t, np.sin(t)))
    assert len(x) < 150
    assert np.abs(np.interp(t, x, y) - np.sin(t)).max() < 2 / 400


def test_thinning_keeps_the_peaks_of_ringing():
    t = np.linspace(0, 1, 100_000)
    ringing = (1 + t) * np.sin(9000 * t)
    ringing[54_321] = 7
    x, y, _ = drawn(charts.line(t, ringing))
    assert len(x) <= MOST_POINTS + 4
    assert y.max() == 7
    for start in np.arange(0, 0.5, 0.01):
        nearby = y[(x >= start) & (x < start + 0.01)]
        assert nearby.max() > 0.99 + start
        assert nearby.min() < -0.99 - start


def test_a_jump_stays_a_jump():
    t = np.concatenate([np.linspace(0, 1, 500), np.linspace(1, 2, 500)])
    x, y, _ = drawn(charts.line(t, np.repeat([0, 1], 500)))
    assert y[x == 1].tolist() == [0, 1]


def test_what_an_axis_cannot_show_breaks_the_curve():
    x, _, curve = drawn(charts.line(range(7), [1, 2, 0, 3, np.nan, np.inf, 4]), y_log=True)
    assert x.tolist() == [0, 1, 3, 6]
    assert curve.tolist() == [0, 0, 1, 2]


def test_what_a_slider_moves_does_not_rebuild_the_specification():
    def built(n):
        h = np.geomspace(1 / n, 1, n)
        marks = [charts.line(h, h**n, f"p = {n}", "pbf"), *charts.slope_line(h, (1, 1), n)]
        x = charts.Axis("h", log=True, ticks=(1 / n, 1))
        chart = charts.Chart(marks, x, charts.Axis("gap", domain=(0, n)), f"{n} elements")
        return specifications(chart, chart)

    assert all(first is again for first, again in zip(built(3), built(5), strict=True))


def test_titles_domains_and_ticks_reach_their_own_panel():
    def panel(title, top):
        y = charts.Axis("y", domain=(0, top), ticks=(top / 2, 2 * top))
        return charts.Chart([charts.line([0, 1], [0, 1])], "x", y, title)

    svg = charts.image([panel("Upper", 14), panel("Lower", 46)], "svg").decode()
    places = [svg.index(f">{words}<") for words in ("7", "Upper", "23", "Lower")]
    assert places == sorted(places)
    assert ">28<" not in svg and ">92<" not in svg


def test_layers_state_each_axis_once():
    marks = [charts.hline(1), charts.line([1, 2], [3, 4]), charts.points([1], [2])]
    [spec] = specifications(charts.Chart(marks, "across", "up"))
    channels = [channel for layer in spec["layer"] for channel in layer["encoding"].values()]
    assert sorted(each["axis"]["title"] for each in channels if "axis" in each) == ["across", "up"]


def test_a_chart_that_stands_alone_is_valid_and_holds_its_data():
    fixed = charts.Axis("x", domain=(0, 4), ticks=(1, 2), integer=True, reverse=True)
    plane = replace(every_mark(), x=fixed, y="y", title="A plane", equal=True)
    stack, heat = altair_chart([every_mark(), plane]), altair_chart(HEAT)
    assert isinstance(stack, alt.VConcatChart)
    assert stack.to_dict(validate=True)["datasets"]["settings_1"][0]["title"] == "A plane"
    assert [cell["x"] for cell in heat.to_dict(validate=True)["datasets"]["cells"]] == HEAT.x[1]


def test_altair_is_loaded_only_to_build_a_chart_and_streamlit_never():
    program = """
import sys
import pbf_core as pbf
from pbf_core.plotting import output, solutions
chart = solutions.function_chart(pbf.solve(pbf.load("van_der_pol"), elements=3, degree=2), "u")
assert "altair" not in sys.modules
output.altair_chart(chart)
assert "altair" in sys.modules and "streamlit" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_each_method_has_its_own_colour_and_dash():
    styles = [charts.style(method) for method in charts.METHOD_LABELS]
    assert len({style.color for style in styles}) == len({style.dash for style in styles}) == 4


def test_every_kind_of_mark_is_saved_with_its_labels_as_plain_text():
    svg = charts.image([every_mark(), every_mark()], "svg").decode()
    for words in ("a &lt;b&gt; 'c' \"d\"]", "a note", "time t", "10⁻⁴"):
        assert f">{words}<" in svg


def test_a_heat_map_is_saved_with_its_labels():
    svg = charts.image(HEAT, "svg").decode()
    assert all(f">{words}<" in svg for words in ("few", "many", "small", "error"))
    assert charts.image(HEAT, "png").startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("value", "written"),
    [(1e-8, "10⁻⁸"), (-3.249e-5, "−3.25×10⁻⁵"), (9.9999e-4, "10⁻³"), (0.5, "0.5"), (1234, "1230"),
     (0, "0"), (None, "—"), (np.nan, "—"), (-np.inf, "−∞")],
)  # fmt: skip
def test_numbers_as_written(value, written):
    assert text.number(value) == written
