"""Exact extrema of piecewise polynomials."""

from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from pbf_core.arrays import Floats
from pbf_core.elements.basis import legendre_to_bernstein, legendre_values


def excess(coefficients: Floats, level: float) -> Floats:
    """How far each polynomial rises above `level` on its element; zero where it does not.

    `coefficients` are Legendre's, shape (elements, degree + 1). The Bernstein form clears most
    elements; on the others the polynomial is evaluated at the ends and the roots of its slope.
    """
    degree = coefficients.shape[1] - 1
    highest = (coefficients @ legendre_to_bernstein(degree)).max(axis=1)
    suspects = np.flatnonzero(highest > level)
    if degree > 1 and len(suspects):
        chosen = coefficients[suspects]
        candidates = np.ones((len(chosen), degree + 1))
        candidates[:, 0] = -1
        candidates[:, 2:] = _stationary_points(chosen)
        values = legendre_values(degree, (candidates + 1) / 2) @ chosen[:, :, None]
        highest[suspects] = values.max(axis=(1, 2))
    return np.maximum(highest - level, 0.0)


def _stationary_points(coefficients: Floats) -> Floats:
    """Points of [-1, 1] among which are all the real roots of each slope."""
    order = coefficients.shape[1] - 2
    slope = coefficients @ _slope_in_powers(order + 1)
    # A vanishing leading term is raised a little, which only adds a root far outside the element.
    floor = 1e-13 * np.abs(slope).max(axis=1) + 1e-300
    leading = np.where(np.abs(slope[:, -1]) < floor, floor, slope[:, -1])
    companion = np.tile(np.eye(order, k=-1), (len(slope), 1, 1))
    companion[:, :, -1] = -slope[:, :-1] / leading[:, None]
    return np.clip(np.linalg.eigvals(companion).real, -1, 1)


@lru_cache(maxsize=64)
def _slope_in_powers(degree: int) -> Floats:
    matrix = np.zeros((degree + 1, degree))
    for n in range(1, degree + 1):
        matrix[n, :n] = legendre.leg2poly(legendre.legder(np.eye(n + 1)[n]))
    return matrix
