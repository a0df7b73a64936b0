"""What must hold for each lesson, whatever it teaches."""

import pytest

from lessons.kit import marking, source
from lessons.kit.answers import answer
from tests.app.running import move_to_end, open_page
from ui.course import COURSE

SLUGS = [entry.slug for entry in COURSE]
each_lesson = pytest.mark.parametrize("slug", SLUGS)


def presets(lesson):
    """Every distinct setting that the lesson's buttons lead to, and each view's own."""
    views = [{"view": name} for name in list(lesson.views)[1:]]
    buttons = [part.settings for part in (lesson.prediction, *lesson.exercises, *lesson.script)]
    distinct = {frozenset(preset.items()) for preset in [{}, *views, *filter(None, buttons)]}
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


def assert_drawn(app):
    assert not app.exception, app.query_params
    assert not [note.value for note in app.warning if "The link has" in note.value]
    assert not [block.value for block in app.markdown if "{{" in block.value]
    assert app.get("vega_lite_chart"), app.query_params


@each_lesson
def test_presets_name_real_controls_and_later_views_survive_their_sliders_ends(slug):
    """tests/app moves the sliders of the view that a page opens on."""
    app = open_page(slug)
    for preset in presets(source.read(slug)):
        app.query_params = dict(preset)
        assert_drawn(app.run())
        assert [name for name in preset if name not in app.session_state] == [], preset
        if list(preset) == ["view"]:
            for end in (1, 0):
                move_to_end(app, [*app.slider, *app.select_slider], end)
                assert_drawn(app)
