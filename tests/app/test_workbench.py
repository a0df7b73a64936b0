"""The Workbench, without a browser."""

from random import Random

import pytest

import pbf_core as pbf
from pbf_core.sharing import drafts, links, results
from tests.app.running import click, open_page, query
from tests.catalog.sample import SAMPLE
from tests.studies.support import COARSE, RAMP, ramp, run

QUICK = {"auto": False, "elements": 4, "degree": 2}


def editor(app):
    return app.text_area(key="editor")


def words(app):
    assert not app.exception
    return " ".join(element.value for element in (*app.markdown, *app.error, *app.info))


def upload(app, name, data):
    return app.file_uploader[0].set_value((name, data, "application/octet-stream")).run()


def test_the_template_solves():
    assert "✓ solved" in words(open_page("workbench"))


@pytest.mark.parametrize("name", SAMPLE)
def test_the_text_of_a_built_in_problem_has_its_formulas_but_no_reference(name):
    problem = pbf.loads(drafts.editable_text(name))
    assert problem.latex() == pbf.load(name).latex() and problem.reference is None


def test_an_edit_is_solved_typeset_and_put_into_the_url():
    app = open_page("workbench", **QUICK)
    editor(app).set_value(RAMP.replace("a = 1", "a = 3")).run()
    assert "| 9 |" in words(app).replace("8.999999", "9") and "a = 3" in app.latex[0].value
    assert editor(open_page("workbench", **query(app))).value == editor(app).value


def test_a_mistake_is_quoted_and_the_text_survives_a_reload_and_other_pages():
    typed = RAMP.replace("x' = u", "x' = 2u")
    app = open_page("workbench", **QUICK)
    editor(app).set_value(typed).run()
    assert "x' = 2u" in app.error[0].value.replace("\\", "")
    assert editor(open_page("workbench", **query(app))).value == typed
    for page in ("glossary", "workbench"):
        app.query_params.clear()
        app.switch_page(f"pages/{page}.py").run()
    assert editor(app).value == typed


def test_a_text_that_is_replaced_can_be_brought_back():
    app = open_page("workbench", text=links.pack(RAMP), **QUICK)
    app.selectbox(key="start").select("fuller").run()
    assert "Fuller" in editor(app).value
    click(app, "Bring back my text")
    assert editor(app).value == RAMP


def test_a_typed_constant_wins_over_its_slider_and_leaves_the_others():
    app = open_page("workbench", text=links.pack(RAMP), **QUICK, **{"c.a": 2.0, "c.T": 2.0})
    editor(app).set_value("not yet = ").run()
    editor(app).set_value(RAMP.replace("a = 1", "a = 3")).run()
    assert "c.a" not in query(app) and query(app)["c.T"] == "2"


def test_an_edit_forgets_the_chosen_functions_that_it_removes():
    app = open_page("workbench", text=links.pack(RAMP), **QUICK, function="x", y="gone")
    editor(app).set_value(f"{RAMP}# mine").run()
    assert query(app)["function"] == "x" and "y" not in query(app)


def test_a_text_too_long_for_a_link_says_so_and_survives_a_reload():
    typed = f"# {Random(0).randbytes(6000).hex()}\n{RAMP}"
    app = open_page("workbench", **QUICK)
    app.session_state["downloads"] = True
    editor(app).set_value(typed).run()
    app.session_state["downloads"] = True
    assert "too long for a link" in app.run().warning[0].value
    assert editor(open_page("workbench", **query(app))).value == typed


@pytest.mark.parametrize(
    ("preset", "complaint"),
    [
        ({"text": links.pack(RAMP)[:-9]}, "damaged"),
        ({"draft": "0123"}, "does not have it"),
        ({"problem": "../../README.md"}, "no built"),
    ],
)
@pytest.mark.parametrize("page", ["workbench", "study"])
def test_a_bad_link_gets_a_note(page, preset, complaint):
    assert complaint in words(open_page(page, **preset, **QUICK))


def test_an_uploaded_problem_goes_into_the_editor_and_a_bad_file_leaves_it_alone():
    app = upload(
        open_page("workbench", **QUICK), "a.txt", RAMP.replace("\n", "\r\n").encode("utf-16")
    )
    assert editor(app).value == RAMP
    for data, complaint in ((b"%PDF-1.7", "PDF"), (b'{"format": "pbf-res', "cut short")):
        assert complaint in words(upload(app, "b", data)) and editor(app).value == RAMP


def test_a_saved_result_opens_without_a_solve(monkeypatch):
    problem = ramp("Saved").with_constants(a=2)
    data = results.to_bytes([pbf.solve(problem, method, **COARSE) for method in ("pbf", "lgr")])
    app = open_page("workbench", **QUICK)
    monkeypatch.setattr("ui.solving.solve_all", None)
    shown = words(upload(app, "r.json", data))
    assert "saved file" in shown and "**LGR**" in shown and editor(app).value == problem.text


def test_a_saved_sweep_opens_in_the_study_with_a_url_that_repeats_it():
    sweep = run({"a": "1..2:6"})
    app = upload(open_page("workbench", **QUICK), "s.json", results.to_bytes(sweep))
    assert "saved file" in words(app) and "_run" not in app.session_state
    again = open_page("study", **query(app)).session_state["_run"].sweep()
    assert again.metric("objective") == pytest.approx(sweep.metric("objective"), rel=1e-12)
