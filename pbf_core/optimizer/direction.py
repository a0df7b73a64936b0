"""The search direction at one iterate: Newton's step and its corrections."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.centring import Centring, longest_step
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.optimizer.program import Program, largest
from pbf_core.optimizer.stage import Iterate, Stage
from pbf_core.optimizer.step_solver import StepSolver

# Below this level, each step is checked for the rounding that forming S causes.
CHECKED_LEVEL = 3e-8
GRADIENT_WEIGHT = 10


class Step(NamedTuple):
    """`primal_limit` and `dual_limit` are the longest steps that keep s and z positive."""

    x: Floats
    slacks: Floats
    multipliers: Floats
    allowed: Floats
    primal_limit: float
    dual_limit: float


class Linearisation:
    """The optimality conditions at an iterate, and the steps that a factorisation gives."""

    def __init__(self, program: Program, iterate: Iterate) -> None:
        self._program = program
        self.gradient, self.jacobian = iterate.point.derivatives()
        self._duals = -iterate.multipliers[program.equations :]
        self.spring = iterate.slacks / self._duals
        self.products = iterate.slacks * self._duals / program.barrier_weights
        relaxed = iterate.multipliers[: program.first_bound]
        self.dual_scale = max(1.0, sqrt(relaxed.dot(relaxed)) / 100)

    def aim_at(self, stage: Stage, iterate: Iterate) -> None:
        """Sets the residuals and their norms, for this stage."""
        self._stage, self._iterate = stage, iterate
        self.dual = self.gradient + self.jacobian.transposed_times(
            iterate.multipliers + stage.damping
        )
        self.residual = stage.residual(iterate.point, iterate.slacks)
        self._primal = self.residual - stage.omega * iterate.multipliers
        self._pull = iterate.slacks - stage.forces / self._duals
        self.infeasibility = sqrt(self._primal.dot(self._primal))
        self.optimality = sqrt(self.dual.dot(self.dual / self._program.metric)) / self.dual_scale
        self.error = self._error()

    def _error(self) -> float:
        """The distance from the stage's optimality conditions, in units of the objective.

        A small gradient costs the objective only its square.
        """
        weights = self._program.barrier_weights
        spread = weights.dot((self.products - self._stage.barrier) ** 2) / self._stage.total_weight
        gradient = min(self.optimality, GRADIENT_WEIGHT * self.optimality**2)
        return max(self.infeasibility, gradient, sqrt(spread) / self.dual_scale)

    def is_centred(self) -> bool:
        return largest(np.abs(self.products / self._stage.barrier - 1)) < 0.5

    def newton_step(self, system: NewtonSystem, least_shift: float) -> Step | None:
        """None if the system cannot be solved."""
        stage, program = self._stage, self._program
        # At an isolated kink the step is still defined by the other points.
        hessian = self._iterate.point.hessian(self._iterate.multipliers + stage.damping).finite()
        softness = stage.omega.copy()
        softness[program.equations :] += self.spring
        while True:
            solver = system.factorise(
                hessian, self.jacobian, softness, least_shift, stage.barrier_level
            )
            if solver is None:
                return None
            primal = self._right_side(self._pull)
            solution = solver.solution(self.dual, primal)
            if system.precise or stage.level > CHECKED_LEVEL:
                break
            defect = system.defect(hessian, self.dual, *solver.unpack(solution, primal))
            fix = solver.solve(defect)
            if self.length(fix) < max(0.05 * self.length(solution), 1e-9):
                solution -= fix
                break
            system.precise, solver = True, None
        self.solver = solver
        return self._centred(solution, primal[program.equations :])

    def _centred(self, newton: Floats, residual: Floats) -> Step:
        """The most corrected step that, near feasibility, still goes downhill; or else Newton's."""
        centring = Centring(self._iterate.slacks, self._duals, self._stage, self.solver)
        for candidate in reversed(centring.candidates(newton, residual, self._pull)):
            self._pull = candidate.pull
            x, multipliers = self.solver.unpack(candidate.solution, self._right_side(self._pull))
            allowed = self._allowed(multipliers)
            step = Step(x, candidate.slacks, multipliers, allowed, *candidate.limits)
            if candidate.solution is newton or self.infeasibility >= 1e-4 or self.slope(step) < 0:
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
        own = float(self.gradient.dot(step.x))
        return own + self._stage.slope(self._iterate, step.slacks, step.allowed)

    def length(self, x: Floats) -> float:
        return sqrt(x.dot(x * self._program.metric))

    def _right_side(self, pull: Floats) -> Floats:
        primal = self._primal.copy()
        primal[self._program.equations :] += pull
        return primal

    def _step(self, x: Floats, multipliers: Floats, pull: Floats) -> Step:
        stage, iterate = self._stage, self._iterate
        on_inequalities = multipliers[self._program.equations :]
        slacks = self.spring * on_inequalities - pull
        primal_limit = longest_step(iterate.slacks, slacks, stage.boundary_share)
        dual_limit = longest_step(self._duals, -on_inequalities, stage.boundary_share)
        return Step(x, slacks, multipliers, self._allowed(multipliers), primal_limit, dual_limit)

    def _allowed(self, multipliers: Floats) -> Floats:
        """The change in ξ that goes with this change in the multipliers."""
        return self._stage.omega * (self._iterate.multipliers + multipliers) - self._iterate.allowed
