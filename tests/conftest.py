"""One Chromium for each test process: Playwright allows no second one beside it."""

import pytest

from tests.browser import driving


@pytest.fixture(scope="session")
def browser():
    driving.require_chromium()
    with driving.chromium() as browser:
        yield browser
