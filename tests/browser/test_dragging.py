"""Pictures follow a held button, and a released drag is its link."""

from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.driving import CHARTS, Visitor, serving

NOTE_WHOLE_RUNS = """new MutationObserver(() => window.sawWholeRun = true).observe(
  document.querySelector('[data-testid="stApp"]'), {attributeFilter: ['data-test-script-state']})"""


@pytest.fixture(scope="module")
def playground():
    with serving(Path(__file__).with_name("dragging_page.py")) as server:
        yield server


@pytest.fixture
def player(browser, playground):
    with browser.new_context(viewport={"width": 1200, "height": 700}, has_touch=True) as context:
        player = Visitor(context.new_page(), playground).open()
        yield player
        assert not player.faults()


def query(visitor):
    return dict(parse_qsl(urlsplit(visitor.page.url).query))


def numbers(visitor, name):
    return [float(part) for part in query(visitor)[name].split(",")]


def history(visitor):
    return visitor.page.evaluate("history.length")


def test_charts_follow_a_held_slider_and_the_release_is_one_step_to_its_link(visitor):
    visitor.open("explorer")
    seen, steps = [visitor.drawings()], history(visitor)
    x, y = visitor.grip("elements")
    seen.append(visitor.drag("elements", -30, release=False).drawings())
    visitor.page.evaluate(NOTE_WHOLE_RUNS)
    visitor.page.mouse.move(x - 40, y)
    seen.append(visitor.settle().drawings())
    assert not visitor.page.evaluate("window.sawWholeRun"), "the answer was no patch"
    assert seen[0] != seen[1] != seen[2]
    assert (query(visitor), history(visitor)) == ({}, steps)

    released = visitor.release().drawings()
    link = visitor.page.url.removeprefix(visitor.server)
    assert list(query(visitor)) == ["elements"] and history(visitor) == steps + 1
    visitor.page.go_back()
    assert visitor.settle().drawings() == seen[0]
    expect(visitor.page.get_by_role("slider", name="Elements N")).to_have_attribute(
        "aria-valuetext", "40"
    )
    assert visitor.open(link).drawings() == released


def test_a_slow_answer_dims_the_chart_and_never_holds_the_thumb(player):
    page, (x, y) = player.page, player.grip("wait")
    thumb = page.get_by_role("slider", name="Wait Δt 1")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 2000, y)
    expect(page.locator(CHARTS).first).to_have_css("opacity", "0.4")
    page.mouse.move(x + 50, y, steps=10)
    assert thumb.get_attribute("aria-valuetext") == "2"
    player.release()
    assert query(player) == {"wait": "2"}
    expect(page.locator(CHARTS).first).to_have_css("opacity", "1")

    page.evaluate("addEventListener('keydown', event => window.heard = event.key)")
    assert query(player.press("wait", "PageDown")) == {"wait": "2"}
    assert page.evaluate("window.heard") == "PageDown"
    assert query(player.press("wait", "Home")) == {}


def test_points_move_only_where_they_may_and_their_link_puts_them_back(player):
    before, steps = player.drawings(), history(player)
    assert player.drag("dot1", 40, -50, release=False).drawings() != before
    assert query(player.release()) == {"dot1": "1"}  # 200 pixels are 4 units
    assert history(player) == steps + 1
    player.page.evaluate("document.querySelector('.st-key-handles-dot1').style.zoom = 0.8")
    player.settle().drag("via", -2000, 20)
    player.page.evaluate("document.querySelector('.st-key-handles-dot1').style.zoom = 1")
    assert numbers(player, "via") == [0, -1.5]
    player.settle().drag("nodes", 600)
    assert numbers(player, "nodes") == [0.98, 1]
    player.page.get_by_role("slider", name="Dot 2 of 2").press("ArrowDown")
    assert query(player.settle())["dot2"] == "0.9"

    def picture():
        return player.drawings(), [player.grip(name) for name in ("dot1", "dot2", "via", "nodes")]

    released = picture()
    player.open(f"?{urlsplit(player.page.url).query}")
    assert picture() == released


def test_a_curve_is_drawn_by_one_quick_stroke_or_by_keys(player):
    (left, level), (right, _) = player.grip("push"), player.grip("push", 8)
    player.page.mouse.move(left + 1, level + 40)
    player.page.mouse.down()
    player.page.mouse.move(right, level - 40)
    drawn = numbers(player.release(), "push")
    assert drawn[8] > 0.5
    assert drawn == pytest.approx([drawn[8] * (place / 4 - 1) for place in range(9)], abs=0.04)
    player.page.get_by_role("slider", name="Push 1 of 9").press("ArrowRight")
    player.page.keyboard.press("ArrowUp")
    drawn[1] += 0.1
    assert numbers(player.settle(), "push") == pytest.approx(drawn)


def test_a_finger_drags_a_slider_and_a_point(player):
    screen = player.page.context.new_cdp_session(player.page)

    def touch(kind, *points):
        points = [{"x": x, "y": y} for x, y in points]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    for name, dx, dy, wanted in (("dot1", 0, 50, "-1"), ("wait", 50, 0, "2")):
        (x, y), before = player.grip(name), player.drawings()
        touch("touchStart", (x, y))
        for share in (0.5, 1):
            touch("touchMove", (x + share * dx, y + share * dy))
        assert player.settle().drawings() != before and name not in query(player)
        touch("touchEnd")
        assert query(player.settle())[name] == wanted
