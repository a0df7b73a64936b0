"""When a stage counts as solved."""

import numpy as np

from pbf_core.optimizer.direction import Linearisation, Step
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.optimizer.stage import Stage
from pbf_core.optimizer.step_solver import StepSolver

STAGE_TOLERANCE = 10  # times the level
STEP_TOLERANCE = 1e-6


class Convergence:
    """Watches one stage. `final_step` is a last, negligible step that costs no factorisation."""

    def __init__(self, stage: Stage, system: NewtonSystem) -> None:
        self._stage, self._system = stage, system
        self._solver: StepSolver | None = None
        self._share, self._smallest, self._stalls = 0.0, np.inf, 0
        self.blocked_steps = 0
        self.final_step: Step | None = None

    def record(self, solver: StepSolver, step: Step, share: float) -> None:
        self._solver, self._share = solver, share
        self.blocked_steps = self.blocked_steps + 1 if step.primal_limit < 0.3 else 0

    def release(self) -> None:
        """Lets the last factorisation go, before the next is made."""
        self._solver = None

    def is_near(self, model: Linearisation) -> bool:
        """Whether the next stage can start from here."""
        error = model.error
        return error <= STAGE_TOLERANCE * self._stage.barrier_level or self._stagnates(error, 1e-5)

    def is_settled(self, model: Linearisation) -> bool:
        """Whether Newton's steps have become negligible, or as short as rounding allows.

        Small residuals are not enough: on a singular arc the control can be far from its optimum
        while the gradient is 1e-12.
        """
        error = model.error
        if self._solver is None or error > 1e-5 or not model.is_centred():
            return False
        step = model.remaining(self._solver)
        length = model.length(step.x)
        if length > STEP_TOLERANCE or (self._system.shift > 0 and model.optimality > 1e-12):
            return self._stagnates(length, np.inf if error < 1e-9 else 1e-4)
        if step.primal_limit == step.dual_limit == 1:
            self.final_step = step
        return True

    def _stagnates(self, size: float, floor: float) -> bool:
        """Whether `size` is below `floor` and has stopped shrinking."""
        if size < 0.5 * self._smallest or size > floor:
            self._smallest, self._stalls = size, 0
        elif self._share > 0.1 and not self._system.shift_is_falling:
            self._stalls += 1
        return self._stalls >= 3
