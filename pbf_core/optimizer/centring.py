"""Corrections for the product ds·dz, which Newton's step leaves out of s·z = τw.

The first is Mehrotra's (1992), and the further ones are Gondzio's (1996).
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.newton import StepSolver
from pbf_core.optimizer.stage import Stage

MOST_CORRECTIONS = 2  # Gondzio's K: each costs a solve, which is not cheap beside a narrow band
LONG_ENOUGH = 0.9  # a step length that needs no further correction
ASPIRATION = 0.5  # his δ_α: how much longer a step a correction aims for
NEIGHBOURHOOD = 10  # his β_max, and 1/β_min: products within this factor of τw are left alone


def longest_step(values: Floats, change: Floats, share: float) -> float:
    """The longest step up to one that uses at most `share` of any positive value."""
    rates = change / values
    worst = rates.item(rates.argmin()) if len(rates) else 0.0
    return 1.0 if worst > -share else -share / worst


class Candidate(NamedTuple):
    """A step as the inequalities see it. `limits` are the longest that keep s and z positive.

    `complementarity` is the residual that it aims to remove, (s·z − τw)/z with its corrections.
    """

    solution: Floats
    complementarity: Floats
    slacks: Floats
    duals: Floats
    limits: tuple[float, float]


class Centring:
    def __init__(self, slacks: Floats, duals: Floats, stage: Stage, solver: StepSolver) -> None:
        self._slacks, self._duals, self._inverse_sigma = slacks, duals, slacks / duals
        self._stage, self._solver = stage, solver

    def candidates(
        self, solution: Floats, residual: Floats, complementarity: Floats
    ) -> list[Candidate]:
        """Newton's step, then each correction of it that lets the step go further."""
        if not len(residual):
            return [Candidate(solution, residual, residual, residual, (1.0, 1.0))]
        weights = self._solver.weights[-len(residual) :]
        duals = -(self._solver.inequalities.times(solution) + residual) * weights
        found = [self._candidate(solution, complementarity, duals)]
        for count in range(1 + MOST_CORRECTIONS):
            step = found[-1]
            if count == 0:
                change = -sqrt(step.limits[0] * step.limits[1]) * step.slacks * step.duals
            elif min(step.limits) < LONG_ENOUGH:
                change = self._gondzio(step)
            else:
                break
            decrease = change / self._duals
            solution, multipliers = self._solver.response(decrease)
            better = self._candidate(
                step.solution + solution, step.complementarity - decrease, step.duals - multipliers
            )
            if sum(better.limits) >= sum(step.limits):
                found.append(better)
            elif count:
                break
        return found

    def _gondzio(self, step: Candidate) -> Floats:
        """Moves only the products that a longer step would leave far from their targets."""
        targets = self._stage.targets
        slacks = self._slacks + min(step.limits[0] + ASPIRATION, 1) * step.slacks
        products = slacks * (self._duals + min(step.limits[1] + ASPIRATION, 1) * step.duals)
        most = NEIGHBOURHOOD * targets
        inside = np.minimum(np.maximum(products, targets / NEIGHBOURHOOD), most)
        return np.maximum(inside - products, -most)

    def _candidate(self, solution: Floats, complementarity: Floats, duals: Floats) -> Candidate:
        slacks, share = -(self._inverse_sigma * duals + complementarity), self._stage.to_boundary
        limits = longest_step(self._slacks, slacks, share), longest_step(self._duals, duals, share)
        return Candidate(solution, complementarity, slacks, duals, limits)
