"""The Explorer shows what the solver computed, in every view."""

import pytest

import pbf_core as pbf
from pbf_core import catalog
from tests.app.running import datasets, legend, open_page, unopened_page
from ui import text
from ui.explore import explorer_preset
from ui.explore.panel import VIEWS


def table(app):
    """The comparison table: for each row, its cells by heading."""
    [source] = [each.value for each in app.markdown if each.value.startswith("| Method")]
    heads, _, *rows = (line.strip("| ").split(" | ") for line in source.splitlines())
    return [dict(zip(heads, row, strict=True)) for row in rows]


def charts(app):
    return app.get("vega_lite_chart")


def test_it_opens_solved_at_the_catalogues_settings():
    app = open_page("explorer")
    solution = pbf.solve(pbf.load("van_der_pol"), **catalog.entry("van_der_pol").settings)
    [row] = table(app)
    assert "solved" in row["Method"]
    assert row["Objective"] == text.number(solution.objective, 7)
    assert row["Iterations"] == str(solution.iterations)
    assert len(charts(app)) == 4
    assert app.latex[0].value.count(solution.problem.latex()) == 1
    assert not (app.exception or app.error or app.warning)


def test_a_slider_changes_the_data_of_the_charts_but_not_their_specifications():
    app = open_page("explorer")
    before = [(chart.proto.spec, datasets(chart)["marks"]) for chart in charts(app)]
    app.select_slider(key="elements").set_value(45).run()
    for (spec, data), chart in zip(before, charts(app), strict=True):
        assert chart.proto.spec == spec
        assert datasets(chart)["marks"] != data


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("problem", ["van_der_pol", "pendulum_c", "gas_oil", "brachistochrone"])
def test_every_view_draws_or_says_why_not(problem, view):
    preset = {"methods": ["pbf", "lgr"], "auto": False, "elements": 10, "degree": 3}
    app = open_page("explorer", problem=problem, view=view, **preset)
    assert not app.exception
    assert charts(app) or app.info or view == "bounds"
    assert len(table(app)) == 2


def test_a_solve_that_is_not_solved_is_marked_in_legend_table_and_note():
    app = open_page("explorer", problem="pendulum_a", omega=1.0, elements=5)
    [row] = table(app)
    assert "solved" not in row["Method"]
    assert any(label.startswith("PBF (") for label in legend(charts(app)[0]))
    assert [note for note in (*app.warning, *app.error) if note.value.startswith("**PBF")]


def test_a_moved_constant_is_solved_for_and_drops_the_reference():
    name = "cart_pole"
    problem = pbf.load(name)
    constant, (low, high) = next(iter(problem.ranges.items()))
    constants = {constant: low + 0.37 * (high - low)}
    options = {"degree": 3, "elements": 17, "omega": 3e-7, "tau": 1e-7, "method": "lgr"}
    [row] = table(open_page("explorer", **explorer_preset(name, options, constants)))
    solution = pbf.solve(problem.with_constants(**constants), **options)
    assert row["Objective"] == text.number(solution.objective, 7)
    assert "Signed gap" not in row


def test_another_problem_opens_at_its_own_settings():
    app = open_page("explorer", elements=7, methods=["lgr"])
    app.selectbox(key="problem").set_value("bryson_denham").run()
    assert set(app.query_params) == {"problem", "methods"}


def test_automatic_mode_shows_its_rounds():
    app = open_page("explorer", problem="bryson_denham", auto=True, tolerance=1e-4, view="mesh")
    assert not app.exception
    assert [each for each in app.markdown if each.value.startswith("| PBF round")]
    assert "elements" not in [slider.key for slider in app.select_slider]


def test_too_large_a_solve_is_refused_with_the_limit():
    app = open_page("explorer", problem="reorientation", auto=False, elements=5000, degree=20)
    assert "limit is 200" in app.error[0].value
    assert not app.exception


def test_the_first_move_after_the_session_was_lost_still_counts():
    old = open_page("explorer", degree=4)
    old.select_slider(key="elements").set_value(20)
    widgets = old._tree.get_widget_states()
    new = unopened_page("explorer", degree=4)._run(widgets)
    assert new.select_slider(key="elements").value == 20
    assert set(new.query_params) == {"degree", "elements"}


@pytest.mark.parametrize("went_back", [False, True])
def test_a_move_sent_with_a_late_url_keeps_the_one_before_unless_it_was_undone(went_back):
    app = open_page("explorer")
    app.select_slider(key="elements").set_value(20).run()
    app.query_params.clear()
    if went_back:
        app.run()
    app.select_slider(key="degree").set_value(4).run()
    assert app.select_slider(key="elements").value == (40 if went_back else 20)
