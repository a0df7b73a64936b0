"""The plans in docs/teaching.md add up, and lead to presets that exist."""

import re

import pytest

from lessons.kit import source
from ui.course import LISTED
from ui.registry import ROOT

PLANS = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
LINKS = re.findall(r"\(http://localhost:8501/(\w+)(\?[^)]*)?\)", PLANS)


def test_every_link_is_a_view_or_a_step_of_its_lesson():
    for slug, query in LINKS:
        settings = source.settings(query)
        settings.pop("present", None)
        assert slug in LISTED
        if settings:
            lesson = source.read(slug)
            views = [{"view": name} for name in lesson.views]
            assert settings in views + [step.settings for step in lesson.script], (slug, query)


def test_the_six_weeks_take_every_lesson_in_order():
    weeks = PLANS.partition("## A six-week plan")[2]
    linked = re.findall(r"\[([^]]+)\]\(http://localhost:8501/(\w+)\)", weeks)
    assert linked == [(entry.title, entry.slug) for entry in LISTED.values()]


@pytest.mark.parametrize("minutes", [15, 90])
def test_a_plan_takes_as_long_as_it_says(minutes):
    plan = PLANS.split(f"## A {minutes}-minute")[1].split("\n## ")[0]
    assert sum(map(int, re.findall(r"^\| (\d+) \|", plan, re.MULTILINE))) == minutes
