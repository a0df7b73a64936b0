"""The list of pages in the sidebar, and the links at the foot of a lesson.

Each is one HTML element. The browser renders every element again whenever a slider moves, and a
`st.page_link` for each page would make each move a quarter slower.
"""

from functools import cache
from html import escape
from pathlib import Path

from ui import address, registry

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

    lessons = (item(page, f"<span>{n}</span>") for n, page in enumerate(registry.LESSONS, start=1))
    return (
        f'<nav class="pages" aria-label="Pages">{item(registry.HOME)}'
        f"<p>Course</p>{''.join(lessons)}"
        f"<p>Laboratory</p>{''.join(map(item, registry.TOOLS))}"
        f"</nav><script>{_SCRIPT}</script>"
    )


@cache
def neighbours(number: int, presenting: bool) -> str:
    """The links onward from the lesson with this number. The sidebar's script follows them."""
    route = (registry.HOME, *registry.LESSONS, registry.find("explorer"))
    previous, following = route[number - 1], route[number + 1]
    return (
        '<nav class="pages neighbours" aria-label="Lessons">'
        + _link(previous.url, _icon("arrow_back"), f"Previous: {previous.title}", presenting)
        + _link("glossary", _icon("function"), "Glossary", presenting)
        + _link(following.url, _icon("arrow_forward"), f"Next: {following.title}", presenting)
        + "</nav>"
    )
