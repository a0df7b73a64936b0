"""What only a browser can show: films play, the map answers a click, and points follow a drag."""

import re

import pytest
from playwright.sync_api import expect


def test_the_pendulum_plays_and_scrubs_without_the_server(visitor, request):
    page = visitor.page
    page.emulate_media(reduced_motion="reduce")
    visitor.open("/high_index")
    scrubber, picture = page.get_by_role("slider", name="Time"), page.locator("svg.picture")
    page.context.set_offline(True)
    request.addfinalizer(lambda: page.context.set_offline(False))

    scrubber.press("Home")
    expect(scrubber).to_have_attribute("aria-valuetext", re.compile(r"t = 0\.0"))
    released = picture.inner_html()
    page.get_by_role("button", name="Play").press("Enter")
    expect(scrubber).to_have_attribute("aria-valuetext", re.compile(r"t = 3\.0"))
    assert picture.inner_html() != released
    assert visitor.faults() == []


def test_the_iterations_scrub_also_after_a_new_solve(visitor):
    visitor.open("/optimiser").press("omega")
    scrubber = visitor.page.get_by_role("slider", name="Iteration")
    scrubber.press("Home")
    before = visitor.settle().drawings()
    scrubber.press("ArrowRight")
    after = visitor.settle().drawings()
    assert all(now != earlier for now, earlier in zip(after, before, strict=True))
    expect(scrubber).to_have_attribute("aria-valuetext", re.compile("Iteration 1: F ="))


def test_a_click_on_the_map_opens_that_cell(visitor):
    page = visitor.open("/penalty?view=map").page
    page.locator("svg text", has_text="cheats △").first.click(force=True)
    page.wait_for_url("**omega=*")
    assert "It saves effort by breaking" in visitor.settle().text()


@pytest.mark.parametrize(
    ("lesson", "name", "dx", "dy"),
    [
        ("norm_bound", "dot1", 0, -60),
        ("element_space", "offset", -25, 0),
        ("free_time", "height", 0, -190),
    ],
)
def test_a_dragged_point_changes_the_score_and_the_link(visitor, lesson, name, dx, dy):
    score = visitor.open(lesson).page.get_by_test_id("stProgress")
    before = score.inner_text()
    visitor.drag(name, dx, dy, release=False)
    expect(score).not_to_have_text(before, use_inner_text=True)
    visitor.release().page.wait_for_url(f"**{name}=*")
    assert visitor.faults() == []
