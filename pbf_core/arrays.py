"""Names for the array types that the package passes around, and two quick reductions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


def add_up(places: Ints, values: Floats, size: int) -> Floats:
    """A vector of `size` numbers, each the sum of the values that have its place."""
    sums: Any = np.bincount(places, values, size) if len(places) else np.zeros(size)
    return sums


def largest(values: Floats) -> float:
    """The largest of a vector and zero; NaN if it holds one. On short ones, `max` is slower."""
    return max(values.item(values.argmax()), 0.0) if len(values) else 0.0
