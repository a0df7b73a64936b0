"""Reads what a lesson says beside its figure."""

from tests.app.running import open_page


def caption(slug, **settings):
    """All the page's Markdown, on one line."""
    app = open_page(slug, **settings)
    assert not app.exception
    return " ".join(" ".join(each.value for each in app.markdown).split())


def score(slug, **settings):
    """The words on the gauge that scores what the reader did by hand."""
    (gauge,) = open_page(slug, **settings).get("progress")
    return gauge.proto.text
