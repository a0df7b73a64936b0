"""A sawtooth that violates c(x) = 0 almost everywhere, yet can hide from a quadrature rule.

On each element of (0, 1) it rises from −slope to +slope. With slope 1 it is the paper's
example shifted by an integer, which sin²(πx) does not notice.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss

from pbf_core.arrays import Floats

CONSTRAINTS: dict[str, Callable[[Floats], Floats]] = {
    "sine": lambda x: np.sin(np.pi * x),
    "linear": lambda x: x,
    "cubic": lambda x: x - x**3,
}

# Enough for round-off accuracy up to a slope of 10.
_EXACT_POINTS = 64


@dataclass(frozen=True)
class Sawtooth:
    elements: int
    slope: float = 1.0
    constraint: str = "sine"

    def at(self, positions: Floats) -> tuple[Floats, Floats, Floats]:
        """Times, x and c(x) at the same positions in [−1, 1] of every element, in time order."""
        times = (np.arange(self.elements)[:, None] + (positions + 1) / 2) / self.elements
        x = np.tile(self.slope * positions, self.elements)
        return times.ravel(), x, CONSTRAINTS[self.constraint](x)

    def allowed_values(self) -> Floats:
        """The values within the tooth's reach at which c = 0. They are all integers."""
        integers = np.arange(-np.ceil(self.slope), np.ceil(self.slope) + 1)
        return integers[np.abs(CONSTRAINTS[self.constraint](integers)) < 1e-12]

    def samples(self, points: int) -> tuple[Floats, Floats, Floats]:
        """Times, x and c(x) at the Gauss points."""
        return self.at(leggauss(points)[0])

    def seen_residual(self, points: int) -> float:
        """r_h: ∫c² by the Gauss rule with this many points on each element."""
        positions, weights = leggauss(points)
        values = self.at(positions)[2]
        return float(np.tile(weights, self.elements) @ values**2 / (2 * self.elements))

    def residual(self) -> float:
        """r = ∫c²."""
        return self.seen_residual(_EXACT_POINTS)

    def points_needed(self, tolerance: float) -> int:
        """The fewest points from which on |r_h − r| stays within the tolerance."""
        truth = self.residual()
        wrong = (n for n in range(24, 0, -1) if abs(self.seen_residual(n) - truth) > tolerance)
        return next(wrong, 0) + 1
