"""A chart that follows a slider ends up as it would have been drawn afresh."""

from tests.browser.driving import CHARTS

LEGEND = f"{CHARTS} .role-legend-label text"


def legend(visitor):
    """Each label with its place."""
    return visitor.page.locator(LEGEND).evaluate_all(
        "labels => labels.map(label => [label.textContent, label.getBoundingClientRect().x])"
    )


def test_a_label_grows_and_shrinks_without_a_new_chart(visitor):
    before = legend(visitor.open("/explorer"))
    drawing = visitor.page.locator(f"{CHARTS} svg.marks").first.element_handle()

    grown = legend(visitor.press("elements", "Home"))
    assert [words for words, _ in grown[:2]] == ["Exact", "PBF (inaccurate)"]
    # Beside the scene the legend is narrow, so the next label makes room by starting a new row.
    assert grown[2][1] == grown[0][1] < before[2][1]

    visitor.page.go_back()
    assert legend(visitor.settle()) == before
    assert drawing.evaluate("svg => svg.isConnected")
    assert visitor.faults() == []
