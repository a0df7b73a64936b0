"""What the number of sample points does: to a real solve, and to one small equation."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre

import pbf_core as pbf
from pbf_core.arrays import Floats
from pbf_core.elements import gauss
from pbf_core.theory.cases import Case

DECAY_RATE = 4


def case(problem: str, degree: int, points: int, elements: int = 10) -> Case:
    """PBF with a chosen number of Gauss points on each element."""
    options = {"degree": degree, "elements": elements, "omega": 1e-6, "tau": 1e-12}
    return Case(pbf.load(problem), options | {"quadrature_points": points})


def seen_residual(solution: pbf.Solution) -> float:
    """r_h: the residual r as PBF's own Gauss rule measures it."""
    points, weights = gauss(solution.sample_points.size)
    trajectory, at_instants = solution.trajectory, solution.measures.point_residuals
    squares = sum(values**2 for values in solution.residuals(trajectory.times_at(points)).values())
    return float(trajectory.lengths @ squares @ weights + at_instants @ at_instants)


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
