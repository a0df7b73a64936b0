"""The primal-dual Newton system, with inertia correction where the curvature is negative.

    (H + δM) dx + Jᵀ dλ = −dual         δ is the shift, and M the program's metric
           J dx − D dλ = −primal        D = ω + s/z is the dual regularisation of each row

This is the system of Forsgren and Gill (1998). Eliminating dλ gives the paper's matrix S, which is
cheap, and whose Cholesky factorisation succeeds exactly if the curvature is right. But S adds
terms of size 1/ω to H, and for small ω rounding swallows H. The paper stays with S; here, when
rounding shows, the augmented system is solved instead.
"""

from copy import copy
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.optimizer.derivatives import Hessian, Jacobian, Sparsity
from pbf_core.optimizer.linear import Solve, definite_solver
from pbf_core.optimizer.matrices import AugmentedMatrix, NormalEntries
from pbf_core.optimizer.program import Program

# Inertia correction follows Algorithm IC of Wächter and Biegler (2006). Their factors are 100, 8
# and 1/3; these smaller steps cost factorisations but overshoot less, and save iterations.
SMALLEST_SHIFT, LARGEST_SHIFT = 1e-16, 1e20
FIRST_SHIFT = 0.01  # times μ, the size of the barrier's own curvature
FIRST_GROWTH, GROWTH, DECAY = 30, 6, 1 / 4
FASTEST_DECAY = 3  # the power to which DECAY rises while the first try keeps sufficing
EVEN_SHARE, LARGEST_EVEN_SHIFT = 0.1, 1.0  # of the shift, every unknown gets only this much

# A failure of Cholesky may be rounding, not curvature, once μ or an ω is below these.
ROUNDING_MU, ROUNDING_OMEGA = 1e-3, 1e-9
TEST_OMEGA = 1e-7  # so the curvature is tested with equations of this ω,
OUTWEIGHS = 1e4  # or stiffer by this than the curvature near them,
ROUNDING = 1e-14  # and this share of the diagonal added: about 50 units in the last place.
# Below LATE_MU, softening the equations can itself cause this much curvature on a singular arc.
LATE_MU, SOFTENING_CURVATURE = 1e-8, 1e-3
# A direction with no curvature at all must not turn rounding into a step.
FLAT_SHIFT_PER_MU, LARGEST_FLAT_SHIFT = 1e-5, 1e-13
FIRST_WAIT, WAIT_GROWTH = 2, 2  # steps through the augmented system before S is tried again


class StepSolver(NamedTuple):
    """The steps that one factorisation gives.

    `solve` gives a solution: dx, then dλ for the equations that were `kept` in the matrix. The
    other rows were eliminated with their `weights`, 1/D. `inequalities` are the last rows of
    `jacobian`: corrections that concern them alone are much cheaper than a whole step.
    """

    solve: Solve
    jacobian: Jacobian
    inequalities: Jacobian
    weights: Floats
    kept: Ints | None = None

    def __call__(self, dual: Floats, primal: Floats) -> tuple[Floats, Floats]:
        """dx and dλ for these residuals."""
        return self.unpack(self.solution(dual, primal), primal)

    def solution(self, dual: Floats, primal: Floats) -> Floats:
        right = dual + self.jacobian.transposed_times(primal * self.weights)
        if self.kept is not None:
            right = np.concatenate([right, primal[self.kept]])
        return self.solve(-right)

    def unpack(self, solution: Floats, primal: Floats) -> tuple[Floats, Floats]:
        dx = solution[: self.jacobian.sparsity.unknowns]
        multipliers = (self.jacobian.times(dx) + primal) * self.weights
        if self.kept is not None:
            multipliers[self.kept] = solution[len(dx) :]
        return dx, multipliers

    def response(self, decrease: Floats) -> tuple[Floats, Floats]:
        """How the solution and the inequalities' dλ change with a `decrease` of their residual."""
        weights = self.weights[len(self.weights) - len(decrease) :]
        right = self.inequalities.transposed_times(decrease * weights)
        if self.kept is not None:
            right = np.concatenate([right, np.zeros(len(self.kept))])
        solution = self.solve(right)
        return solution, (self.inequalities.times(solution) - decrease) * weights


class _SetUp:
    """What depends on a program's sparsity alone, and so serves every solve of it."""

    def __init__(self, program: Program) -> None:
        self.entries = NormalEntries(program.sparsity)
        self.normal = definite_solver(self.entries.entries)
        self.inequalities = program.sparsity.rows_from(program.equations)
        self.loose_inequalities = (program.sparsity.loose_rows >= program.equations).nonzero()[0]


_SET_UPS: WeakKeyDictionary[Sparsity, _SetUp] = WeakKeyDictionary()


