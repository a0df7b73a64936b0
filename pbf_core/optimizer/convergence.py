"""When a stage counts as solved."""

import numpy as np

from pbf_core.optimizer.direction import Linearisation, Step
from pbf_core.optimizer.newton import NewtonSystem, StepSolver
from pbf_core.optimizer.stage import Stage

STAGE_TOLERANCE = 10  # times μ: κ_ε of Wächter and Biegler (2006)
STEP_TOLERANCE = 1e-6  # the last step's length, in typical sizes; it is still taken
NEAR = 1e-5  # the error under which the end is looked for, and a stage may stagnate
STATIONARY = 1e-12  # a shifted step is short for that reason alone, unless the gradient is this
ROUNDING_ERROR = 1e-9  # under this error, steps that stop shrinking are rounding at any length,
ROUNDING_STEP = 1e-4  # and above it only if they are this short
BLOCKED_STEP, JAMMED_STEP = 0.3, 0.1  # what a step is called if the bounds cut it shorter
# Stagnation is this many steps, each of some length, that fail to halve the measure.
STALLS, REAL_STEP = 3, 0.1


class Convergence:
    """Watches one stage. `final_step` is a last, negligible step that costs no factorisation."""

    def __init__(self, stage: Stage, system: NewtonSystem) -> None:
        self._stage, self._system = stage, system
        self._solver: StepSolver | None = None
        self._step_length, self._smallest, self._stalls = 0.0, np.inf, 0
        self.blocked_steps = self.jammed_steps = 0
        self.final_step: Step | None = None

    def record(self, solver: StepSolver, step: Step, step_length: float) -> None:
        self._solver, self._step_length = solver, step_length
        self.blocked_steps = self.blocked_steps + 1 if step.primal_limit < BLOCKED_STEP else 0

        self.jammed_steps = self.jammed_steps + 1 if step.primal_limit < JAMMED_STEP else 0

    def release(self) -> None:
        """Lets the last factorisation go, before the next is made."""
        self._solver = None

    def is_near(self, model: Linearisation) -> bool:
        """Whether the next stage can start from here."""
        error = model.error
        if self._system.shift > self._stage.barrier_mu:
            # Under negative curvature a small gradient does not mean that little is left to gain.
            error = max(error, model.optimality)
        return error <= STAGE_TOLERANCE * self._stage.barrier_mu or self._stagnates(error, NEAR)

    def is_settled(self, model: Linearisation) -> bool:
        """Whether Newton's steps have become negligible, or as short as rounding allows.

        Small residuals are not enough: on a singular arc the control can be far from its optimum
        while the gradient is 1e-12.
        """
        error = model.error
        if self._solver is None or error > NEAR or not model.is_centred():
            return False
        step = model.remaining(self._solver)
        length = model.length(step.x)
        if length > STEP_TOLERANCE or (self._system.shift > 0 and model.optimality > STATIONARY):
            return self._stagnates(length, np.inf if error < ROUNDING_ERROR else ROUNDING_STEP)
        if step.primal_limit == step.dual_limit == 1:
            self.final_step = step
        return True

    def _stagnates(self, size: float, floor: float) -> bool:
        """Whether `size` is below `floor` and has stopped shrinking."""
        if size < self._smallest / 2 or size > floor:
            self._smallest, self._stalls = size, 0
        elif self._step_length > REAL_STEP and not self._system.shift_is_falling:
            self._stalls += 1
        return self._stalls >= STALLS
