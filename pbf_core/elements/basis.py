"""Polynomial bases on the reference element [0, 1]."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import comb

import numpy as np
from scipy.special import eval_legendre

from pbf_core.arrays import Floats
from pbf_core.elements.quadrature import Rule, gauss, lobatto


def legendre_values(degree: int, points: Floats) -> Floats:
    """Shape (points, degree + 1): P₀ … P_degree, shifted to [0, 1]."""
    shifted = 2 * np.asarray(points, dtype=float) - 1
    if shifted.size <= 100:  # one call, though each polynomial starts its recurrence afresh
        return np.asarray(eval_legendre(np.arange(degree + 1), shifted[..., None]))
    values = np.empty((degree + 1, *shifted.shape))
    values[0], values[1:2] = 1, shifted
    for n in range(2, degree + 1):
        values[n] = (values[n - 1] * shifted * (2 * n - 1) - values[n - 2] * (n - 1)) / n
    return values.transpose(*range(1, values.ndim), 0)


def legendre_table(degree: int, rule: Rule) -> Floats:
    """`legendre_values` at the points of a rule, remembered and read-only."""
    return _legendre_table(degree, rule[0].tobytes())


@lru_cache(maxsize=256)
def _legendre_table(degree: int, points: bytes) -> Floats:
    table = legendre_values(degree, np.frombuffer(points))
    table.flags.writeable = False
    return table


@lru_cache(maxsize=64)
def legendre_derivative(degree: int) -> Floats:
    """The square matrix D for which `coefficients @ D` are those of the derivative on [0, 1]."""
    n, k = np.indices((degree + 1, degree + 1))
    return np.where((k < n) & ((n - k) % 2 == 1), 2.0 * (2 * k + 1), 0.0)


@lru_cache(maxsize=64)
def legendre_to_bernstein(degree: int) -> Floats:
    """The matrix B for which `coefficients @ B` are Bernstein's, whose range holds the curve's."""

    def entry(n: int, k: int) -> float:
        terms = (
            (-1) ** (n + i) * comb(n, i) ** 2 * comb(degree - n, k - i)
            for i in range(min(n, k) + 1)
        )
        return float(sum(terms) / comb(degree, k))

    return np.array([[entry(n, k) for k in range(degree + 1)] for n in range(degree + 1)])


@dataclass(frozen=True, eq=False)
class Basis:
    """Row i of `legendre` holds the Legendre coefficients of basis function i.

    In a continuous basis functions 0 and 1 carry the values at the left and the right end, and the
    others vanish at both.
    """

    legendre: Floats
    continuous: bool

    @property
    def size(self) -> int:
        return len(self.legendre)

    @property
    def degree(self) -> int:
        return self.size - 1

    def values(self, points: Floats) -> Floats:
        """Shape (points, size)."""
        return legendre_values(self.degree, points) @ self.legendre.T

    def table(self, rule: Rule) -> Floats:
        """`values` at the points of a rule."""
        return legendre_table(self.degree, rule).dot(self.legendre.T)

    def slope_table(self, rule: Rule) -> Floats:
        """`slopes` at the points of a rule."""
        derivatives = self.legendre.dot(legendre_derivative(self.degree))
        return legendre_table(self.degree, rule).dot(derivatives.T)

    def slopes(self, points: Floats) -> Floats:
        """Shape (points, size)."""
        derivatives = self.legendre @ legendre_derivative(self.degree)
        return legendre_values(self.degree, points) @ derivatives.T

    @property
    def nodes(self) -> Floats:
        """Points at which interpolation is stable and keeps a continuous function continuous."""
        return (lobatto if self.continuous else gauss)(self.size)[0]

    @cached_property
    def interpolation(self) -> Floats:
        """`values_at_nodes @ interpolation` are the coefficients in this basis."""
        return np.asarray(np.linalg.inv(self.values(self.nodes)).T, dtype=float)


@lru_cache(maxsize=64)
def discontinuous_basis(degree: int) -> Basis:
    """The Legendre polynomials."""
    return Basis(np.eye(degree + 1), continuous=False)


@lru_cache(maxsize=64)
def continuous_basis(degree: int) -> Basis:
    """Two hats, then bubbles Pₙ − Pₙ₋₂, whose orthogonal slopes keep high degrees well posed."""
    coefficients = np.eye(degree + 1) - np.eye(degree + 1, k=-2)
    coefficients[:2, :2] = [[0.5, -0.5], [0.5, 0.5]]
    return Basis(coefficients, continuous=True)
