"""What only a browser can show: the films play, and the map answers a click."""

from playwright.sync_api import expect


def test_the_pendulum_plays_pauses_and_scrubs_without_the_server(visitor, request):
    page = visitor.open("/high_index").page
    scrubber = page.get_by_role("slider", name="Time")
    expect(scrubber).to_have_attribute("aria-valuetext", "t = 0.40 s")
    opening = visitor.settle().drawings()
    page.context.set_offline(True)
    request.addfinalizer(lambda: page.context.set_offline(False))

    scrubber.press("End")
    at_rest = visitor.settle().drawings()
    scrubber.press("Home")
    expect(scrubber).to_have_attribute("aria-valuetext", "t = 0.00 s")
    released = visitor.settle().drawings()
    assert all(now != before for now, before in zip(released, opening, strict=True))

    page.get_by_role("button", name="Play").press("Enter")
    expect(scrubber).to_have_attribute("aria-valuetext", "t = 3.00 s")
    assert visitor.settle().drawings() == at_rest != released

    # Both clicks in one go, so that no slow machine lets the film end between them.
    play = page.get_by_role("button", name="Play")
    assert play.evaluate("b => [0, 1].map(() => (b.click(), b.textContent))") == ["Pause", "Play"]
    visitor.settle()
    expect(scrubber).to_have_attribute("aria-valuetext", "t = 0.00 s")
    assert visitor.faults() == []


def test_the_iterations_scrub_also_after_a_new_solve(visitor):
    visitor.open("/optimiser").press("omega")
    before = visitor.drawings()
    visitor.page.get_by_role("slider", name="Iteration").press("ArrowRight")
    after = visitor.settle().drawings()
    assert all(now != earlier for now, earlier in zip(after, before, strict=True))
    expect(visitor.page.get_by_text("Iteration 5: F =")).to_be_visible()


def test_a_click_on_the_map_opens_that_cell(visitor):
    page = visitor.open("/penalty?view=map").page
    page.locator("svg text", has_text="cheats").first.click(force=True)
    page.wait_for_url("**omega=*")
    assert "Regime cheats" in visitor.settle().text()
