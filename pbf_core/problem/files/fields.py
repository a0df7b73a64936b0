"""Checks on single values, whether they come from a file or from a Python call."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pbf_core.problem import limits
from pbf_core.problem.formulas.spelling import plain
from pbf_core.problem.formulas.tokens import NAME
from pbf_core.problem.messages import check_count, quote
from pbf_core.problem.model import ProblemError
from pbf_core.problem.numeric import number as number
from pbf_core.problem.numeric import numbers_in as numbers_in
from pbf_core.problem.numeric import wrong as wrong
from pbf_core.problem.statement import Guess, Value

_MOST_RESAMPLED = 201  # values of a Series: a guess needs no more


def value(given: Any, label: str) -> Value:
    if isinstance(given, str):
        return given.strip()
    if isinstance(given, list | tuple | Mapping | bool):
        raise wrong(label, given, "a number or a formula in quotes")
    return number(given, label)


def formula(given: Any, label: str) -> str:
    checked = value(given, label)
    return checked if isinstance(checked, str) else repr(checked).removesuffix(".0")


def pair(given: Any, label: str, example: str) -> tuple[Value, Value]:
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise wrong(label, given, f"two values, such as {example} (decimals take a point)")
    return value(given[0], label), value(given[1], label)


def text(given: Any, label: str, limit: int) -> str:
    if not isinstance(given, str):
        raise wrong(label, given, "text in quotes")
    check_count(len(given), limit, f"characters in {label}")
    return given.strip()


def name(given: Any, label: str) -> str:
    word = plain(given).strip() if isinstance(given, str) else ""
    if not NAME.fullmatch(word) or len(word) > limits.NAME_CHARACTERS:
        raise wrong(
            f"Each name in {label}",
            given,
            f"a letter followed by letters, digits or _, in its own quotes, within the limit of "
            f"{limits.NAME_CHARACTERS} characters",
        )
    return word


def names(given: Any, label: str, read: Callable[[Any, str], str] = name) -> tuple[str, ...]:
    given = [given] if isinstance(given, str) else given
    if not isinstance(given, list | tuple):
        raise wrong(label, given, 'a list of names, such as ["x", "v"]')
    return tuple(read(each, label) for each in given)


def name_or_family(given: Any, label: str) -> str:
    """A name, which may have a range or an index: T, T[1..N] or T[i]."""
    if isinstance(given, str) and "[" in given and given.rstrip().endswith("]"):
        word, _, rest = plain(given).partition("[")
        return f"{name(word, label)}[{rest.strip()}"
    return name(given, label)


def guess(given: Any, unknown: str) -> Guess:
    label = f"The guess for {quote(unknown)}"
    if hasattr(given, "to_numpy") and hasattr(given, "index"):
        given = _evenly_spaced(given, label)
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if not isinstance(given, list | tuple):
        return value(given, label)
    if not given:
        raise wrong(label, given, "a number, a formula in t or a list of values")
    check_count(len(given), limits.GUESS_VALUES, f"values in the guess for {quote(unknown)}")
    return tuple(value(each, label) for each in given)


def _evenly_spaced(series: Any, label: str) -> np.ndarray:
    """A pandas Series' values, without gaps. An index of numbers or dates says where each is."""
    if series.ndim != 1:
        raise ProblemError(f"{label} is a whole data frame. Give one of its columns.")
    try:
        values = series.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise ProblemError(f"{label} is a Series that does not hold numbers.") from None
    index, places = np.asarray(series.index.values), np.arange(len(values), dtype=float)
    if index.dtype.kind in "fiumM" and series.index.is_monotonic_increasing and len(set(index)) > 1:
        places = (index - index[0]).astype(float)
    known = ~np.isnan(values)
    if not known.any():
        raise ProblemError(f"{label} is a Series without any value.")
    is_even = np.allclose(places, np.linspace(0, places[-1], len(places)), 0, 1e-9 * places[-1])
    count = min(len(values), _MOST_RESAMPLED) if is_even else _MOST_RESAMPLED
    at = places if is_even and count == len(values) else np.linspace(0, places[-1], count)
    return np.asarray(np.interp(at, places[known], values[known]))
