"""Charts keep what matters of their data, and their specifications hold none of it."""

import numpy as np
import pytest

from ui import charts, text
from ui.charts.draw import parts
from ui.charts.table import table
from ui.charts.thinning import MOST_POINTS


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


def test_the_specification_does_not_depend_on_the_numbers():
    def specs(n):
        h = np.geomspace(1 / n, 1, n)
        marks = [charts.line(h, h**n, "PBF", "pbf"), *charts.slope_line(h, (1, 1), n)]
        chart = charts.Chart(marks, charts.Axis("h", log=True), charts.Axis("gap", log=True))
        return [spec for spec, _ in parts([chart, chart], 1.0)]

    assert specs(3) == specs(5)


def test_layers_state_each_axis_once():
    marks = [charts.hline(1), charts.line([1, 2], [3, 4]), charts.points([1], [2])]
    [(spec, _)] = parts([charts.Chart(marks, "across", "up")], 1.0)
    channels = [channel for layer in spec["layer"] for channel in layer["encoding"].values()]
    assert sorted(each["axis"]["title"] for each in channels if "axis" in each) == ["across", "up"]


def test_each_method_has_its_own_colour_and_dash():
    styles = [charts.style(method) for method in charts.METHOD_LABELS]
    assert len({style.color for style in styles}) == len({style.dash for style in styles}) == 4


def test_every_kind_of_mark_is_saved_with_its_labels_as_plain_text():
    x = np.array([1.0, 2.0, 3.0])
    marks = [
        charts.line(x, x, "a <b> 'c' \"d\"]"), charts.points(x, x), charts.hline(2),
        charts.vline(2),
        charts.ticks(x), charts.band(x, x, x + 1), charts.span(1, 2), charts.boxes((1, 2), (1, 2)),
        charts.text(2, 2, "a note"), charts.extent(y=1e-5),
    ]  # fmt: skip
    chart = charts.Chart(marks, "time t", charts.Axis("error", log=True))
    svg = charts.image([chart, chart], "svg").decode()
    for words in ("a &lt;b&gt; 'c' \"d\"]", "a note", "time t", "10⁻⁴"):
        assert f">{words}<" in svg
    heat = charts.HeatMap([[1e-3, np.nan]], ("N", ["1", "2"]), ("ω", ["1"]), "error")
    assert charts.heat_image(heat, "png").startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("value", "written"),
    [(1e-8, "10⁻⁸"), (-3.249e-5, "−3.25×10⁻⁵"), (9.9999e-4, "10⁻³"), (0.5, "0.5"), (1234, "1230"),
     (0, "0"), (None, "—"), (np.nan, "—"), (-np.inf, "−∞")],
)  # fmt: skip
def test_numbers_as_written(value, written):
    assert text.number(value) == written
