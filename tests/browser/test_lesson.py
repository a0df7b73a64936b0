"""One student's way through a lesson, in a real browser."""

from playwright.sync_api import expect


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
