"""One small equation, y′ + 4y = 0, asked of a polynomial at ever more points."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre

from pbf_core.arrays import Floats
from pbf_core.elements import gauss

DECAY_RATE = 4


@dataclass(frozen=True)
class DecayFit:
    """The polynomial with y(0) = 1 that best obeys y′ + 4y = 0 at some Gauss points of (0, 1)."""

    y: Legendre
    times: Floats
    seen_residual: float

    @property
    def residual(self) -> Legendre:
        return _decay_residual(self.y)

    @property
    def true_residual(self) -> float:
        return float((self.residual**2).integ(lbnd=0)(1))

    @staticmethod
    def exact(times: Floats) -> Floats:
        return np.exp(-DECAY_RATE * times)


def fit_decay(degree: int, points: int) -> DecayFit:
    """Least squares in the `degree` free coefficients: collocation if there are as many points."""
    times, weights = gauss(points)
    one = Legendre([1.0], domain=[0, 1])
    free = [Legendre.basis(j, domain=[0, 1]) - (-1) ** j for j in range(1, degree + 1)]
    rows = np.sqrt(weights)[:, None] * np.transpose(
        [_decay_residual(f)(times) for f in (one, *free)]
    )
    coefficients = np.linalg.lstsq(rows[:, 1:], -rows[:, 0])[0]
    y = sum((function * size for function, size in zip(free, coefficients, strict=True)), one)
    return DecayFit(y, times, float(weights @ _decay_residual(y)(times) ** 2))


def _decay_residual(y: Legendre) -> Legendre:
    return y.deriv() + DECAY_RATE * y
