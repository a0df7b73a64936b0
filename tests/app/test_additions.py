"""Kinks, tables, data, phases, delays and families, everywhere that a problem goes in the app."""

from concurrent.futures import ThreadPoolExecutor

import altair as alt
import numpy as np
import pytest
from scipy.optimize import curve_fit

import pbf_core as pbf
from pbf_core import scene
from pbf_core.sharing import links, results, script
from tests.app.running import click, open_page, query
from ui import solving
from ui.charts import draw
from ui.explore.panel import VIEWS
from ui.solving import crowd, solves
from ui.workbench.editor import TEMPLATES, template

MESH = {"elements": 6, "degree": 3}
MOVED = {
    "kinks.toml": ("rise", 1.5),
    "table.toml": ("needed", 12),
    "data.toml": ("room", 20),
    "phases.toml": ("load", 0.5),
    "delay.toml": ("lag", 1.5),
    "family.toml": ("N", 14),
}


@pytest.fixture(autouse=True)
def cheaply(monkeypatch):
    """Other tests check the workers and Altair's specifications, which would cost the most here."""
    monkeypatch.setattr(solves, "INLINE_SECONDS", 60)
    monkeypatch.setattr(solves.pool, "warm_up", lambda count: None)
    monkeypatch.setattr(crowd, "is_crowded", lambda: False)
    monkeypatch.setattr(solving, "compute", lambda function, *given, label: function(*given))
    monkeypatch.setattr(draw, "specification", lambda layout: {"mark": "line"})


def workbench(text, **preset):
    return open_page("workbench", text=links.pack(text), auto=False, **MESH | preset)


def sweep_here(problem, axes, **options):
    with ThreadPoolExecutor(1) as executor:
        return pbf.sweep(problem, axes, executor, **options)


def words(app):
    return " ".join(each.value for each in [*app.markdown, *app.caption]).replace("\\", "")


def charts(app):
    assert not app.exception and not app.error
    return app.get("vega_lite_chart")


@pytest.mark.parametrize("name", TEMPLATES)
def test_every_view_with_every_method(name):
    constant, value = MOVED[name]
    app = workbench(template(name), methods=list(pbf.METHODS), **{f"c.{constant}": value})
    assert app.latex and "the objective by about" in words(app)
    for view in VIEWS:
        app.query_params["view"] = view
        count = len(charts(app.run()))
        assert count <= 8 and (count or view in ("bounds", "phase")), view
        assert "T[7]" not in words(app) and "at i =" not in words(app), view


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_sweep_a_saved_result_and_the_script(name, monkeypatch):
    constant, value = MOVED[name]
    problem = pbf.loads(template(name))
    values = [problem.constants[constant], value]
    sweep = sweep_here(problem, {constant: values}, warm_start=False, **MESH)
    assert all(point.converged for point in sweep) and len(sweep.plot().vconcat) <= 2
    solution = sweep[1].solution
    opened = results.from_bytes(results.to_bytes(solution))
    assert opened.table() == solution.table() and opened.phases == solution.phases

    monkeypatch.setattr(alt.FacetChart, "save", lambda *_: None)
    exec(script.solve_script([solution]), names := {})
    assert names["runs"]["pbf"].objective == pytest.approx(solution.objective, rel=1e-4)
    assert names["data"][names["chart"].facet.row.shorthand].nunique() <= 3


def test_a_sweep_over_the_size_of_a_family_of_parameters():
    problem = pbf.loads("""
        states = ["x[1..N]"]
        parameters = ["k[1..N]"]
        time = [0, 1]
        minimize = "sum((x[i](1) - i)^2 for i in 1..N)"
        subject_to = ["x[i]' = k[i] for i in 1..N", "x[i](0) = 0 for i in 1..N"]
        constants = { N = 2 }""")
    sweep = sweep_here(problem, {"N": [1, 3]}, elements=1)
    assert sweep.metric("k[3]") == pytest.approx([np.nan, 3], nan_ok=True)
    assert all(tuple(row) == sweep.columns for row in sweep.table())
    app = workbench(problem.text, **{"c.N": 12})
    assert len(charts(app)) == 3 and "k[1] to k[12] | from 1 to 12" in words(app)


