"""The values of an axis, as typed: `1, 2, 5`, `1..6`, `0..1:11` or `4 from 1 to 1000 log`."""

import math
import re

import numpy as np

from pbf_core.problem import ProblemError
from pbf_core.problem.formulas.spelling import plain
from pbf_core.problem.messages import quote

MAX_POINTS = 100_000
SYNTAX = 'Write a list such as 1, 2, 5, or a range such as "11 values from 0 to 1" or 0..1:11.'

_DEFAULT_COUNT = 9
_COUNT, _SPACING = "(?P<count>[0-9]{1,9})", "(?P<spacing>log|lin)"
_FORMS = (
    re.compile(rf"(?P<first>[^:]+?)\.{{2,3}}(?P<last>[^:]+)(:{_COUNT})?(: ?{_SPACING})?"),
    re.compile(rf"(({_COUNT} (values? )?)?from )?(?P<first>\S+) to (?P<last>\S+)( {_SPACING})?"),
)
_LONGEST_RANGE = 100  # characters


def read_values(text: str, *, whole: bool = False, log: bool = False) -> list[float]:
    """Numbers and ranges between commas. `log` is the spacing of a range that names none.

    Without a count, a range has every whole number if `whole`, every power of ten (or of two, if
    `whole`) if it is logarithmic, and otherwise nine values.
    """
    values: list[float] = []
    for part in filter(None, (part.strip() for part in plain(text).split(","))):
        words = " ".join(part.lower().split()) if len(part) <= _LONGEST_RANGE else ""
        if match := next(filter(None, (form.fullmatch(words) for form in _FORMS)), None):
            ends = _number(match["first"], part), _number(match["last"], part)
            is_log = match["spacing"] == "log" if match["spacing"] else log
            values += _spaced(ends, int(match["count"]) if match["count"] else None, is_log, whole)
        else:
            values.append(_number(part, part))
        if len(values) > MAX_POINTS:
            raise ProblemError(f"An axis can have at most {MAX_POINTS:,} values.")
    if not values:
        raise ProblemError(f"No values are given. {SYNTAX}")
    return values


def _number(word: str, part: str) -> float:
    try:
        if abs(value := float(word)) <= 1e300:
            return value
    except ValueError:
        pass
    raise ProblemError(f"{quote(part)} is not a number or a range. {SYNTAX}")


def _spaced(ends: tuple[float, float], count: int | None, log: bool, whole: bool) -> list[float]:
    first, last = ends
    if log and not (min(ends) > 0 or max(ends) < 0):
        raise ProblemError(f"A logarithmic range cannot reach zero, as {first:g}..{last:g} does.")
    if count is None and log:
        factors = abs(math.log(abs(last)) - math.log(abs(first))) / math.log(2 if whole else 10)
        count = max(round(factors), 1) + 1
    elif count is None:
        count = max(round(min(abs(last - first), 1e9)), 1) + 1 if whole else _DEFAULT_COUNT
    if not 2 <= count <= MAX_POINTS:
        raise ProblemError(f"A range needs a count of 2 to {MAX_POINTS:,} values, not {count:,}.")
    inner = (np.geomspace if log else np.linspace)(first, last, count)[1:-1]
    # Rounding errors would show in labels: 0.30000000000000004, or 1e-17 for zero.
    noise = 0.0 if log else 1e-14 * max(abs(first), abs(last))
    tidy = [float(f"{value:.14g}") if abs(value) > noise else 0.0 for value in inner]
    return list(dict.fromkeys([first, *(map(round, tidy) if whole else tidy), last]))
