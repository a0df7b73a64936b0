"""Corrections for the product ds·dz, which Newton's step leaves out of s·z = τw."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.stage import Stage
from pbf_core.optimizer.step_solver import StepSolver

MOST_CORRECTIONS = 2
ENOUGH = 0.9  # a step that needs no further correction
AIM = 0.5  # how much longer a step Gondzio's correction aims for


def longest_step(values: Floats, change: Floats, share: float) -> float:
    """The longest step up to one that uses at most `share` of any positive value."""
    rates = change / values
    worst = rates.item(rates.argmin()) if len(rates) else 0.0
    return 1.0 if worst > -share else -share / worst


class Candidate(NamedTuple):
    """A step as the inequalities see it. `limits` are the longest that keep s and z positive."""

    solution: Floats
    pull: Floats
    slacks: Floats
    duals: Floats
    limits: tuple[float, float]


class Centring:
    def __init__(self, slacks: Floats, duals: Floats, stage: Stage, solver: StepSolver) -> None:
        self._slacks, self._duals, self._spring = slacks, duals, slacks / duals
        self._stage, self._solver = stage, solver

    def candidates(self, solution: Floats, residual: Floats, pull: Floats) -> list[Candidate]:
        """Newton's step, then each correction of it that lets the step go further."""
        if not len(pull):
            return [Candidate(solution, pull, pull, pull, (1.0, 1.0))]
        weights = self._solver.weights[-len(pull) :]
        duals = -(self._solver.inequalities.times(solution) + residual) * weights
        found = [self._candidate(solution, pull, duals)]
        for count in range(1 + MOST_CORRECTIONS):
            step = found[-1]
            if count == 0:  # Mehrotra's
                change = -sqrt(step.limits[0] * step.limits[1]) * step.slacks * step.duals
            elif min(step.limits) < ENOUGH:
                change = self._gondzio(step)
            else:
                break
            relief = change / self._duals
            solution, multipliers = self._solver.response(relief)
            better = self._candidate(
                step.solution + solution, step.pull - relief, step.duals - multipliers
            )
            if sum(better.limits) >= sum(step.limits):
                found.append(better)
            elif count:
                break
        return found

    def _gondzio(self, step: Candidate) -> Floats:
        """Pulls only the products that a longer step would leave far from the barrier parameter."""
        forces = self._stage.forces
        slacks = self._slacks + min(step.limits[0] + AIM, 1) * step.slacks
        products = slacks * (self._duals + min(step.limits[1] + AIM, 1) * step.duals)
        most = 10 * forces
        return np.maximum(np.minimum(np.maximum(products, forces / 10), most) - products, -most)

    def _candidate(self, solution: Floats, pull: Floats, duals: Floats) -> Candidate:
        slacks, share = -(self._spring * duals + pull), self._stage.boundary_share
        limits = longest_step(self._slacks, slacks, share), longest_step(self._duals, duals, share)
        return Candidate(solution, pull, slacks, duals, limits)
