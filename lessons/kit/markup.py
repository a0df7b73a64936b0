"""What a lesson's words add to Markdown: computed values, conditions, and links by name."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from lessons.kit import glossary
from ui import labels, text
from ui.course import COURSE, LISTED

VALUE = re.compile(r"\{\{(?!else\}|end\})([A-Za-z_]\w*)(?::(\d+))?\}\}")
LINK = re.compile(r"\[\[(?:([^\[\]|]+)\|)?([A-Za-z][^\[\]|]*)\]\]")
LESSON = "lesson:"
_NO_IF = r"((?:(?!\{\{if ).)*?)"
_INNERMOST_IF = re.compile(
    rf"\{{\{{if (not )?(\w+)\}}\}}{_NO_IF}(?:\{{\{{else\}}\}}{_NO_IF})?\{{\{{end\}}\}}", re.DOTALL
)


def fill(markdown: str, look_up: Callable[[str], Any]) -> str:
    """Plain Markdown. `look_up` gives the value of each name in double braces."""

    def branch(match: re.Match[str]) -> str:
        return match[3] if bool(look_up(match[2])) != bool(match[1]) else match[4] or ""

    def written(match: re.Match[str]) -> str:
        value = look_up(match[1])
        if isinstance(value, str | int):
            return str(value)
        return text.number(value, int(match[2] or 2))

    found = 1
    while found:
        markdown, found = _INNERMOST_IF.subn(branch, markdown)
    return VALUE.sub(written, LINK.sub(lambda match: _link(match[1], match[2]), markdown))


@cache
def _link(words: str | None, target: str) -> str:
    """A name that is not known stays as plain words here, and fails the lessons' tests."""
    if not target.startswith(LESSON):
        term = glossary.find(target)
        if term is None:
            return words or target
        meaning = text.plain(f"{term.title}: {labels.words(term.means)}").replace("\u2060", "")
        return f'[{words or target}](./glossary?term={term.key} "{meaning}")'
    address = target.removeprefix(LESSON)
    entry = LISTED.get(address.partition("?")[0])
    words = words or f"*{entry.title if entry else address}*"
    return f"[{words}](./{address})" if entry in COURSE else words
