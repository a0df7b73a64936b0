"""What the optimiser is told, and what it reports on the way and at the end."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.multipliers import least_squares_multipliers
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.optimizer.program import Point, Program

# "outgrown": an unknown has left its typical size far behind, so the program wants new scaling.
# "infeasible": rows that must hold exactly do not.
Outcome = Literal[
    "converged", "infeasible", "outgrown", "iteration_limit", "stopped", "stalled", "not_finite"
]


@dataclass(frozen=True)
class Settings:
    """`mu` is the first barrier parameter. `feasible_first` ignores the objective at first.

    An error below `acceptable` counts as convergence once many more iterations have not finished.
    If the start `is_warm`, the penalties are the final ones at once, and only the barrier falls.
    The run then ends early, once it has solved the stage whose barrier parameter is `pause`.
    A warm start may bring the `multipliers` that belong to its point.
    """

    mu: float = 0.1
    max_iterations: int = 500
    feasible_first: bool = False
    acceptable: float = 1e-9
    is_warm: bool = False
    pause: float = 0.0
    multipliers: Floats | None = None

    @property
    def margin(self) -> float:
        """How far inside its bounds the start is pushed, in typical sizes: IPOPT's bound_push."""
        return min(1e-2, 10 * self.mu)


class Progress(NamedTuple):
    iterations: int
    point: Point
    infeasibility: float
    optimality: float
    penalties: Floats
    barrier: float
    step: float
    shift: float


@dataclass(frozen=True, eq=False)
class Result:
    """`refused` is the last point tried at which the program was not finite, if there was one."""

    outcome: Outcome
    point: Point
    multipliers: Floats
    iterations: int
    error: float = np.inf
    refused: Floats | None = None
    system: NewtonSystem | None = None
    barrier: float = 0.0  # as reached
    resume: Callable[[], "Result"] | None = None  # goes on from a pause to the end

    def sensitivities(self, program: Program) -> Floats:
        """The multipliers, cleared of what the overdetermined rows add."""
        if self.system is None or self.outcome != "converged" or not program.overdetermined.any():
            return self.multipliers
        self.system.precise = False
        slacks = np.abs(self.point.rows[program.equations :])
        return least_squares_multipliers(program, self.system, self.point, slacks, self.multipliers)
