"""The Explorer and the frame, as a visitor uses them."""

from tests.browser.driving import CHARTS


def test_a_slider_redraws_the_charts_and_its_link_reopens_them(visitor):
    before = visitor.open("/explorer").drawings()
    after = visitor.press("elements").drawings()
    assert len(after) == 4
    assert all(old != new for old, new in zip(before, after, strict=True))
    assert visitor.click("Explorer").page.url.endswith("/explorer?elements=45")

    visitor.page.go_back()
    assert visitor.settle().drawings() == before
    assert visitor.open("/explorer?elements=45").drawings() == after
    assert visitor.faults() == []


def test_every_view_draws_two_methods(visitor):
    visitor.open("/explorer?methods=pbf,lgr&elements=10&degree=3")
    for view in ("Side by side", "Phase plot", "Equations", "Bounds", "Simulation", "Costates"):
        assert visitor.click(view).drawn_charts() > 0, view
        assert visitor.faults() == [], view


def test_a_long_solve_shows_progress_and_gives_way_to_the_next(visitor):
    page = visitor.page
    page.goto(f"{visitor.server}/explorer?problem=reorientation&auto=false&elements=2000")
    page.get_by_text("Solving: iteration").wait_for()
    page.locator(".st-key-elements :is([role=slider], input)").press("Home")
    page.locator(CHARTS).first.wait_for()
    assert "elements=1" in visitor.settle().page.url
    assert page.get_by_text("Solving:").count() == 0


def test_presentation_mode_enlarges_hides_prose_and_survives_navigation(visitor):
    size = "parseFloat(getComputedStyle(document.documentElement).fontSize)"
    assert "The optimum is" in visitor.open("/explorer").text()
    normal = visitor.page.evaluate(size)
    assert "The optimum is" not in visitor.click("Presentation mode").text()
    visitor.page.get_by_test_id("stExpandSidebarButton").click()
    visitor.click("Home")
    assert visitor.page.url.endswith("/?present=true")
    assert visitor.page.evaluate(size) > 1.25 * normal


def test_on_a_phone_a_chart_is_in_the_first_screen_and_nothing_overflows(visitor):
    visitor.page.set_viewport_size({"width": 390, "height": 844})
    visitor.open("/explorer")
    chart = visitor.page.locator(CHARTS).first.bounding_box()
    assert chart["y"] + chart["height"] < 844
    main = visitor.page.locator('[data-testid="stMain"]')
    assert main.evaluate("main => main.scrollWidth <= main.clientWidth")


def test_a_bad_link_is_quoted_as_plain_text(visitor):
    written = "$x$ **b** :red[c] www.a.test :+1:"
    visitor.open("/explorer?degree=" + written.replace("+", "%2B"))
    note = visitor.page.locator(".st-key-link-notes")
    assert written in note.inner_text().replace("\u2060", "")
    assert note.locator("a, .katex, strong").count() == 0
