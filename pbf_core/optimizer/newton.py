"""The primal-dual Newton system, with a Hessian shift where the curvature is negative.

    (H + shift·M) dx + Jᵀ dλ = −dual
               J dx − D dλ = −primal        D = ω + s/z is the softness of each row

Eliminating dλ gives the paper's matrix S, which is cheap. But S adds terms of size 1/ω to H, and
for small ω rounding swallows H. When that shows, the system is solved as it stands instead.
"""

from functools import cached_property

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.optimizer.augmented import AugmentedMatrix
from pbf_core.optimizer.normal import NormalMatrix, Solver
from pbf_core.optimizer.program import Hessian, Jacobian, Program
from pbf_core.optimizer.step_solver import StepSolver
from pbf_core.optimizer.summands import Summands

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
        self._summands = Summands(program.sparsity)
        self._normal = NormalMatrix(program.sparsity, self._summands)
        self._inequalities = program.sparsity.rows_from(program.equations)
        self._loose_inequalities = (program.sparsity.loose_rows >= program.equations).nonzero()[0]
        self.precise = False
        self.forget_shifts()

    def forget_shifts(self) -> None:
        self.shift = self._previous_shift = self._last_needed = 0.0

    @property
    def shift_is_falling(self) -> bool:
        return self.shift < self._previous_shift

    @cached_property
    def _augmented(self) -> AugmentedMatrix:
        return AugmentedMatrix(self._program, self._summands)

    def factorise(
        self,
        hessian: Hessian | None,
        jacobian: Jacobian,
        softness: Floats,
        least_shift: float,
        level: float,
    ) -> StepSolver | None:
        """None if no shift helps. `level` is the size of the barrier's own curvature.

        A `hessian` of None is zero.
        """
        self._hessian, self._jacobian, self._softness = hessian, jacobian, softness
        self._weights = 1 / softness
        self._previous_shift, self.shift = self.shift, least_shift
        settled, solver = self._through_normal(level)
        if settled:
            return solver and self._steps(solver)
        self.precise = True
        # A direction with no curvature at all must not turn rounding into a step.
        return self._through_augmented(max(self.shift, min(1e-5 * level, 1e-13)))

    def _through_normal(self, level: float) -> tuple[bool, Solver | None]:
        """Finds the shift. Gives whether S is fine enough to go by, and if so its solver."""
        hessian, jacobian, softness = self._hessian, self._jacobian, self._softness
        metric, equations, least_shift = self._program.metric, self._program.equations, self.shift
        if not self.precise:
            matrix = self._normal.assemble(hessian, jacobian, self._weights)
            solver = self._normal.factorise(matrix, least_shift * metric if least_shift else None)
            if solver is not None:
                return True, solver
            may_be_rounding = level < 1e-3 or softness[:equations].min(initial=1) < 1e-9
            if not may_be_rounding:
                return True, self._raise_shift(matrix, 0.0, level)

        softened = softness.copy()
        softened[:equations] = np.maximum(softness[:equations], TEST_SOFTNESS)
        test = self._normal.assemble(hessian, jacobian, 1 / softened)
        rounding = 1e-14 * np.abs(self._normal.diagonal(test))
        excused = least_shift or (SOFTENING_CURVATURE if level < 1e-8 else 0.0)
        if self._normal.factorise(test, excused * metric + rounding) is None:
            if self._raise_shift(test, rounding, level) is None:
                return True, None
            if not self.precise and (solver := self._normal.factorise(matrix, self.shift * metric)):
                return True, solver
        return False, None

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

    def _steps(self, solver: Solver, kept: Ints | None = None) -> StepSolver:
        jacobian = self._jacobian
        first = jacobian.blocks.shape[1] - self._inequalities.block_rows.shape[1]
        inequalities = Jacobian(
            self._inequalities, jacobian.blocks[:, first:], jacobian.loose[self._loose_inequalities]
        )
        return StepSolver(solver, jacobian, inequalities, self._weights, kept)

    def _through_augmented(self, shift: float) -> StepSolver | None:
        solver = self._augmented.factorise(
            self._hessian, self._jacobian, self._softness, shift * self._program.metric
        )
        self._weights[self._augmented.kept] = 0
        return solver and self._steps(solver, self._augmented.kept)

    def defect(self, hessian: Hessian, dual: Floats, dx: Floats, multipliers: Floats) -> Floats:
        """What a computed step leaves of the first equation."""
        defect = dual + self._jacobian.transposed_times(multipliers) + hessian.times(dx)
        return defect + self.shift * self._program.metric * dx if self.shift else defect
