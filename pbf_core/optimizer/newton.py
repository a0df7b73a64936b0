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

SMALLEST_SHIFT = 1e-16
LARGEST_SHIFT = 1e20
# With equations no stiffer than this, rounding is not mistaken for negative curvature.
TEST_SOFTNESS = 1e-7
# But softening them can itself cause this much, on a singular arc.
SOFTENING_CURVATURE = 1e-3


class NewtonSystem:
    """`shift` is the one last used. `precise` turns on, for good, once S has proved too coarse."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._normal = NormalMatrix(program.sparsity)
        self.precise = False
        self.forget_shifts()

    def forget_shifts(self) -> None:
        self.shift = self._previous_shift = self._last_needed = 0.0

    @property
    def shift_is_falling(self) -> bool:
        return self.shift < self._previous_shift

    @cached_property
    def _augmented(self) -> AugmentedMatrix:
        return AugmentedMatrix(self._program, self._normal)

    def factorise(
        self,
        hessian: Floats,
        jacobian: Jacobian,
        softness: Floats,
        least_shift: float,
        level: float,
    ) -> StepSolver | None:
        """None if no shift helps. `level` is the size of the barrier's own curvature."""
        self._hessian, self._jacobian, self._softness = hessian, jacobian, softness
        self._previous_shift, self.shift = self.shift, least_shift
        metric, equations = self._program.metric, self._program.equations
        if not self.precise:
            matrix = self._normal.assemble(hessian, jacobian, 1 / softness)
            solver = self._normal.factorise(matrix, least_shift * metric)
            may_be_rounding = level < 1e-3 or softness[:equations].min(initial=1) < 1e-9
            if solver is None and not may_be_rounding:
                solver = self._raise_shift(matrix, 0.0, level)
            if solver is not None or not may_be_rounding:
                return solver and self._through_normal(solver)

        softened = softness.copy()
        softened[:equations] = np.maximum(softness[:equations], TEST_SOFTNESS)
        test = self._normal.assemble(hessian, jacobian, 1 / softened)
        rounding = 1e-14 * np.abs(self._normal.diagonal(test))
        excused = least_shift or (SOFTENING_CURVATURE if level < 1e-8 else 0.0)
        if self._normal.factorise(test, excused * metric + rounding) is None:
            if self._raise_shift(test, rounding, level) is None:
                return None
            if not self.precise and (solver := self._normal.factorise(matrix, self.shift * metric)):
                return self._through_normal(solver)
        self.precise = True
        # A direction with no curvature at all must not turn rounding into a step.
        return self._through_augmented(max(self.shift, min(1e-5 * level, 1e-13)))

    def _raise_shift(self, matrix: Floats, rounding: Floats | float, level: float) -> Solver | None:
        first = self._last_needed / 4 or level / 100
        growth = 6 if self._last_needed else 30
        shift = max(first, 4 * self.shift, SMALLEST_SHIFT)
        while shift < LARGEST_SHIFT:
            solver = self._normal.factorise(matrix, shift * self._program.metric + rounding)
            if solver:
                self.shift = self._last_needed = shift
                return solver
            shift *= growth
        return None

    def _through_normal(self, solve_normal: Solver) -> StepSolver:
        jacobian, softness = self._jacobian, self._softness

        def solve(dual: Floats, primal: Floats) -> tuple[Floats, Floats]:
            dx = solve_normal(-dual - jacobian.transposed_times(primal / softness))
            return dx, (jacobian.times(dx) + primal) / softness

        return solve

    def _through_augmented(self, shift: float) -> StepSolver | None:
        program, jacobian, softness = self._program, self._jacobian, self._softness
        solve_augmented = self._augmented.factorise(
            self._hessian, jacobian, softness, shift * program.metric
        )
        if solve_augmented is None:
            return None
        kept, unknowns = self._augmented.kept, program.sparsity.unknowns

        def solve(dual: Floats, primal: Floats) -> tuple[Floats, Floats]:
            eliminated = primal / softness
            eliminated[kept] = 0
            head = -dual - jacobian.transposed_times(eliminated)
            solution = solve_augmented(np.concatenate([head, -primal[kept]]))
            dx = solution[:unknowns]
            multipliers = (jacobian.times(dx) + primal) / softness
            multipliers[kept] = solution[unknowns:]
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