class NewtonSystem:
    """`shift` is the one last used. `precise` turns on when S has proved too coarse.

    That may last only while some slack is tiny, so S is tried again, after ever longer waits.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        set_up = _SET_UPS[program.sparsity] = _SET_UPS.get(program.sparsity) or _SetUp(program)
        self._entries = set_up.entries
        self._normal = copy(set_up.normal)  # a sparse one learns its order as it goes
        self._inequalities = set_up.inequalities
        self._loose_inequalities = set_up.loose_inequalities
        self.precise = self.is_doubted = False
        self._wait, self._left = FIRST_WAIT, 0
        self.forget_shifts()

    def give_up_on_normal(self) -> None:
        if not self.precise:
            self.precise = self.is_doubted = True
            self._left, self._wait = self._wait, WAIT_GROWTH * self._wait

    def count_step(self) -> None:
        self._left -= 1
        self.precise &= self._left != 0

    def forget_shifts(self) -> None:
        self.shift = self._previous_shift = self._last_needed = 0.0
        self._falls = 0

    def raise_next_shift(self) -> None:
        """For when a shift that only just sufficed has given an enormous step."""
        self._last_needed, self._falls = self._last_needed * 2 / DECAY, 0

    @property
    def shifts(self) -> Floats:
        """What was last added to the diagonal."""
        return self.shift * self._shape

    @property
    def shift_is_falling(self) -> bool:
        return self.shift < self._previous_shift

    @cached_property
    def _augmented(self) -> AugmentedMatrix:
        return AugmentedMatrix(self._program, self._entries)

    def factorise(
        self,
        hessian: Hessian | None,
        jacobian: Jacobian,
        regularisation: Floats,
        least_shift: float,
        mu: float,
    ) -> StepSolver | None:
        """None if no shift helps. A `hessian` of None is zero."""
        self._hessian, self._jacobian, self._regularisation = hessian, jacobian, regularisation
        self._weights = 1 / regularisation
        self._shape = self._program.metric
        self._previous_shift, self.shift = self.shift, least_shift
        settled, solve = self._through_normal(mu)
        if settled:
            return solve and self._steps(solve)
        self.give_up_on_normal()
        shift = max(self.shift, min(FLAT_SHIFT_PER_MU * mu, LARGEST_FLAT_SHIFT))
        solve = self._augmented.factorise(hessian, jacobian, regularisation, shift * self._shape)
        self._weights[self._augmented.kept] = 0
        return solve and self._steps(solve, self._augmented.kept)

    def _assemble(self, weights: Floats) -> Any:
        return self._normal.assemble(self._entries.values(self._hessian, self._jacobian, weights))

    def _through_normal(self, mu: float) -> tuple[bool, Solve | None]:
        """Finds the shift. Gives whether S is fine enough to go by, and if so its solver."""
        metric, equations, least_shift = self._program.metric, self._program.equations, self.shift
        omega = self._regularisation[:equations]
        if not self.precise:
            matrix = self._assemble(self._weights)
            solve = self._normal.factorise(matrix, least_shift * metric if least_shift else None)
            if solve is not None:
                return True, solve
            if mu >= ROUNDING_MU and omega.min(initial=1) >= ROUNDING_OMEGA:
                return True, self._raise_shift(matrix, 0.0, mu)
        if self._hessian is None or self._hessian.is_convex():
            return False, None

        softened = self._weights.copy()
        softened[:equations] = np.minimum(1 / omega, self._test_weights()[:equations])
        test = self._assemble(softened)
        rounding = ROUNDING * np.abs(self._normal.diagonal(test))
        excused = least_shift or (SOFTENING_CURVATURE if mu < LATE_MU else 0.0)
        if self._normal.factorise(test, excused * metric + rounding) is None:
            if self._raise_shift(test, rounding, mu) is None:
                return True, None
            if not self.precise and (solve := self._normal.factorise(matrix, self.shifts)):
                return True, solve
        return False, None

    def _test_weights(self) -> Floats:
        """For each row, a weight that outweighs any negative curvature beside it.

        Under a softer equation, curvature that the constraints forbid would pass for real.
        """
        s, deficits = self._program.sparsity, self._deficits()
        beside = np.zeros(s.rows)
        np.maximum.at(beside, s.loose_rows, deficits[s.loose_columns])
        for stack in s.stacks:
            beside[stack.rows] = deficits[stack.columns].max(axis=2).repeat(stack.height)
        return np.maximum(OUTWEIGHS * beside, 1 / TEST_OMEGA)

    def _deficits(self) -> Floats:
        metric = self._program.metric
        return self._hessian.deficits(metric) if self._hessian else np.zeros(len(metric))

    def _raise_shift(self, matrix: Any, rounding: Floats | float, mu: float) -> Solve | None:
        first = (
            DECAY ** min(1 + self._falls // 2, FASTEST_DECAY) * self._last_needed
            or FIRST_SHIFT * mu
        )
        growth = GROWTH if self._last_needed else FIRST_GROWTH
        shift = max(first, self.shift / DECAY, SMALLEST_SHIFT)
        metric, concave = self._program.metric, self._where_concave()
        while shift < LARGEST_SHIFT:
            if concave is not None:
                even = min(EVEN_SHARE, LARGEST_EVEN_SHIFT / shift)
                self._shape = metric * (even + (1 - EVEN_SHARE) * concave)
            solve = self._normal.factorise(matrix, shift * self._shape + rounding)
            if solve:
                self._falls = self._falls + 1 if shift == first else 0
                self.shift = self._last_needed = shift
                return solve
            shift *= growth
        return None

    def _where_concave(self) -> Floats | None:
        """How much negative curvature each unknown has, over the mean; None if there is none.

        That is often at a few instants, or in a few functions. An even shift large enough for
        those would hold the whole trajectory still, for step after step.
        """
        deficits, shares = self._deficits(), self._program.metric * self._program.typical**2
        mean = deficits.dot(shares) / shares.sum()
        return deficits / mean if mean > 0 else None

    def _steps(self, solve: Solve, kept: Ints | None = None) -> StepSolver:
        jacobian = self._jacobian
        first = len(jacobian.blocks) - len(self._inequalities.stacks)
        inequalities = Jacobian(
            self._inequalities, jacobian.blocks[first:], jacobian.loose[self._loose_inequalities]
        )
        return StepSolver(solve, jacobian, inequalities, self._weights, kept)

    def defect(self, hessian: Hessian, dual: Floats, dx: Floats, multipliers: Floats) -> Floats:
        """What a computed step leaves of the first equation."""
        defect = dual + self._jacobian.transposed_times(multipliers) + hessian.times(dx)
        return defect + self.shifts * dx if self.shift else defect
