"""Each page survives every slider at both of its ends."""

import pytest

from tests.app.running import move_to_end, open_page
from ui import hosting, registry

URLS = [page.url for page in registry.pages()]


def test_every_script_in_pages_is_registered():
    scripts = {path.stem for path in (registry.ROOT / "pages").glob("*.py")}
    assert scripts == set(URLS) - {""}


@pytest.mark.parametrize("url", URLS, ids=[url or "home" for url in URLS])
def test_every_slider_at_both_ends(url, monkeypatch):
    monkeypatch.setattr(hosting, "SWEEP_SECONDS", 0.2)  # start each sweep, but do not sit it out
    app = open_page(url)
    assert not app.exception
    kinds = ("slider", "select_slider")
    sliders = [(kind, each.key) for kind in kinds for each in app.get(kind) if not each.disabled]
    for kind, key in sliders:
        for end in (0, 1):
            move_to_end(app, [each for each in app.get(kind) if each.key == key], end)
            assert not app.exception, (key, end)
            assert not [note for note in app.warning if "The link has" in note.value], (key, end)
        app.query_params.clear()
        app.run()
