"""Scenes play in the browser, move the charts' cursor, and let the problem be dragged."""

from urllib.parse import parse_qs, urlencode, urlparse

import pytest
from playwright.sync_api import expect

from pbf_core.sharing import links

EVERYTHING = """
states = ["x"]
time = [0, 1]
minimize = "0"
subject_to = ["x' = 1", "x(0) = 0"]
[scene]
seconds = 0.5
water = { at = -1 }
hill = { shape = "curve", at = ["t", "sin(t) - 1"], over = [0, 6], fill = true }
car = { at = ["x", 0], trail = true, label = "<b>bold</b>" }
spring = { from = [-1, 0.2], to = "car" }
damper = { from = [-1, 0.5], by = ["1 + x", 0] }
chain = { at = ["2 + x", "x^2"] }
rocket = { at = [4, "x"], thrust = "x" }
tank = { at = [5, 0], level = "x" }
satellite = { at = [1, 2], attitude = ["x", "x", 0] }
glider = { at = [3, 0, 2], attitude = [0, 0, "x"] }
arrow = { at = "car", vector = ["x - 0.5", 0] }
gauge = { value = "x" }
"""
CURSORS = """lines => lines.map(line => {
  const [first, last, width] = line.ariaLabel.split(' ').slice(2).map(Number);
  return first + (last - first) * parseFloat(getComputedStyle(line).translate) / width;
})"""


def opened(visitor, query):
    visitor.page.emulate_media(reduced_motion="reduce")
    page = visitor.open(f"/explorer?{query}").page
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    return page


def picture(page):
    return page.locator("svg.picture").inner_html()


def constants(page):
    query = parse_qs(urlparse(page.url).query)
    return {name[2:]: float(values[0]) for name, values in query.items() if name[:2] == "c."}


def test_a_scene_plays_and_scrubs_without_the_server(visitor, request):
    page = opened(visitor, "problem=cart_pole&methods=trapezoidal&elements=10")
    scrubber = page.get_by_role("slider", name="Time")
    expect(scrubber).to_have_attribute("aria-valuetext", "t = 1.43 s")  # the still: no autoplay
    expect(page.locator(".legend")).to_contain_text("Real system under Trapezoidal’s control")
    page.context.set_offline(True)
    request.addfinalizer(lambda: page.context.set_offline(False))
    cursors = page.locator('[aria-label^="Time cursor"]')
    assert cursors.evaluate_all(CURSORS) == pytest.approx([1.44] * 6, abs=0.01)

    scrubber.press("End")
    at_the_end = picture(page)
    scrubber.press("PageDown")
    assert picture(page) != at_the_end
    page.get_by_role("button", name="Play").press("Enter")
    expect(scrubber).to_have_attribute("aria-valuetext", "t = 2.00 s")
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    assert picture(page) == at_the_end
    assert cursors.evaluate_all(CURSORS) == pytest.approx([2] * 6, abs=0.01)
    assert visitor.faults() == []


def test_a_dragged_obstacle_moves_the_path_and_ends_on_its_link(visitor):
    page = opened(visitor, "problem=obstacle_above&elements=10")
    route = page.locator("svg.picture polyline").first
    before, steps = route.get_attribute("points"), page.evaluate("history.length")
    unit = page.locator("svg.picture").bounding_box()["width"] / 24.5
    page.get_by_role("slider", name="The island:").hover()
    box = page.get_by_role("slider", name="The island:").bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 22 - 2 * unit, box["y"] + 22 - 1.5 * unit, steps=4)
    expect(route).not_to_have_attribute("points", before)
    assert constants(page) == {}
    visitor.release()
    assert constants(page) == pytest.approx({"xc": -2, "yc": 9.5}, abs=0.1)
    assert page.evaluate("history.length") == steps + 1

    page.get_by_role("slider", name="The island's radius").press("ArrowRight")
    page.wait_for_url("**c.R=3.5*")
    dragged = picture(visitor.settle().page)
    page.reload()
    assert picture(visitor.settle().page) == dragged
    assert visitor.faults() == []


def test_every_kind_of_part_plays_by_itself_and_text_stays_text(visitor):
    page = visitor.open(f"/workbench?{urlencode({'text': links.pack(EVERYTHING)})}").page
    scrubber = page.get_by_role("slider", name="Time")
    expect(scrubber).to_have_attribute("aria-valuetext", "t = 1.00")
    at_the_end = picture(page)
    scrubber.press("Home")
    assert picture(page) != at_the_end and "NaN" not in at_the_end
    expect(page.locator("svg.picture text", has_text="<b>bold</b>")).to_be_visible()
    assert visitor.faults() == []
