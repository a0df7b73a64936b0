import sys

import pytest

from tests.browser import driving

MAIN = sys.modules["__main__"]


@pytest.fixture(scope="session")
def browser():
    """One Chromium for each test process: Playwright allows no second one beside it."""
    driving.require_chromium()
    with driving.chromium() as browser:
        yield browser


@pytest.fixture(autouse=True)
def own_main_module():
    """Running a page makes it `__main__`, which a later test's spawned process would run again."""
    sys.modules["__main__"] = MAIN
