"""Pushing a swing: a bang-bang problem whose central path is known in closed form.

The final position is x(2π) = ∫σu dt with σ = −sin t. With the barrier, each instant minimises
−σu − τ·log(1 − u) − τ·log(1 + u) by itself.
"""

from functools import cache, lru_cache
from math import pi
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad

import pbf_core as pbf
from pbf_core.arrays import Floats

HORIZON, SWITCH, OPTIMUM = 2 * pi, pi, -4.0
DEGREE, ELEMENTS, OMEGA = 5, 24, 1e-8
TAUS = (1e-6, 1e-5, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0)

_SWING = """
title = "Pushing a swing"
states = ["x", "v"]
controls = ["u"]
time = [0, "2*pi"]
minimize = "-x(2*pi)"
subject_to = ["x' = v", "v' = u - x", "x(0) = 0", "v(0) = 0", "-1 <= u <= 1"]
"""


@cache
def swing() -> pbf.Problem:
    return pbf.loads(_SWING)


def options(tau: float, elements: int = ELEMENTS, strict: bool = False) -> dict[str, Any]:
    return {
        "degree": DEGREE,
        "elements": elements,
        "omega": OMEGA,
        "tau": tau,
        "strict_bounds": strict,
    }


def solve(tau: float, elements: int = ELEMENTS, strict: bool = False) -> pbf.Solution:
    return pbf.solve(swing(), **options(tau, elements, strict))


def central_path(times: ArrayLike, tau: float) -> Floats:
    """The exact control of the barrier problem, for τ > 0."""
    payoff = -np.sin(np.asarray(times, dtype=float))
    return payoff / (tau + np.hypot(tau, payoff))


@lru_cache(maxsize=64)
def exact_gap(tau: float) -> float:
    """F − F* on the central path: four equal quarters of ∫|σ|(1 − |u|) dt."""

    def loss(t: float) -> float:
        return float(np.sin(t) * (1 + central_path(t, tau)))

    layer = np.minimum(tau * np.array([1, 30, 1000]), 1)
    return 4 * quad(loss, 0, pi / 2, points=layer, epsabs=0, epsrel=1e-8)[0]


def gap(solution: pbf.Solution) -> float:
    return solution.objective - OPTIMUM


def is_the_barriers(solution: pbf.Solution) -> bool:
    """Whether the barrier, rather than the mesh, accounts for most of the gap."""
    return exact_gap(solution.tau) > 0.5 * gap(solution)


def clearance(control: Floats) -> Floats:
    """The distance to the nearer bound; negative beyond it."""
    return 1 - np.abs(control)


def least_clearance(solution: pbf.Solution) -> float:
    """Over the quadrature points, which are all that the barrier sees."""
    return float(clearance(solution.evaluate("u", solution.sample_times)).min())


def guaranteed_clearance(tau: float) -> float:
    """Lemma 2's τ/L. Towards a bound, σ pulls with at most 1 and the far bound with at most τ."""
    return tau / (1 + tau)
