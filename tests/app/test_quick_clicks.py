"""The click that leaves a text field follows the text within milliseconds, and must not undo it."""

import re

import pytest

from pbf_core.sharing import links
from tests.app.running import click, open_page, query, unopened_page
from tests.studies.support import RAMP
from ui import registry

OWN = {"text": links.pack(RAMP), "auto": False, "elements": 4, "degree": 2}
# By page: the kind and key of its field, a new text, and a button that moves no control.
FIELDS = {
    "workbench": ("text_area", "editor", f"{RAMP}# mine", "Pin to compare"),
    "study": ("text_input", "values", "1, 2", "Pin this run"),
}


def field(app, url):
    kind, key, *_ = FIELDS[url]
    return getattr(app, kind)(key=key)


def assert_kept(app, url):
    assert not app.exception
    assert field(app, url).value == field(open_page(url, **query(app)), url).value == FIELDS[url][2]


@pytest.mark.parametrize(
    ("url", "label"),
    [("workbench", label) for label in ("Solve", "Pin to compare", "Reset the sliders")]
    + [("study", "Pin this run")],
)
def test_a_click_that_carries_the_old_url(url, label):
    app = open_page(url, **OWN)
    old = query(app)
    field(app, url).set_value(FIELDS[url][2]).run()
    app.query_params = old
    assert_kept(click(app, label), url)


@pytest.mark.parametrize("url", FIELDS)
def test_a_click_that_ends_the_run_before_the_text_is_applied(url):
    app = open_page(url, **OWN)
    _, key, written, label = FIELDS[url]
    app.session_state[key] = written  # taken in, so that no callback is due any more
    assert_kept(click(app, label), url)


@pytest.mark.parametrize("url", FIELDS)
def test_a_text_that_opens_a_new_session(url):
    old = open_page(url, **OWN)
    field(old, url).set_value(FIELDS[url][2])
    assert_kept(unopened_page(url, **OWN)._run(old._tree.get_widget_states()), url)


def test_every_button_is_one_that_catches_up_with_the_url():
    root = registry.ROOT
    scripts = [root / "app.py"]
    scripts += [s for folder in ("pages", "lessons", "ui") for s in (root / folder).rglob("*.py")]
    bare = [s.name for s in scripts if re.search(r"(?<!controls)\.button\(", s.read_text("utf-8"))]
    assert bare == ["controls.py"]
