"""A student's way from the blackboard to a sweep, and back out as files."""

from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pbf_core as pbf
from pbf_core.sharing import links

TITLE = "**Landing** <img src=x> [a](b) $x$ :red[c]"
HOMEWORK = f"""\
title = "{TITLE}"
states = ["h", "v"]
controls = ["u"]
time = [0, 5]
minimise = "integral(0.5u²)"
subject_to = ["h’ = v", "v’ = −g + u", "h(0) = 10", "v(0) = −2", "h(5) = 0", "v(5) = 0"]
[constants]
g = 1.5
"""
MENDED = HOMEWORK.replace("0.5u", "0.5*u")


def download(visitor, label):
    with visitor.page.expect_download() as started:
        visitor.page.get_by_text(label, exact=True).click()
    return started.value.suggested_filename, Path(started.value.path())


def test_from_the_blackboard_to_a_chart_and_a_saved_file(visitor):
    page = visitor.open("/workbench").page
    page.locator("textarea").fill(HOMEWORK)
    assert "Write 0.5*u" in visitor.click("Solve").text()
    page.locator("textarea").fill(MENDED)
    page.locator("textarea").press("Control+Enter")
    visitor.settle().click("Glossary").click("Workbench")
    assert page.locator("textarea").input_value() == MENDED
    assert TITLE in visitor.text().replace("\u2060", "").replace(MENDED, "")
    assert visitor.drawn_charts() > 0 and visitor.faults() == []

    visitor.click("Download or share")
    assert ElementTree.parse(download(visitor, "Chart (SVG)")[1]).getroot().tag.endswith("svg")
    assert download(visitor, "Chart (PNG)")[1].read_bytes().startswith(b"\x89PNG")
    name, saved = download(visitor, "Saved result, to reopen (JSON)")
    assert name == "landing_img_src_x_a_b_x_red_c_result.json"
    assert pbf.open_result(saved).problem == pbf.loads(MENDED)


def test_the_longest_link_opens(visitor):
    text = f"# {Random(0).randbytes(3600).hex()}\n{MENDED}"
    token = links.pack(text)
    assert len(token) > 0.97 * links.LINK_CHARACTERS
    visitor.open(f"/workbench?text={token}&auto=false&elements=4")
    assert visitor.page.locator("textarea").input_value() == text


def test_one_click_leads_from_the_explorer_to_editing_the_same_view(visitor):
    visitor.open("/explorer?problem=bryson_denham&elements=10&c.l=0.2&methods=pbf,lgr&view=phase")
    before = visitor.drawings()
    visitor.click("Edit this problem")
    assert '"x <= l"' in visitor.page.locator("textarea").input_value()
    assert visitor.drawings() == before and visitor.faults() == []


def test_a_sweep_stops_with_its_points_and_a_cell_opens_and_leads_back(visitor):
    page = visitor.page
    page.goto(f"{visitor.server}/study?values=0.06..0.3:20&vary2=elements&values2=281..300")
    page.get_by_text(" solved", exact=False).and_(page.get_by_text("Solving")).wait_for()
    page.locator(".st-key-stop button").click()
    page.get_by_text("Stopped.").wait_for()
    assert "Kept 0 " not in visitor.settle().text() and visitor.faults() == []

    cell = page.locator(".st-key-heat .mark-rect.role-mark path").nth(21)
    cell.click()
    page.wait_for_url("**/explorer*")
    assert "elements=282" in page.url and "c.l=0.0726" in page.url
    visitor.settle().page.go_back()
    page.wait_for_url("**/study*vary2=elements*")
    assert "Stopped." in visitor.settle().text()
