"""The parts that all lessons share, driven as a student would on one of them."""

import re
from functools import partial

import pytest

from lessons.common import ringing
from lessons.kit import source
from lessons.kit.answers import answer
from lessons.kit.slides import slides
from lessons.norm_bound import figure
from tests.app.running import open_page, query

BOX = "_exercise-norm_bound-1"
# What the first view's caption asks of its figure, which some tests replace.
CAPTION = source.read("norm_bound").views["shape"].caption
FACTS = re.findall(r"\{\{(?:if )?(?:not )?(\w+)", CAPTION)


def words(app):
    return " ".join(block.value for block in app.markdown)


def test_the_prediction_comes_before_its_answer():
    app = open_page("norm_bound")
    assert app.button(key="_reveal").disabled
    app.radio[0].set_value("In the middle").run()
    assert "one flank" not in words(app)
    app.button(key="_reveal").click().run()
    assert "**No.**" in words(app) and "one flank" in words(app)
    assert query(app) == source.read("norm_bound").prediction.settings


def test_an_exercise_is_marked_and_keeps_what_was_typed():
    app = open_page("norm_bound")
    assert "decimal point" in app.text_input(key=BOX).input("9,5").run().info[0].value
    assert app.text_input(key=BOX).value == "9,5"
    assert "Not yet" in app.text_input(key=BOX).input("5").run().warning[0].value
    assert "Right" in app.text_input(key=BOX).input("20/2").run().success[0].value
    app.button(key=f"{BOX}-start").click().run()
    assert app.slider(key="degree").value == 4
    app.button(key="_reset").click().run()
    assert app.slider(key="degree").value == 3
    app.toggle(key="present").set_value(True).run()
    assert not app.text_input and "Two sizes" not in words(app)
    app.toggle(key="present").set_value(False).run()
    assert app.text_input(key=BOX).value == "20/2"


def test_an_answer_is_kept_while_another_exercise_is_open():
    app = open_page("norm_bound")
    app.text_input(key=BOX).input("20/2").run()
    app.button_group(key="_exercise-norm_bound").set_value(2).run()
    assert source.read("norm_bound").exercises[1].title in words(app) and not app.success
    app.button_group(key="_exercise-norm_bound").set_value(1).run()
    assert app.text_input(key=BOX).value == "20/2" and app.success


def test_another_view_opens_at_its_own_defaults():
    app = open_page("norm_bound", view="spike", degree=9)
    app.button_group(key="view").set_value("shape").run()
    assert app.slider(key="degree").value == 3
    assert not app.warning


def test_teaching_notes_link_to_the_presets():
    assert "norm_bound?view=spike&width=0.005)" in words(open_page("norm_bound"))


def test_a_missing_part_is_named():
    markdown = source.path("norm_bound").read_text(encoding="utf-8")
    with pytest.raises(KeyError, match="Misconception"):
        source.parse("norm_bound", markdown.replace("### Misconception", ""))


def test_numbers_are_computed_into_the_text():
    filled = source.read("norm_bound").filled("{{breaking_width:3}}")
    assert float(filled) == pytest.approx(answer("norm_bound", "breaking_width"), rel=1e-3)


def test_the_prediction_keeps_to_its_view():
    assert not open_page("norm_bound", view="spike").radio


def test_on_the_projector_the_question_and_its_answer_are_steps():
    asked = source.read("norm_bound").prediction
    app = open_page("norm_bound", present=True)
    assert asked.question not in words(app)
    question, reply = (s for s in slides(source.read("norm_bound")) if s.shows != "figure")
    app.query_params = question.preset | {"present": "true"}
    assert asked.question in words(app.run()) and "The answer is" not in words(app)
    app.query_params = reply.preset | {"present": "true"}
    assert f"&ensp;{asked.right}" in words(app.run()) and "The answer is" in words(app)
    app.query_params = {"slide": "99"}
    assert "slide must be one of" in app.run().warning[0].value


def drawn_with(view, monkeypatch, **preset):
    monkeypatch.setitem(figure.VIEWS, "shape", view)
    return open_page("norm_bound", **preset)


def test_the_figure_learns_when_it_may_show_the_answer(monkeypatch):
    seen = []

    def view(lesson):
        lesson.facts(**dict.fromkeys(FACTS, 1))
        seen.append(lesson.revealed)

    app = drawn_with(view, monkeypatch)
    app.radio[0].set_value("In the middle").run()
    app.button(key="_reveal").click().run()
    app.button(key="_reset").click().run()
    app.toggle(key="present").set_value(True).run()
    assert seen == [False, False, True, True, False]


def test_a_lesson_may_explain_a_failure_but_not_hide_it(monkeypatch):
    rings = ringing.case("lgr", 10).solve()

    def view(lesson, because):
        lesson.facts(**dict.fromkeys(FACTS, 1))
        lesson.status(rings, because=because)

    app = drawn_with(partial(view, because="It rings."), monkeypatch)
    assert "△ inaccurate] It rings." in words(app) and not app.warning
    app = drawn_with(partial(view, because=""), monkeypatch)
    assert "LGR is inaccurate" in app.warning[0].value
