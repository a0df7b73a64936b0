"""The terms in lessons/glossary.toml, and where a text uses them."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Term:
    name: str
    topic: str
    means: str
    lesson: str = ""
    symbol: str = ""
    also: Sequence[str] = ()

    @property
    def key(self) -> str:
        """Its name in a URL."""
        return re.sub(r"\W+", "-", self.name.lower())

    @property
    def title(self) -> str:
        return self.name[0].upper() + self.name[1:]

    @property
    def pattern(self) -> re.Pattern[str]:
        """Matches any of its names, or their plurals, even across a line break."""
        names = (r"\s+".join(map(re.escape, name.split())) for name in (self.name, *self.also))
        return re.compile(rf"\b(?:{'|'.join(names)})(?:e?s)?\b", re.IGNORECASE)


def _read() -> tuple[Term, ...]:
    path = Path(__file__).parents[1] / "glossary.toml"
    topics = tomllib.loads(path.read_text(encoding="utf-8"))
    return tuple(
        Term(name, topic, **about) for topic in topics for name, about in topics[topic].items()
    )


TERMS = _read()
_PATTERNS = [(term.pattern, term) for term in TERMS]


def find(name: str) -> Term | None:
    """The term with this name, key or other spelling."""
    return next(
        (term for pattern, term in _PATTERNS if name == term.key or pattern.fullmatch(name)), None
    )
