"""Only a browser shows a broken formula or a chart that draws nothing."""

import pytest

from tests.browser.driving import Visitor
from ui import registry

MAY_HAVE_NO_CHART = {"gallery", "glossary"}


@pytest.fixture(scope="module")
def tourist(context, server):
    """One tab that follows the navigation from page to page, as a student does."""
    page = context.new_page()
    yield Visitor(page, server).open("/explorer")
    page.close()


@pytest.mark.parametrize("page", registry.pages(), ids=lambda page: page.url or "home")
def test_the_page_draws_its_charts_without_a_fault(tourist, page):
    tourist.page.locator("nav.pages a").nth(registry.pages().index(page)).click()
    tourist.page.wait_for_url(f"{tourist.server}/{page.url}")
    tourist.page.locator("nav.pages a[aria-current]", has_text=page.title).wait_for()
    tourist.settle()
    assert tourist.faults() == []
    assert tourist.drawn_charts() > 0 or page.url in MAY_HAVE_NO_CHART
