"""One server for each test process."""

import pytest

from tests.browser import driving


@pytest.fixture(scope="session")
def server(browser):
    with driving.serving() as address:
        yield address


@pytest.fixture(scope="session")
def context(browser):
    """Shared, so that the browser loads and compiles the app's scripts only once."""
    return browser.new_context(viewport={"width": 1366, "height": 768})


@pytest.fixture
def visitor(context, server):
    """A new tab, and so a new session of the app."""
    page = context.new_page()
    yield driving.Visitor(page, server)
    page.close()