def test_a_gif_is_drawn_by_a_worker_and_only_when_asked_for(monkeypatch):
    calls = []
    monkeypatch.setattr(solving, "compute", lambda f, *_, label: calls.append(f) or b"GIF89a")
    app = open_page("explorer", problem="brachistochrone", view="phase", auto=False, **MESH)
    app.session_state["downloads"] = True
    app.run()
    assert not calls
    app.session_state["downloads"] = True
    click(app, "Make the animation")
    assert calls == [scene.Film.gif]
    assert "Animation, for slides (GIF)" in [each.label for each in app.get("download_button")]


def test_a_fit_shows_its_standard_error():
    data = pbf.loads(template("data.toml")).data
    (k, _), variances = curve_fit(
        lambda t, k, start: 21 + (start - 21) * np.exp(-k * t),
        *(data["t"], data["y_obs"], [0.1, 80]),
        nan_policy="omit",
    )
    assert f"{k:.4f} ± {np.sqrt(variances[0, 0]):.4f}" in words(
        workbench(template("data.toml"), degree=6)
    )


def test_a_slider_says_what_a_step_does():
    # The optimum is needed² / ∫ dt/price, and that integral is 118.
    assert f"Adding 0.1 raises the objective by about {0.1 * 20 / 118:.2g}." in words(
        workbench(template("table.toml"))
    )


def test_pasted_cells_become_the_data_and_bad_ones_lose_nothing():
    text = template("data.toml")
    app = workbench(text)
    app.text_area(key="csv-cells-0").input("time;y_obs\n0;80,5\n10;warm")
    click(app, "Put them into the problem")
    assert "Line 3" in app.error[0].value and app.text_area(key="editor").value == text
    assert app.text_area(key="csv-cells-0").value.endswith("warm")

    app.text_area(key="csv-cells-0").input("Min;Temp (°C)\n0;80,5\n10;50\n20;35")
    click(app, "Put them into the problem")
    assert pbf.loads(links.unpack(query(app)["text"])).data["y_obs"].tolist() == [80.5, 50, 35]
    assert charts(app) and "80.5" in app.text_area(key="editor").value
    assert click(app, "Bring back my text").text_area(key="editor").value == text


def test_among_many_columns_the_visitor_chooses():
    app = workbench(template("data.toml"))
    app.text_area(key="csv-cells-0").input("No,Minutes,Temp\n1,0,80\n2,10,50\n3,20,35")
    assert "Choose the column for y" in click(app, "Put them into the problem").error[0].value
    next(each for each in app.selectbox if "column-y_obs" in each.key).select(2)
    data = pbf.loads(click(app, "Put them into the problem").text_area(key="editor").value).data
    assert (data["t"].tolist(), data["y_obs"].tolist()) == ([0, 10, 20], [80, 50, 35])


def test_pasted_cells_become_a_table_that_the_text_lacks():
    app = workbench(template("table.toml").partition("[tables")[0])
    app.selectbox(key="csv-target-0").select("[new]").run()
    app.text_input(key="csv-name-0").input("price")
    app.selectbox(key="csv-between-0").select("step")
    app.text_area(key="csv-cells-0").input("hour\tEUR\n0\t1\n12\t2")
    assert charts(click(app, "Put them into the problem"))
    assert pbf.loads(app.text_area(key="editor").value).tables["price"].interpolation == "step"


def test_a_file_that_the_text_names_is_not_read(tmp_path, monkeypatch):
    (tmp_path / "tea.csv").write_text("t,y_obs\n0,80\n10,50\n")
    monkeypatch.chdir(tmp_path)
    app = workbench(template("data.toml").partition("t = [0, 2,")[0] + 'file = "tea.csv"\n')
    assert "Workbench" in app.error[0].value and not app.get("vega_lite_chart")
