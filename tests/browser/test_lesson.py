"""One student's way through a lesson, in a real browser."""

from playwright.sync_api import expect

from lessons.kit import source
from lessons.kit.slides import slides
from tests.browser import room
from ui import address


def test_predict_answer_and_move_on(visitor):
    page = visitor.open("/quadrature").page
    figure = page.locator(".st-key-lesson-figure")
    expect(figure).to_be_in_viewport(ratio=1)

    before = visitor.drawings()
    visitor.click("almost 0.5").click("Show me")
    assert "elements=16" in page.url and visitor.drawings() != before
    assert "The teeth shrink with the mesh" in visitor.text()

    box = page.get_by_label("Answer to exercise 1")
    box.fill("sqrt(3)")
    visitor.click("Check")
    assert "Right." in visitor.text()
    visitor.click("Set up the figure")
    expect(figure).to_be_in_viewport(ratio=1)
    assert page.url.endswith("?points=2")

    visitor.click("Next: The penalty ω")
    expect(page.locator("h1")).to_contain_text("9. The penalty")
    expect(page.locator("h1")).to_be_in_viewport()
    visitor.click("Previous: Quadrature stability")
    expect(box).to_have_value("sqrt(3)")
    assert visitor.faults() == []

    # A new session has only the browser's memory.
    visitor.open("/quadrature")
    expect(box).to_have_value("sqrt(3)")
    expect(page.get_by_role("radio", name="almost 0.5")).to_be_checked()
    visitor.click("Home")
    progress = page.locator('nav.cards [data-progress="quadrature"]')
    expect(progress).to_have_text(f"2 of {1 + len(source.read('quadrature').exercises)}")
    page.get_by_label("Your name").fill("A. Student")
    with page.expect_download() as download:
        page.get_by_text("Download my answers").click()
    handed_in = download.value.path().read_text(encoding="utf-8")
    assert "Name: A. Student" in handed_in and "Prediction: almost 0.5 (not right)" in handed_in
    assert "sqrt(3) (right)" in handed_in
    page.once("dialog", lambda question: question.accept())
    with page.expect_navigation():
        page.get_by_text("Forget them").click()
    assert "pbf-lab/answers/quadrature" not in page.evaluate("Object.keys(localStorage)")


def test_a_clicker_steps_through_the_script_and_on_to_the_next_lesson(visitor):
    steps, onward = (slides(source.read(slug)) for slug in ("quadrature", "penalty"))
    page = visitor.page
    page.set_viewport_size(room.PROJECTOR)
    visitor.open(address.link("quadrature", steps[0].preset | {"present": True})[1:])
    marked = page.locator('nav.script [aria-current="step"]')
    page.get_by_role("slider").first.focus()
    for step in steps[1:3]:
        page.keyboard.press("PageDown")
        expect(marked).to_have_attribute("data-slide", step.name)
        assert source.settings(page.url.partition("?")[2]) == step.preset | {"present": "true"}
        assert room.fit(visitor.settle()) == []
    for _ in steps[3:]:  # faster than the page can follow
        page.keyboard.press("PageDown")
    expect(marked).to_have_attribute("data-slide", steps[-1].name)
    page.keyboard.press("PageDown")
    expect(page.locator('nav[data-clicker="penalty"] [aria-current]')).to_have_attribute(
        "data-slide", onward[0].name
    )
    page.keyboard.press("PageUp")
    expect(page.locator('nav[data-clicker="quadrature"] [aria-current]')).to_have_attribute(
        "data-slide", steps[-1].name
    )
    assert room.fit(visitor.settle()) + visitor.faults() == []


def test_a_lesson_serves_keyboard_screen_reader_and_phone(visitor):
    """`python -m benchmarks.room` checks every view of every lesson."""
    page = visitor.open("/ringing").page
    assert room.axe(visitor) + room.names(visitor) + room.keyboard(visitor) == []
    page.locator('a[href="./glossary?term=singular-arc"]').first.click()
    expect(page.locator("#meaning")).to_contain_text("switching function")
    page.keyboard.press("Escape")
    page.set_viewport_size(room.PHONE)
    assert room.phone(visitor.settle()) == []
