"""The list of pages in the sidebar, and the links at the foot of a lesson.

Each is one HTML element. The browser renders every element again whenever a slider moves, and a
`st.page_link` for each page would make each move a quarter slower.
"""

from functools import cache
from html import escape
from itertools import pairwise

from ui import address, registry
from ui.course import PARTS, SHORT_WAY


def icon(name: str | None) -> str:
    return f'<span class="icon" aria-hidden="true" data-icon="{name}"></span>'


def progress(slug: str) -> str:
    """The place where the browser writes how much of a lesson the student has answered."""
    return f'<small data-progress="{slug}"></small>'


def link(url: str, html: str, presenting: bool, attributes: str = "") -> str:
    href = address.link(url, {address.PRESENT: presenting or None})
    return f'<a href="{href}" {attributes}>{html}</a>'


@cache
def navigation(current: str, presenting: bool) -> str:
    def item(page: registry.Page, sign: str = "", after: str = "") -> str:
        # Only the current page is a Tab stop, or the first control would be the thirtieth.
        here = 'aria-current="page"' if page.url == current else 'tabindex="-1"'
        html = (sign or icon(page.icon)) + escape(page.title) + after
        return link(page.url, html, presenting, here)

    lessons = (
        f"<p>{escape(part)}</p>"
        + "".join(
            item(registry.find(entry.slug), f"<span>{entry.number}</span>", progress(entry.slug))
            for entry in entries
        )
        for part, entries in PARTS.items()
    )
    return (
        '<nav class="pages" aria-label="Pages. The arrow keys move between them.">'
        f"{item(registry.HOME)}{''.join(lessons)}"
        f"<p>Laboratory</p>{''.join(map(item, registry.TOOLS))}</nav>"
    )


def before_and_after(url: str) -> tuple[registry.Page, registry.Page]:
    """A lesson's neighbours. The course starts at the home page and ends in the Explorer."""
    route = (registry.HOME, *registry.LESSONS, registry.find("explorer"))
    place = route.index(registry.find(url))
    return route[place - 1], route[place + 1]


@cache
def neighbours(url: str) -> str:
    """The links onward from a lesson."""
    previous, following = before_and_after(url)
    short = ""
    if onward := dict(pairwise(SHORT_WAY)).get(url):
        words = f"Here for PBF? Go on to: {escape(registry.find(onward).title)}"
        short = link(onward, icon("fast_forward") + words, False, 'class="short"')
    return (
        '<nav class="pages neighbours" aria-label="Lessons">'
        + link(previous.url, f"{icon('arrow_back')}Previous: {escape(previous.title)}", False)
        + link("glossary", f"{icon('function')}Glossary", False)
        + link(following.url, f"{icon('arrow_forward')}Next: {escape(following.title)}", False)
        + f"{short}</nav>"
    )
