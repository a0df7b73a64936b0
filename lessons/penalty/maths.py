"""What the penalty weight ω does to a solution: Proposition 1, cheating and locking."""

from dataclasses import dataclass
from functools import cache, lru_cache
from math import sqrt
from typing import Any

import numpy as np

import pbf_core as pbf
from lessons.common import cases
from pbf_core.analysis.errors import control_error
from pbf_core.catalog.exact import Exact
from pbf_core.solution.records import CONVERGED

DEGREE = 4
OMEGAS = tuple(float(f"1e{power}") for power in range(-10, 0))
MESHES = (6, 10, 16, 24, 32, 48)
END_X, END_Y = (1.0, 0.0), (0.0, -1.0)  # at the start and at the end
# What counts as good: the gap as a share of F*, and the control's L² error as a share of its norm.
GOOD_GAP, GOOD_ERROR = 0.01, 0.04


@dataclass(frozen=True)
class Outcome:
    """`gap` is F − F*, and `error` the control's relative L² error."""

    gap: float
    residual: float
    error: float
    converged: bool

    @property
    def regime(self) -> str:
        """The cost alone cannot tell: cheating and locking can cancel in it."""
        if not self.converged:
            return "failed"
        if self.error <= GOOD_ERROR and abs(self.gap) <= GOOD_GAP * exact().objective:
            return "good"
        return "cheats" if self.gap < 0 else "locks"


@cache
def pendulum() -> pbf.Problem:
    """It has no inequality, so τ plays no part."""
    return pbf.load("pendulum_a")


@cache
def exact() -> Exact:
    return cases.exact(pendulum())


def options(elements: int, omega: float, degree: int = DEGREE) -> dict[str, Any]:
    return {"degree": degree, "elements": elements, "omega": omega}


@lru_cache(maxsize=128)
def outcome(solution: pbf.Solution) -> Outcome:
    optimum = exact().objective  # F* = ∫u², so its root is the norm of the exact control
    error = control_error(solution, exact()) / sqrt(optimum)
    converged = solution.status in CONVERGED
    return Outcome(solution.objective - optimum, solution.residual, error, converged)


@lru_cache(maxsize=128)
def measure(elements: int, omega: float, degree: int = DEGREE) -> Outcome:
    return outcome(pbf.solve(pendulum(), **options(elements, omega, degree)))


def end_miss(solution: pbf.Solution) -> float:
    """How far the computed bob is from where it must start or end, whichever is worse."""
    ends = np.array(solution.horizon)
    x, y = solution.evaluate("x", ends), solution.evaluate("y", ends)
    return float(np.hypot(x - END_X, y - END_Y).max())


def residual_bound(omega: float) -> float:
    """Proposition 1's r ≤ 2ω·C_r. No cost is below 0 here, so C_r = F*."""
    return 2 * omega * exact().objective


def multiplier_size() -> float:
    """‖λ‖², from r = ω²‖λ‖² at a mesh and an ω where nothing else matters."""
    return measure(32, 1e-5).residual / 1e-5**2
