"""The search direction at one iterate: Newton's step and its corrections."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.newton import NewtonSystem, StepSolver
from pbf_core.optimizer.program import Program
from pbf_core.optimizer.stage import Iterate, Stage

# Below this level, each step is checked for the rounding that forming S causes.
CHECKED_LEVEL = 3e-8
GRADIENT_WEIGHT = 10
MOST_CORRECTIONS = 2
ENOUGH = 0.9  # a step that needs no further correction
AIM = 0.5  # how much longer a step Gondzio's correction aims for


class Step(NamedTuple):
    """`primal_limit` and `dual_limit` are the longest steps that keep s and z positive."""

    x: Floats
    slacks: Floats
    multipliers: Floats
    allowed: Floats
    primal_limit: float
    dual_limit: float


def longest_step(values: Floats, change: Floats, share: float) -> float:
    """The longest step up to one that uses at most `share` of any positive value."""
    worst = float(np.minimum.reduce(change / values, initial=0.0))
    return 1.0 if worst > -share else -share / worst


class Linearisation:
    """The optimality conditions at an iterate, and the steps that a factorisation gives."""

    def __init__(self, program: Program, iterate: Iterate) -> None:
        self._program = program
        self.gradient, self.jacobian = iterate.point.derivatives()
        self._duals = -iterate.multipliers[program.equations :]
        self.spring = iterate.slacks / self._duals
        self.products = iterate.slacks * self._duals / program.barrier_weights
        relaxed = iterate.multipliers[: program.first_bound]
        self.dual_scale = max(1.0, sqrt(relaxed @ relaxed) / 100)

    def aim_at(self, stage: Stage, iterate: Iterate) -> None:
        """Sets the residuals and their norms, for this stage."""
        self._stage, self._iterate = stage, iterate
        self.dual = self.gradient + self.jacobian.transposed_times(
            iterate.multipliers + stage.damping
        )
        self.residual = stage.residual(iterate.point, iterate.slacks)
        self._primal = self.residual - stage.omega * iterate.multipliers
        self._pull = iterate.slacks - stage.forces / self._duals
        self.infeasibility = sqrt(self._primal @ self._primal)
        self.optimality = sqrt(self.dual @ (self.dual / self._program.metric)) / self.dual_scale
        self.error = self._error()

    def _error(self) -> float:
        """The distance from the stage's optimality conditions, in units of the objective.

        A small gradient costs the objective only its square.
        """
        weights = self._program.barrier_weights
        spread = weights @ (self.products - self._stage.barrier) ** 2 / self._stage.total_weight
        gradient = min(self.optimality, GRADIENT_WEIGHT * self.optimality**2)
        return max(self.infeasibility, gradient, sqrt(spread) / self.dual_scale)

    def is_centred(self) -> bool:
        return bool(np.abs(self.products / self._stage.barrier - 1).max(initial=0) < 0.5)

    def newton_step(self, system: NewtonSystem, least_shift: float) -> Step | None:
        """None if the system cannot be solved."""
        stage, program = self._stage, self._program
        hessian = self._iterate.point.hessian(1.0, self._iterate.multipliers + stage.damping)
        if not np.isfinite(hessian.sum()):
            # At an isolated kink the step is still defined by the other points.
            hessian = np.where(np.isfinite(hessian), hessian, 0.0)
        softness = stage.omega.copy()
        softness[program.equations :] += self.spring
        while True:
            solver = system.factorise(
                hessian, self.jacobian, softness, least_shift, stage.barrier_level
            )
            if solver is None:
                return None
            self.solver = solver
            x, multipliers = solver(self.dual, self._right_side(self._pull))
            if system.precise or stage.level > CHECKED_LEVEL:
                break
            fix = solver(system.defect(self.dual, x, multipliers), np.zeros_like(softness))
            if self.length(fix[0]) < max(0.05 * self.length(x), 1e-9):
                x, multipliers = x + fix[0], multipliers + fix[1]
                break
            system.precise = True
        return self._centred(self._step(x, multipliers, self._pull))

    def _centred(self, step: Step) -> Step:
        """Corrections for the product ds·dz, each kept if it lets the step go further.

        The first is Mehrotra's. The others are Gondzio's: they pull only the products that a longer
        step would leave far from the barrier parameter.
        """
        first, forces = self._program.equations, self._stage.forces
        for count in range(1 + MOST_CORRECTIONS if len(forces) else 0):
            if count == 0:
                reach = step.primal_limit * step.dual_limit
                change = sqrt(reach) * step.slacks * step.multipliers[first:]
            elif min(step.primal_limit, step.dual_limit) < ENOUGH:
                slacks = self._iterate.slacks + min(step.primal_limit + AIM, 1) * step.slacks
                duals = self._duals - min(step.dual_limit + AIM, 1) * step.multipliers[first:]
                products = slacks * duals
                change = np.maximum(
                    np.minimum(np.maximum(products, forces / 10), 10 * forces) - products,
                    -10 * forces,
                )
            else:
                break
            pull = self._pull - change / self._duals
            better = self._step(*self.solver(self.dual, self._right_side(pull)), pull)
            gain = better.primal_limit + better.dual_limit - step.primal_limit - step.dual_limit
            if gain >= 0 and (self.infeasibility >= 1e-4 or self.slope(better) < 0):
                step, self._pull = better, pull
            elif count:
                break
        return step

    def corrected(self, curvature: Floats) -> Step:
        """The step that also cancels `curvature`, the rows' second-order change along it."""
        right_side = self._right_side(self._pull) + curvature
        return self._step(*self.solver(self.dual, right_side), self._pull)

    def off_the_saddle(self, shift: float) -> Step | None:
        """A step along negative curvature, found by inverse iteration, for where Newton's is zero.

        A symmetric guess can lie exactly on a saddle, which no gradient will ever leave.
        """
        metric, primal = self._program.metric, np.zeros_like(self._primal)
        direction = np.random.default_rng(0).standard_normal(len(metric)) * self._program.typical
        growth = 0.0
        for _ in range(30):
            direction /= self.length(direction)
            direction = self.solver(-metric * direction, primal)[0]
            growth = self.length(direction)
            if growth * shift > 1.05:
                push = 0.1 * metric * direction / growth**2
                return self._step(
                    *self.solver(self.dual - push, self._right_side(self._pull)), self._pull
                )
        return None

    def remaining(self, solver: StepSolver) -> Step:
        """The step that an earlier factorisation would still take from here."""
        return self._step(*solver(self.dual, self._right_side(self._pull)), self._pull)

    def slope(self, step: Step) -> float:
        own = float(self.gradient @ step.x)
        return own + self._stage.slope(self._iterate, step.slacks, step.allowed)

    def length(self, x: Floats) -> float:
        return sqrt(x @ (x * self._program.metric))

    def _right_side(self, pull: Floats) -> Floats:
        primal = self._primal.copy()
        primal[self._program.equations :] += pull
        return primal

    def _step(self, x: Floats, multipliers: Floats, pull: Floats) -> Step:
        stage, iterate = self._stage, self._iterate
        on_inequalities = multipliers[self._program.equations :]
        slacks = self.spring * on_inequalities - pull
        allowed = stage.omega * (iterate.multipliers + multipliers) - iterate.allowed
        share = min(max(0.99, 1 - stage.barrier), 1 - 1e-8)
        primal_limit = longest_step(iterate.slacks, slacks, share)
        dual_limit = longest_step(self._duals, -on_inequalities, share)
        return Step(x, slacks, multipliers, allowed, primal_limit, dual_limit)
