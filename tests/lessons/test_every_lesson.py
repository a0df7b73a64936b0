"""What must hold for each lesson, whatever it teaches."""

import math
import re

import pytest

from lessons.kit import marking, source
from lessons.kit.answers import answer
from lessons.kit.slides import slides
from tests.app.running import move_to_end, unopened_page
from ui import address, solving
from ui.course import COURSE
from ui.solving import crowd, solves

SLUGS = [entry.slug for entry in COURSE]
each_lesson = pytest.mark.parametrize("slug", SLUGS)


def presets(lesson):
    """Every distinct setting that the lesson's buttons lead to, and each view's own."""
    views = [{"view": name} for name in list(lesson.views)[1:]]
    buttons = [part.settings for part in (lesson.prediction, *lesson.exercises, *lesson.script)]
    presets = [{}, *views, lesson.prediction.asked, *filter(None, buttons)]
    distinct = {frozenset(preset.items()) for preset in presets}
    return [dict(items) for items in sorted(map(sorted, distinct))]


@each_lesson
def test_a_lesson_has_all_its_parts(slug):
    lesson = source.read(slug)
    assert all(view.caption for view in lesson.views.values())
    assert len(lesson.prediction.options) >= 2
    assert len(lesson.exercises) >= 2
    assert len(lesson.script) >= 3
    assert all(step.words for step in lesson.script)
    assert lesson.text and lesson.goal and lesson.misconception


@each_lesson
def test_the_script_asks_the_prediction_before_it_shows_the_answer(slug):
    lesson = source.read(slug)
    steps, asked = slides(lesson), lesson.prediction
    place = [step.shows for step in steps].index("question")
    assert (steps[place + 1].shows, steps[place + 1].settings) == ("answer", asked.settings)
    assert all(step.settings != asked.settings for step in steps[:place]) or (
        asked.settings == asked.asked
    )
    numbered = [step.settings for step in steps if step.name.isdigit()]
    assert numbered == [step.settings for step in lesson.script]


@each_lesson
def test_every_quoted_number_is_computed(slug):
    """Captions depend on the figure, so they are checked where the views are drawn."""
    markdown = source.path(slug).read_text(encoding="utf-8").partition("\n## Predict")[2]
    filled = source.read(slug).filled(markdown)
    assert "{{" not in filled
    assert filled.count("—") == markdown.count("—"), "an answer is not a number"


@each_lesson
def test_exercises_accept_the_computed_answer_and_reject_a_wrong_one(slug):
    for task in source.read(slug).exercises:
        expected = answer(slug, task.answer)
        if task.options:
            marks = [marking.is_right(option, expected, 0) for option in task.options]
            assert marks.count(True) == 1, task.title
        else:
            assert marking.is_right(f"{expected:.10g}", expected, task.tolerance), task.title
            for wrong in (3 * expected, expected / 3, -expected) if expected else (1,):
                assert not marking.is_right(f"{wrong:g}", expected, task.tolerance), task.title


@pytest.fixture
def thrifty(monkeypatch):
    """Solve each case once and only when asked for. tests/app covers workers and solving ahead."""
    monkeypatch.setattr(solving, "prepare", lambda cases: None)
    monkeypatch.setattr(solves, "INLINE_SECONDS", math.inf)
    monkeypatch.setattr(crowd, "VISITORS", math.inf)


@pytest.fixture
def parameters_read(monkeypatch):
    names, given = set(), address.given
    monkeypatch.setattr(address, "given", lambda name: names.add(name) or given(name))
    return names


def assert_drawn(app):
    assert not app.exception, app.query_params
    assert not [note.value for note in app.warning if "The link has" in note.value]
    assert not [block.value for block in app.markdown if re.search(r"\{\{\w", block.value)]
    assert app.get("vega_lite_chart"), app.query_params


@each_lesson
def test_presets_name_real_controls_and_later_views_survive_their_sliders_ends(
    slug, thrifty, parameters_read
):
    """tests/app moves the sliders of the view that a page opens on."""
    app = unopened_page(slug)
    for preset in presets(source.read(slug)):
        app.query_params = dict(preset)
        parameters_read.clear()
        assert_drawn(app.run())
        assert set(preset) <= parameters_read, preset
        if list(preset) == ["view"] and (app.slider or app.select_slider):
            for end in (1, 0):
                move_to_end(app, [*app.slider, *app.select_slider], end)
                assert_drawn(app)
