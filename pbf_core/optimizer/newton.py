"""The primal-dual Newton system, with a Hessian shift where the curvature is negative.

    (H + shift·M) dx + Jᵀ dλ = −dual
               J dx − D dλ = −primal        D = ω + s/z is the softness of each row

Eliminating dλ gives the paper's matrix S, which is cheap. But S adds terms of size 1/ω to H, and
for small ω rounding swallows H. When that shows, the system is solved as it stands instead.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.augmented import AugmentedMatrix
from pbf_core.optimizer.normal import NormalMatrix, Solver
from pbf_core.optimizer.program import Jacobian, Program, add_up

# Takes the dual and the primal residual; gives dx and dλ.
StepSolver = Callable[[Floats, Floats], tuple[Floats, Floats]]

FIRST_SHIFT = 1e-3
SMALLEST_SHIFT = 1e-14
LARGEST_SHIFT = 1e20
# With rows no stiffer than this, rounding cannot be mistaken for negative curvature.
TEST_SOFTNESS = 1e-7


class NewtonSystem:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.normal = NormalMatrix(program.sparsity)
        self.precise = False
        self.shift = 0.0
        self._last_shift = 0.0

    @cached_property
    def _augmented(self) -> AugmentedMatrix:
        return AugmentedMatrix(self._program, self.normal)

    def factorise(
        self, hessian: Floats, jacobian: Jacobian, softness: Floats, least_shift: float = 0.0
    ) -> StepSolver | None:
        """None if no shift makes the matrix positive definite."""
        self._hessian, self._jacobian, self._softness = hessian, jacobian, softness
        was_convex = self.shift == 0
        if not self.precise:
            matrix = self.normal.assemble(hessian, jacobian, 1 / softness)
            self.shift = least_shift
            solver = self.normal.factorise(matrix, least_shift * self._program.metric)
            if solver is None and was_convex and softness.min() < TEST_SOFTNESS / 100:
                self.precise = self._convex_shift(least_shift, only_least=True) is not None
            if not self.precise:
                solver = solver or self._search_shift(matrix, least_shift, rounding=0.0)
                return solver and self._through_normal(solver)
        elif self._convex_shift(least_shift, only_least=False) is None:
            return None
        return self._through_augmented()

    def _convex_shift(self, least_shift: float, only_least: bool) -> Solver | None:
        softened = np.maximum(self._softness, TEST_SOFTNESS * self._floor)
        matrix = self.normal.assemble(self._hessian, self._jacobian, 1 / softened)
        rounding = 1e-14 * np.abs(self.normal.diagonal(matrix))
        self.shift = least_shift
        solver = self.normal.factorise(matrix, least_shift * self._program.metric + rounding)
        if solver or only_least:
            return solver
        return self._search_shift(matrix, least_shift, rounding)

    @cached_property
    def _floor(self) -> Floats:
        """One for each row, but more for bounds, whose rows carry no share of the horizon."""
        floor = np.ones(self._program.sparsity.rows)
        floor[self._program.equations :] = 0
        return floor

    def _search_shift(
        self, matrix: Floats, least_shift: float, rounding: Floats | float
    ) -> Solver | None:
        growth = 6 if self._last_shift else 30
        shift = max(self._last_shift / 4 or FIRST_SHIFT, 4 * least_shift, SMALLEST_SHIFT)
        while shift < LARGEST_SHIFT:
            solver = self.normal.factorise(matrix, shift * self._program.metric + rounding)
            if solver:
                self.shift = self._last_shift = shift
                return solver
            shift *= growth
        return None

    def _through_normal(self, solve_normal: Solver) -> StepSolver:
        jacobian, softness = self._jacobian, self._softness

        def solve(dual: Floats, primal: Floats) -> tuple[Floats, Floats]:
            dx = solve_normal(-dual - jacobian.transposed_times(primal / softness))
            return dx, (jacobian.times(dx) + primal) / softness

        return solve

    def _through_augmented(self) -> StepSolver | None:
        program, jacobian, softness = self._program, self._jacobian, self._softness
        shift = max(self.shift, 1e-20) * program.metric
        solve_augmented = self._augmented.factorise(self._hessian, jacobian, softness, shift)
        if solve_augmented is None:
            return None
        equations, unknowns = program.equations, program.sparsity.unknowns

        def solve(dual: Floats, primal: Floats) -> tuple[Floats, Floats]:
            eliminated = primal / softness
            eliminated[:equations] = 0
            head = -dual - jacobian.transposed_times(eliminated)
            solution = solve_augmented(np.concatenate([head, -primal[:equations]]))
            dx = solution[:unknowns]
            multipliers = (jacobian.times(dx) + primal) / softness
            multipliers[:equations] = solution[unknowns:]
            return dx, multipliers

        return solve

    def defect(self, dual: Floats, dx: Floats, multipliers: Floats) -> Floats:
        """What a computed step leaves of the first equation."""
        s = self._program.sparsity
        rows, columns = s.hessian_rows, s.hessian_columns
        product = add_up(rows, self._hessian * dx[columns], s.unknowns)
        product += add_up(columns, self._hessian * dx[rows] * (rows != columns), s.unknowns)
        product += self.shift * self._program.metric * dx
        return dual + product + self._jacobian.transposed_times(multipliers)
