"""The search direction at one iterate: Newton's step and its corrections."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats, largest
from pbf_core.optimizer.centring import Centring, longest_step
from pbf_core.optimizer.newton import NewtonSystem, StepSolver
from pbf_core.optimizer.program import Program
from pbf_core.optimizer.stage import Iterate, Stage

# Below this μ, each step through S gets one round of iterative refinement. If that changes it by
# more than the share below, and by more than a negligible length, S is too coarse.
CHECKED_MU, REFINABLE, NEGLIGIBLE_LENGTH = 3e-8, 0.05, 1e-9
LARGE_MULTIPLIERS = 100  # s_max of Wächter and Biegler (2006), (5): larger ones scale the error
GRADIENT_WEIGHT = 10  # a gradient g leaves about this times g² of the objective to be gained
GAUSS_NEWTON = 1e-5  # the error above which the overdetermined rows may lose their Hessian
CENTRED = 0.5  # how far s·z may be from τw at the end, as a share of it
NEARLY_FEASIBLE = 1e-4  # their θ_min: from here on, a step must go downhill
# Inverse iteration: its steps, the growth that proves negative curvature, and the move along it.
INVERSE_ITERATIONS, PROOF, ESCAPE = 30, 1.05, 0.1


class Step(NamedTuple):
    """`primal_limit` and `dual_limit` are the longest steps that keep s and z positive."""

    x: Floats
    slacks: Floats
    multipliers: Floats
    elastics: Floats
    primal_limit: float
    dual_limit: float


class Linearisation:
    """The optimality conditions at an iterate, and the steps that a factorisation gives.

    dual = ∇F + Jᵀλ = 0,      primal = V − s − ωλ = 0,      complementarity = s − τw/z = 0
    """

    def __init__(self, program: Program, iterate: Iterate) -> None:
        self._program = program
        self.gradient, self.jacobian = iterate.point.derivatives()
        self._duals = -iterate.multipliers[program.equations :]
        self._inverse_sigma = iterate.slacks / self._duals
        self.products = iterate.slacks * self._duals / program.barrier_weights
        relaxed = iterate.multipliers[: program.first_bound]
        self.dual_scale = max(1.0, sqrt(relaxed.dot(relaxed)) / LARGE_MULTIPLIERS)

    def aim_at(self, stage: Stage, iterate: Iterate) -> None:
        """Sets the residuals and their norms, for this stage."""
        self._stage, self._iterate = stage, iterate
        self.dual = self.gradient + self.jacobian.transposed_times(
            iterate.multipliers + stage.damping
        )
        self.residual = stage.residual(iterate.point, iterate.slacks)
        self._primal = self.residual - stage.omega * iterate.multipliers
        self._complementarity = iterate.slacks - stage.targets / self._duals
        self.infeasibility = sqrt(self._primal.dot(self._primal))
        self.optimality = sqrt(self.dual.dot(self.dual / self._program.metric)) / self.dual_scale
        self.error = self._error()

    def _error(self) -> float:
        """The distance from the stage's optimality conditions, in units of the objective."""
        weights = self._program.barrier_weights
        spread = weights.dot((self.products - self._stage.barrier) ** 2) / self._stage.total_weight
        gradient = min(self.optimality, GRADIENT_WEIGHT * self.optimality**2)
        return max(self.infeasibility, gradient, sqrt(spread) / self.dual_scale)

    def is_centred(self) -> bool:
        return largest(np.abs(self.products / self._stage.barrier - 1)) < CENTRED

    def newton_step(self, system: NewtonSystem, least_shift: float) -> Step | None:
        """None if the system cannot be solved."""
        stage, program = self._stage, self._program
        multipliers = self._iterate.multipliers + stage.damping
        if system.shift > 0 and self.error > GAUSS_NEWTON:
            # Far from the solution a least-squares residual is large, and its curvature misleads.
            multipliers[: program.first_bound][program.overdetermined] = 0
        # At an isolated kink the step is still defined by the other points.
        hessian = self._iterate.point.hessian(multipliers).finite()
        regularisation = stage.omega.copy()
        regularisation[program.equations :] += self._inverse_sigma
        while True:
            solver = system.factorise(
                hessian, self.jacobian, regularisation, least_shift, stage.barrier_mu
            )
            if solver is None:
                return None
            primal = self._right_side()
            solution = solver.solution(self.dual, primal)
            if system.precise or (stage.mu > CHECKED_MU and not system.is_doubted):
                break
            defect = system.defect(hessian, self.dual, *solver.unpack(solution, primal))
            fix = solver.solve(defect)
            if self.length(fix) < max(REFINABLE * self.length(solution), NEGLIGIBLE_LENGTH):
                solution -= fix
                break
            system.give_up_on_normal()
            solver = None  # to free its memory
        self.solver = solver
        return self._centred(solution, primal[program.equations :])

    def _centred(self, newton: Floats, residual: Floats) -> Step:
        """The most corrected step that, near feasibility, still goes downhill; or else Newton's."""
        centring = Centring(self._iterate.slacks, self._duals, self._stage, self.solver)
        for candidate in reversed(centring.candidates(newton, residual, self._complementarity)):
            self._complementarity = candidate.complementarity
            x, multipliers = self.solver.unpack(candidate.solution, self._right_side())
            elastics = self._elastics(multipliers)
            step = Step(x, candidate.slacks, multipliers, elastics, *candidate.limits)
            is_far = self.infeasibility >= NEARLY_FEASIBLE
            if candidate.solution is newton or is_far or self.slope(step) < 0:
                break
        return step

    def corrected(self, curvature: Floats) -> Step:
        """The step that also cancels `curvature`, the rows' second-order change along it."""
        return self._step(*self.solver(self.dual, self._right_side() + curvature))

    def off_the_saddle(self, shifts: Floats) -> Step | None:
        """A step along negative curvature, found by inverse iteration, for where Newton's is zero.

        A symmetric guess can lie exactly on a saddle, which no gradient will ever leave. `shifts`
        are what was added to the diagonal of the Hessian.
        """
        primal = np.zeros_like(self._primal)
        direction = np.random.default_rng(0).standard_normal(len(shifts)) * self._program.typical
        for _ in range(INVERSE_ITERATIONS):
            before = direction / self.length(direction)
            direction = self.solver(-shifts * before, primal)[0]
            growth = sqrt(direction.dot(direction * shifts) / before.dot(before * shifts))
            if growth > PROOF:
                push = ESCAPE * shifts * direction / (growth * self.length(direction))
                return self._step(*self.solver(self.dual - push, self._right_side()))
        return None

    def remaining(self, solver: StepSolver) -> Step:
        """The step that an earlier factorisation would still take from here."""
        return self._step(*solver(self.dual, self._right_side()))

    def multiplier_length(self, step: Step, alpha: float) -> float:
        """The step length for the equations' multipliers, between the primal one and that of z.

        It is the one that leaves the least dual residual, as IPOPT's "safer-min-dual-infeas".
        """
        if step.dual_limit == alpha:
            return alpha
        on_equations, first = step.multipliers.copy(), self._program.equations
        on_equations[first:] = 0
        along = self.jacobian.transposed_times(on_equations)
        fixed = self.solver.inequalities.transposed_times(step.multipliers[first:])
        fixed = (1 - alpha) * self.dual + (step.dual_limit - alpha) * fixed
        weighted = along / self._program.metric
        best = alpha - fixed.dot(weighted) / max(along.dot(weighted), np.finfo(float).tiny)
        return float(min(max(best, min(alpha, step.dual_limit)), max(alpha, step.dual_limit)))

    def slope(self, step: Step) -> float:
        own = float(self.gradient.dot(step.x))
        return own + self._stage.slope(self._iterate, step.slacks, step.elastics)

    def length(self, x: Floats) -> float:
        return sqrt(x.dot(x * self._program.metric))

    def _right_side(self) -> Floats:
        primal = self._primal.copy()
        primal[self._program.equations :] += self._complementarity
        return primal

    def _step(self, x: Floats, multipliers: Floats) -> Step:
        share, iterate = self._stage.to_boundary, self._iterate
        on_inequalities = multipliers[self._program.equations :]
        slacks = self._inverse_sigma * on_inequalities - self._complementarity
        primal_limit = longest_step(iterate.slacks, slacks, share)
        dual_limit = longest_step(self._duals, -on_inequalities, share)
        return Step(x, slacks, multipliers, self._elastics(multipliers), primal_limit, dual_limit)

    def _elastics(self, multipliers: Floats) -> Floats:
        """The change in ξ that goes with this change in the multipliers."""
        iterate = self._iterate
        return self._stage.omega * (iterate.multipliers + multipliers) - iterate.elastics
