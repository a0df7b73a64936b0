"""The list of pages in the sidebar, and the links at the foot of a lesson.

Each is one HTML element. The browser renders every element again whenever a slider moves, and a
`st.page_link` for each page would make each move a quarter slower.
"""

from functools import cache
from html import escape
from pathlib import Path

from ui import address, registry

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


@cache
def navigation(current: str, presenting: bool) -> str:
    def item(page: registry.Page, sign: str) -> str:
        if page not in registry.pages():
            return ""
        href = address.link(page.url, {address.PRESENT: presenting or None})
        here = ' aria-current="page"' if page.url == current else ""
        return f'<a href="{href}"{here}>{sign}{escape(page.title)}</a>'

    def with_icon(page: registry.Page) -> str:
        return item(page, f'<span class="icon" aria-hidden="true" data-icon="{page.icon}"></span>')

    lessons = (item(page, f"<span>{n}</span>") for n, page in enumerate(registry.LESSONS, start=1))
    return (
        f'<nav class="pages" aria-label="Pages">{with_icon(registry.HOME)}'
        f"<p>Course</p>{''.join(lessons)}"
        f"<p>Laboratory</p>{''.join(map(with_icon, registry.TOOLS))}"
        f"</nav><script>{_SCRIPT}</script>"
    )


@cache
def neighbours(number: int, presenting: bool) -> str:
    """The links onward from the lesson with this number. The sidebar's script follows them."""
    route = (registry.HOME, *registry.LESSONS, registry.find("explorer"))
    previous, following = route[number - 1], route[number + 1]

    def item(url: str, label: str, icon: str) -> str:
        href = address.link(url, {address.PRESENT: presenting or None})
        sign = f'<span class="icon" aria-hidden="true" data-icon="{icon}"></span>'
        return f'<a href="{href}">{sign}{escape(label)}</a>'

    return (
        '<nav class="pages neighbours" aria-label="Lessons">'
        + item(previous.url, f"Previous: {previous.title}", "arrow_back")
        + item("glossary", "Glossary", "function")
        + item(following.url, f"Next: {following.title}", "arrow_forward")
        + "</nav>"
    )
