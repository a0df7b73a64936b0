"""A pump whose problem can be solved by formula at each link of the proof but the last.

Given the pump's rate z, the tank is short by m = need − ∫z. The cheapest way to hide that is to
break the equation and both end conditions by m/3 each, so r = m²/3. What is left can be minimised
instant by instant, once the price of water μ = m/(3ω) is known, and that is one number.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike
from scipy.optimize import brentq

import pbf_core as pbf
from lessons.common.cases import Case
from pbf_core.arrays import Floats

MESHES = (4, 8, 16, 32, 64)
_POINTS = 16  # on each element, so many that the solver's sums are as good as integrals

_PROBLEM = """
title = "A pump and a tank"
states = ["y"]
controls = ["z"]
time = [0, 1]
minimize = "integral(z^2/2 + (2 + 2*cos(2*pi*t))*z)"
subject_to = ["y' = z - 1 - sin(2*pi*t)", "y(0) = 1", "y(1) = 1", "z >= 0"]
"""


@lru_cache(maxsize=32)
def gauss(panels: int, points: int) -> tuple[Floats, Floats]:
    nodes, weights = legendre.leggauss(points)
    times = (np.arange(panels)[:, None] + (nodes + 1) / 2) / panels
    return times.ravel(), np.tile(weights / (2 * panels), panels)


TIMES, WEIGHTS = gauss(256, 8)


def tariff(times: ArrayLike) -> Floats:
    return 2 + 2 * np.cos(2 * np.pi * np.asarray(times))


def demand(times: ArrayLike) -> Floats:
    return 1 + np.sin(2 * np.pi * np.asarray(times))


class Minimiser(NamedTuple):
    """The best of all functions. ω = 0 keeps the equations exactly, and τ = 0 the bound."""

    omega: float
    tau: float
    price: float

    def z(self, times: ArrayLike) -> Floats:
        """The positive root of z + tariff − μ − τ/z = 0, in a form that rounding spares."""
        gain = self.price - tariff(times)
        if not self.tau:
            return np.maximum(gain, 0)
        large = (np.abs(gain) + np.sqrt(gain**2 + 4 * self.tau)) / 2
        return np.where(gain > 0, large, self.tau / large)

    @property
    def violation(self) -> float:
        """Of the equation at every instant, and of each end condition."""
        return self.omega * self.price

    @property
    def cost(self) -> float:
        z = self.z(TIMES)
        return float(WEIGHTS @ (z**2 / 2 + tariff(TIMES) * z))

    @property
    def residual(self) -> float:
        return 3 * self.violation**2

    @property
    def penalised(self) -> float:
        return self.cost + 1.5 * self.omega * self.price**2

    @property
    def value(self) -> float:
        """Φ."""
        barrier = -WEIGHTS @ np.log(self.z(TIMES)) if self.tau else 0
        return float(self.penalised + self.tau * barrier)


@lru_cache(maxsize=256)
def minimiser(omega: float = 0.0, tau: float = 0.0, need: float = 1.0) -> Minimiser:
    def surplus(price: float) -> float:
        return float(WEIGHTS @ Minimiser(omega, tau, price).z(TIMES) + 3 * omega * price - need)

    return Minimiser(omega, tau, brentq(surplus, -1e6, 10, xtol=1e-14))


@cache
def problem() -> pbf.Problem:
    return pbf.loads(_PROBLEM)


def on_mesh(omega: float, tau: float, elements: int, degree: int) -> Case:
    options = {"omega": omega, "tau": tau, "elements": elements, "degree": degree}
    return Case(problem(), options | {"quadrature_points": _POINTS})


def value(solution: pbf.Solution) -> float:
    """Φ of a solve."""
    times, weights = gauss(solution.elements, _POINTS)
    omega, tau = solution.omega or np.nan, solution.tau
    with np.errstate(invalid="ignore"):  # a failed solve may have left the bound
        barrier = -weights @ np.log(solution.evaluate("z", times))
    return float(solution.objective + solution.residual / (2 * omega) + tau * barrier)


def links(solution: pbf.Solution) -> Floats:
    """By how much the penalty, the barrier and the mesh each move the least value."""
    omega, tau = solution.omega or np.nan, solution.tau
    stages = (minimiser(), minimiser(omega), minimiser(omega, tau))
    return np.diff([*(stage.value for stage in stages), value(solution)])
