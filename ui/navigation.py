"""The list of pages in the sidebar, and the links at the foot of a lesson.

Each is one HTML element. The browser renders every element again whenever a slider moves, and a
`st.page_link` for each page would make each move a quarter slower.
"""

from functools import cache
from html import escape
from pathlib import Path

from ui import address, registry
from ui.course import PARTS

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def _icon(name: str | None) -> str:
    return f'<span class="icon" aria-hidden="true" data-icon="{name}"></span>'


def _link(url: str, sign: str, label: str, presenting: bool, is_current: bool = False) -> str:
    href = address.link(url, {address.PRESENT: presenting or None})
    here = ' aria-current="page"' if is_current else ""
    return f'<a href="{href}"{here}>{sign}{escape(label)}</a>'


@cache
def navigation(current: str, presenting: bool) -> str:
    def item(page: registry.Page, sign: str = "") -> str:
        sign = sign or _icon(page.icon)
        return _link(page.url, sign, page.title, presenting, page.url == current)

    lessons = (
        f"<p>{escape(part)}</p>"
        + "".join(item(registry.find(e.slug), f"<span>{e.number}</span>") for e in entries)
        for part, entries in PARTS.items()
    )
    return (
        f'<nav class="pages" aria-label="Pages">{item(registry.HOME)}'
        f"{''.join(lessons)}"
        f"<p>Laboratory</p>{''.join(map(item, registry.TOOLS))}"
        f"</nav><script>{_SCRIPT}</script>"
    )


@cache
def neighbours(url: str, presenting: bool) -> str:
    """The links onward from the lesson with this URL. The sidebar's script follows them."""
    route = (registry.HOME, *registry.LESSONS, registry.find("explorer"))
    place = route.index(registry.find(url))
    previous, following = route[place - 1], route[place + 1]
    return (
        '<nav class="pages neighbours" aria-label="Lessons">'
        + _link(previous.url, _icon("arrow_back"), f"Previous: {previous.title}", presenting)
        + _link("glossary", _icon("function"), "Glossary", presenting)
        + _link(following.url, _icon("arrow_forward"), f"Next: {following.title}", presenting)
        + "</nav>"
    )
