"""The parts of an error message: the quoted line and the suggested fix."""

import difflib
from collections.abc import Iterable

from pbf_core.problem.model import ProblemError

_QUOTED_CHARACTERS = 160


class LineError(ProblemError):
    """An error in one formula, which a file reader can then find the line number of."""

    formula = ""


def quote(text: str, around: int = 0) -> str:
    """The text in quotes, on one line, cut down to the part around a position if it is long."""
    first = max(0, min(around - _QUOTED_CHARACTERS // 2, len(text) - _QUOTED_CHARACTERS))
    last = first + _QUOTED_CHARACTERS
    shown = "".join(
        " " if letter.isspace() else letter if letter.isprintable() else ascii(letter)[1:-1]
        for letter in text[first:last]
    )
    return f'"{"…" * (first > 0)}{shown}{"…" * (last < len(text))}"'


def in_line(line: str, complaint: str, around: int = 0) -> LineError:
    error = LineError(f"In {quote(line, around)}: {complaint}")
    error.formula = line
    return error


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence with a leading space that offers the nearest choice, or nothing."""
    lowered = {choice.lower(): choice for choice in choices if choice != word}
    nearest = difflib.get_close_matches(word.lower()[:100], lowered, n=1, cutoff=0.6)
    return f' Did you mean "{lowered[nearest[0]]}"?' if nearest else ""


def listing(names: Iterable[str], most: int = 12) -> str:
    names = list(names)
    return ", ".join(names[:most]) + (", …" if len(names) > most else "") or "none"


def check_count(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise ProblemError(f"Too many {things}: there are {count:,} and the limit is {limit:,}.")
