"""The bounds of the paper's proof, with the pump's constants, and what each of them bounds."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from lessons.proof import pump
from lessons.proof.pump import Minimiser
from pbf_core.arrays import Floats

# Lipschitz constants of F and r. They hold near the pump's minimisers, for ω and τ up to 0.1.
L_F, L_R = 5.0, 4.0
POINTS = 64  # on each element


def residual_bound(omega: float) -> float:
    """Proposition 1. No cost is negative, so cheating can save at most F*."""
    return 2 * omega * pump.minimiser().cost


def barrier_excess(omega: float, tau: float) -> float:
    """What Proposition 2 bounds: the barrier's harm to the cost and penalty together."""
    return pump.minimiser(omega, tau).penalised - pump.minimiser(omega).penalised


def steepness(omega: float) -> float:
    """L_ω."""
    return L_F + L_R / (2 * omega)


def floor(omega: float, tau: float) -> float:
    """Lemma 2."""
    return tau / steepness(omega)


class Ball(NamedTuple):
    """Proposition 3: within `radius` of the minimiser, Φ is no steeper than `slope`."""

    radius: float
    slope: float


def ball(omega: float, tau: float, elements: int, degree: int) -> Ball:
    tallest = (degree + 1) * np.sqrt(elements)
    return Ball(floor(omega, tau) / (2 * tallest), steepness(omega) * (1 + 2 * tallest))


def dent(times: Floats, elements: int, degree: int) -> Floats:
    """The tallest polynomial of norm 1 on the first element, where z is nearest its bound."""
    shape = legendre.legval(1 - 2 * elements * times, 2 * np.arange(degree + 1) + 1.0)
    return np.where(times <= 1 / elements, shape * np.sqrt(elements) / (degree + 1), 0)


def wall(best: Minimiser, elements: int, degree: int) -> float:
    """The size of the dent that touches z = 0."""
    return float(best.z(0) / dent(np.zeros(1), elements, degree)[0])


def rise(best: Minimiser, size: float, elements: int, degree: int) -> float:
    """Of Φ, when z is dented. It is infinite once z is no longer positive."""
    if size >= wall(best, elements, degree):
        return np.inf
    times, weights = (row / elements for row in pump.gauss(1, POINTS))
    z, change = best.z(times), -size * dent(times, elements, degree)
    cost = change * (z + pump.tariff(times) + change / 2)
    penalty = change * (change - 2 * best.violation) / (2 * best.omega)
    return float(weights @ (cost + penalty - best.tau * np.log1p(change / z)))


def misfit(values: Floats, elements: int, degree: int) -> Floats:
    """What the best polynomials on each element leave of a function, given at its Gauss points."""
    rows, (times, weights) = values.reshape(elements, POINTS), pump.gauss(1, POINTS)
    basis = legendre.legvander(2 * times - 1, degree)
    modes = (rows * weights) @ basis * (2 * np.arange(degree + 1) + 1)
    return (rows - modes @ basis.T).ravel()


def distance(best: Minimiser, elements: int, degree: int) -> float:
    """From the minimiser to its fit on the mesh, counting z, y and the slope of y."""
    times, weights = pump.gauss(elements, POINTS)
    z = best.z(times)
    of_slope = misfit(z - pump.demand(times), elements, degree - 1)
    of_y = np.cumsum(weights * of_slope) - weights * of_slope / 2
    return float(np.sqrt(weights @ (misfit(z, elements, degree) ** 2 + of_slope**2 + of_y**2)))


def orders(ell: float, eta: Floats | float) -> tuple[Floats, Floats]:
    """With ω = τ = h^η: of the first two links, and of the mesh's bound."""
    return np.asarray(eta), ell - np.asarray(eta)


def guaranteed(ell: float, eta: Floats | float) -> Floats:
    return np.minimum(*orders(ell, eta))
