"""The plans in docs/teaching.md add up, and lead to presets that exist."""

import re

import pytest

from lessons.kit import source
from ui.course import COURSE
from ui.registry import ROOT

PLANS = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
LINKS = re.findall(r"\(http://localhost:8501/(\w+)(\?[^)]*)?\)", PLANS)


def test_every_link_is_a_view_or_a_step_of_its_lesson():
    for slug, query in LINKS:
        lesson, settings = source.read(slug), source.settings(query)
        settings.pop("present", None)
        views = [{}, *({"view": name} for name in lesson.views)]
        assert settings in views + [step.settings for step in lesson.script], (slug, query)


def test_the_plans_reach_every_lesson():
    assert {slug for slug, _ in LINKS} == {entry.slug for entry in COURSE}


@pytest.mark.parametrize("minutes", [15, 90])
def test_a_plan_takes_as_long_as_it_says(minutes):
    plan = PLANS.split(f"## A {minutes}-minute")[1].split("\n## ")[0]
    assert sum(map(int, re.findall(r"^\| (\d+) \|", plan, re.MULTILINE))) == minutes
