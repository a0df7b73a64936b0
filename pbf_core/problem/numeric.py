"""Checks on numbers and lists of numbers, whether they come from a file or from a Python call."""

import numbers
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem import limits
from pbf_core.problem.messages import check_count, quote
from pbf_core.problem.model import ProblemError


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
