"""The norm-equivalence bound ‖u‖∞ ≤ (p+1)/√|T| · ‖u‖₂ for polynomials of degree p on T.

Polynomials are Legendre series whose domain is the element T = (0, length).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre
from scipy.integrate import quad

from pbf_core.arrays import Floats
from pbf_core.elements import legendre_values


def bound(degree: int, length: float) -> float:
    """The greatest height of a polynomial with ‖u‖₂ = 1."""
    return (degree + 1) / math.sqrt(length)


def l2_norm(u: Legendre) -> float:
    length = u.domain[1] - u.domain[0]
    return math.sqrt(length * sum(a**2 / (2 * j + 1) for j, a in enumerate(u.coef.tolist())))


def peak(u: Legendre) -> tuple[float, float]:
    """The time and signed value at which |u| is largest, from the roots of u′."""
    turning_points = np.clip(u.deriv().trim().roots().real, *u.domain)
    times = np.concatenate([u.domain[::-1], turning_points])
    time = times[np.argmax(np.abs(u(times)))]
    return float(time), float(u(time))


def sup_norm(u: Legendre) -> float:
    return abs(peak(u)[1])


def normalised(u: Legendre) -> Legendre:
    """u scaled to ‖u‖₂ = 1; zero stays zero."""
    return u / (l2_norm(u) or 1.0)


def extremal(degree: int, length: float) -> Legendre:
    """The polynomial with ‖u‖₂ = 1 that attains the bound: Σ(2j+1)P_j, scaled."""
    return normalised(Legendre(2.0 * np.arange(degree + 1) + 1, domain=[0, length]))


def reach(degree: int, length: float, times: Floats) -> Floats:
    """The greatest height that a polynomial with ‖u‖₂ = 1 can have at each of these times."""
    squares = legendre_values(degree, times / length) ** 2
    return np.sqrt(squares @ (2 * np.arange(degree + 1) + 1) / length)


def handles(degree: int, length: float) -> Floats:
    """The p+1 Radau points, which are the extremal polynomial's roots and the right end."""
    return np.append(np.sort(extremal(degree, length).roots().real), length)


def through_dots(heights: Sequence[float] | Floats, length: float) -> Legendre:
    """The polynomial with these heights at the handles."""
    degree = len(heights) - 1
    return Legendre.fit(handles(degree, length), heights, degree, domain=[0, length])


def random_polynomials(degree: int, length: float, count: int, seed: int = 0) -> list[Legendre]:
    """Polynomials drawn evenly from the sphere ‖u‖₂ = 1."""
    draws = np.random.default_rng(seed).standard_normal((count, degree + 1))
    draws *= np.sqrt(2 * np.arange(degree + 1) + 1)
    return [normalised(Legendre(draw, domain=[0, length])) for draw in draws]


def squeezed_mesh(length: float, ratio: float) -> Floats:
    """Nodes of three elements whose lengths run from `length` down to ϑ = `ratio` times it."""
    return np.concatenate([[0.0], np.cumsum(length * ratio ** np.array([0.0, 0.5, 1.0]))])


@dataclass(frozen=True)
class Spike:
    """A bell curve in the middle of the element, with ‖u‖₂ = 1: smooth, but no polynomial."""

    width: float
    length: float

    @property
    def height(self) -> float:
        inside = math.erf(self.length / (math.sqrt(2) * self.width))
        return 1 / math.sqrt(self.width * math.sqrt(math.pi / 2) * inside)

    def __call__(self, times: Floats) -> Floats:
        return self.height * np.exp(-(((times - self.length / 2) / self.width) ** 2))

    def sample_times(self) -> Floats:
        """Times that resolve the spike however narrow it is."""
        near = self.length / 2 + self.width * np.linspace(-3, 3, 61)
        return np.union1d(np.linspace(0, self.length, 41), np.clip(near, 0, self.length))


def barrier_after_dent(dent: Legendre | Spike, size: float) -> tuple[float, float]:
    """The least value of z = 1 − size·dent, and the barrier −∫log z (infinite if z reaches 0).

    A polynomial dent must have its largest magnitude at a positive value.
    """
    if isinstance(dent, Spike):
        length, deepest, height = dent.length, dent.length / 2, dent.height
    else:
        length, (deepest, height) = dent.domain[1], peak(dent)
    lowest = 1 - size * height
    if lowest <= 1e-12:
        return lowest, math.inf
    barrier, _ = quad(lambda t: -math.log(1 - size * dent(t)), 0, length, points=[deepest])
    return lowest, barrier
