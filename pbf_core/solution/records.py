"""What a solve reports: its iterations, its refinements, and whether it converged."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from pbf_core.pickling import Restorable
from pbf_core.problem.model import ProblemError
from pbf_core.trajectory import Trajectory

# The statuses at which the optimiser found the minimum of its program, however good that is.
CONVERGED = ("solved", "inaccurate")
STATUSES = (*CONVERGED, "infeasible", "unbounded", "iteration_limit", "time_limit", "failed")


def describe_mesh(degrees: Collection[int]) -> str:
    low, high = min(degrees), max(degrees)
    return f"{len(degrees)} elements of degree {low}" + (f" to {high}" if high > low else "")


class PhaseSpan(NamedTuple):
    name: str
    start: float
    end: float


@dataclass(frozen=True)
class Iteration(Restorable):
    """One iterate of the optimiser; number 0 is the guess.

    `objective` is F by the solver's own quadrature. `infeasibility` and `optimality` are the
    scaled primal and dual errors. `omega` and `tau` are on their way down to the values asked for.
    `step` is the share of the Newton step that led here, and `shift` what its Hessian needed.
    """

    number: int
    objective: float
    infeasibility: float
    optimality: float
    omega: float
    tau: float
    step: float
    shift: float
    seconds: float
    elements: int
    source: Callable[[], Trajectory] | None = field(default=None, repr=False, compare=False)

    def trajectory(self) -> Trajectory:
        if self.source is None:
            raise ProblemError("Only an iteration handed to a callback carries its trajectory.")
        return self.source()


@dataclass(frozen=True)
class Refinement(Restorable):
    """One mesh of an automatic solve. `error` is the estimate that must meet the tolerance.

    `degree` is the highest of its elements.
    """

    mesh: tuple[float, ...]
    degree: int
    omega: float
    tau: float
    objective: float
    residual: float
    error: float
    iterations: int
