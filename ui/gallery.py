"""The gallery's cards. They are one HTML element, which the browser lays out at once."""

from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from html import escape
from pathlib import Path

from pbf_core import catalog, gallery
from ui import address

STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")


def cards(entries: Sequence[catalog.Entry], presenting: bool) -> str:
    items = "".join(_card(entry.name, presenting) for entry in entries)
    return f'<ul class="gallery" aria-label="Problems">{items}</ul>'


@cache
def _card(name: str, presenting: bool) -> str:
    entry = catalog.entry(name)
    href = address.link("explorer", {"problem": name, address.PRESENT: presenting or None})
    picture = b64encode(gallery.path(name).read_bytes()).decode()
    tags = [catalog.FIELDS[entry.field], *(catalog.TOPICS[topic].label for topic in entry.topics)]
    words = (
        f"<span>{escape(entry.summary)}</span><span><i>It teaches:</i> {escape(entry.teaches)}"
        f"</span><small>{escape(' · '.join(tags))}</small>"
    )
    return (
        f'<li><a href="{escape(href)}"><img alt="" width="{gallery.WIDTH}" '
        f'height="{gallery.HEIGHT}" src="data:image/svg+xml;base64,{picture}">'
        f"<b>{escape(entry.title)}</b>{'' if presenting else words}</a></li>"
    )
