"""Checks on single values, whether they come from a file or from a Python call."""

import numbers
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem import limits
from pbf_core.problem.formulas.spelling import plain
from pbf_core.problem.formulas.tokens import NAME
from pbf_core.problem.messages import check_count, quote
from pbf_core.problem.model import ProblemError

# A number, or a formula.
Value = float | str
Guess = Value | tuple[Value, ...]


def wrong(label: str, given: Any, wanted: str) -> ProblemError:
    huge = isinstance(given, int) and given.bit_length() > 1000
    shown = "a huge number" if huge else quote(_shown(given))
    return ProblemError(f"{label} must be {wanted}, but it is {shown}.")


def _shown(given: Any) -> str:
    try:
        return str(given)
    except ValueError:  # A list that holds an integer of thousands of digits.
        return "…"


def number(given: Any, label: str) -> float:
    if isinstance(given, np.ndarray | np.generic) and given.ndim == 0:
        given = given.item()  # In single precision the limit itself would be infinite.
    if isinstance(given, bool) or not isinstance(given, numbers.Real):
        raise wrong(label, given, "a number")
    if not abs(given) <= limits.MAGNITUDE:  # type: ignore[operator]
        raise wrong(label, given, f"a finite number within the limit of ±{limits.MAGNITUDE:g}")
    return float(given)


def numbers_in(given: Any, label: str, limit: int, may_miss: bool = False) -> Floats:
    """A list, array or column as an array that cannot be changed. NaN marks a missing value."""
    if hasattr(given, "to_numpy"):
        given = given.to_numpy()
    if not isinstance(given, list | tuple | range | np.ndarray) or getattr(given, "ndim", 1) != 1:
        raise wrong(label, given, "a list of numbers, such as [0, 1.5, 4]")
    check_count(len(given), limit, f"values in {label}")
    if isinstance(given, np.ndarray) and given.dtype.kind in "mM":
        raise ProblemError(f"{label} holds dates. Give numbers, such as hours since the start.")
    if not (isinstance(given, np.ndarray) and given.dtype.kind in "fiu"):
        given = [_entry(each, place, label) for place, each in enumerate(given, start=1)]
    values = np.array(given, dtype=float)
    is_bad = ~(np.abs(values) <= limits.MAGNITUDE) & ~(np.isnan(values) & may_miss)
    for place in np.flatnonzero(is_bad)[:1]:
        number(values[place], f"Value {place + 1} of {label}")
    values.flags.writeable = False
    return values


def _entry(given: Any, place: int, label: str) -> float:
    if isinstance(given, float | np.floating):
        return float(given)
    if given is None or type(given).__name__ == "NAType":  # as pandas marks a missing value
        return np.nan
    return number(given, f"Value {place} of {label}")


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
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if not isinstance(given, list | tuple):
        return value(given, label)
    if not given:
        raise wrong(label, given, "a number, a formula in t or a list of values")
    check_count(len(given), limits.GUESS_VALUES, f"values in the guess for {quote(unknown)}")
    return tuple(value(each, label) for each in given)
