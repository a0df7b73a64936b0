"""For each of the paper's assumptions, a small problem that keeps it and one that breaks it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from lessons.proof import bounds, pump
from pbf_core.arrays import Floats

SMALL = np.geomspace(1e-4, 0.1, 13)


class Contrast(NamedTuple):
    x: Floats
    kept: Floats
    broken: Floats


def no_solution() -> Contrast:
    """r against ω. The tank that must lose 2 would need a pump that runs backwards."""
    rows = [[pump.minimiser(omega, 0.0, need).residual for omega in SMALL] for need in (1.0, -1.0)]
    return Contrast(SMALL, *np.array(rows))


def bottomless(omega: float) -> Contrast:
    """The penalised cost against z, for the cost −z⁴ with z = 1, and for that cost cut off."""
    z = np.linspace(0, 1 / np.sqrt(2 * omega), 200)
    penalty = (z - 1) ** 2 / (2 * omega)
    return Contrast(z, np.maximum(-(z**4), -16) + penalty, -(z**4) + penalty)


def infinitely_steep() -> Contrast:
    """The barrier's minimiser against τ, for the costs z and √z."""

    def lowest(cost: Callable[[float], float], tau: float) -> float:
        found = minimize_scalar(lambda log: cost(np.exp(log)) / tau - log, bounds=(-30, 5))
        return float(np.exp(found.x))

    rows = [[lowest(cost, tau) for tau in SMALL] for cost in (float, np.sqrt)]
    return Contrast(SMALL, *np.array(rows))


def runaway(tau: float) -> Contrast:
    """Φ against z, where z costs nothing, with and without the further bound z ≤ 10."""
    z = np.linspace(0.05, 20, 400)
    room = np.where(z < 10, 1 - z / 10, np.nan)
    return Contrast(z, -tau * np.log(z * room), -tau * np.log(z))


def too_rough() -> Contrast:
    """The distance to the best fit over √h, against h, for a kink and for a jump at t = 1/3."""
    rows = []
    for elements in pump.MESHES:
        times, weights = pump.gauss(elements, bounds.POINTS)
        shapes = (np.maximum(times - 1 / 3, 0), np.heaviside(times - 1 / 3, 0))
        rows.append([elements * weights @ bounds.misfit(z, elements, 2) ** 2 for z in shapes])
    return Contrast(1 / np.array(pump.MESHES), *np.sqrt(rows).T)
