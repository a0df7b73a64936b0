"""Orders of convergence, read off measurements."""

import numpy as np
from numpy.typing import ArrayLike

from pbf_core.arrays import Floats


def fit_slope(x: ArrayLike, y: ArrayLike) -> float:
    """The k of the best fit |y| ≈ C·x^k, or NaN with fewer than two usable points.

    Values that are zero or not finite are left out.
    """
    steps, sizes = np.asarray(x, dtype=float), np.abs(np.asarray(y, dtype=float))
    usable = np.isfinite(sizes) & (sizes > 0) & (steps > 0)
    if np.unique(steps[usable]).size < 2:
        return float("nan")
    return float(np.polyfit(np.log(steps[usable]), np.log(sizes[usable]), 1)[0])


def power_law(x: ArrayLike, slope: float, through: tuple[float, float]) -> Floats:
    """Values at `x` of the line with this slope on log axes that passes through a point."""
    return through[1] * (np.asarray(x, dtype=float) / through[0]) ** slope
