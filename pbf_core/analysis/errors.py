"""How far a solution is from the exact one, measured alike for every method."""

from collections.abc import Sequence
from math import sqrt

import numpy as np

from pbf_core.catalog.exact import Exact, exact_solution
from pbf_core.elements import gauss
from pbf_core.problem.model import ProblemError
from pbf_core.solution import Solution
from pbf_core.trajectory import Trajectory

Interval = tuple[float, float]


def control_error(solution: Solution, exact: Exact, interval: Interval | None = None) -> float:
    """The L² norm of the error in all controls together, over `interval` or the whole horizon."""
    return l2_error(solution.trajectory, exact, solution.problem.controls, interval)


def state_error(solution: Solution, exact: Exact, interval: Interval | None = None) -> float:
    """The L² norm of the error in all states together, over `interval` or the whole horizon."""
    return l2_error(solution.trajectory, exact, solution.problem.states, interval)


def signed_gap(solution: Solution) -> float | None:
    """The objective minus the optimum, or None where that is unknown.

    When minimising, a negative gap is bought by breaking the constraints. The optimum is that of
    the nearest exact solution where there is one, and otherwise the problem's reference.
    """
    known = exact_solution(solution.problem, solution.trajectory) or solution.problem.reference
    return None if known is None else solution.objective - known.objective


def l2_error(
    trajectory: Trajectory, exact: Exact, names: Sequence[str], interval: Interval | None = None
) -> float:
    """Integrate between the mesh nodes and the exact breaks, so that no piece holds a jump.

    With a free time the two horizons differ, and only their common part counts.
    """
    start = max(float(trajectory.nodes[0]), exact.horizon[0])
    end = min(float(trajectory.nodes[-1]), exact.horizon[1])
    if interval is not None:
        if not (interval[0] < interval[1] and interval[0] < end and start < interval[1]):
            raise ProblemError(
                f"The interval {interval} must rise and overlap the horizon ({start:g}, {end:g})."
            )
        start, end = max(start, interval[0]), min(end, interval[1])
    if not start < end:
        return float("nan")
    cuts = np.concatenate([trajectory.nodes, exact.sample_times(17)])
    cuts = np.unique(np.clip(cuts, start, end))
    points, weights = gauss(trajectory.degree + 6)
    lengths = np.diff(cuts)[:, None]
    times = cuts[:-1, None] + lengths * points
    with np.errstate(over="ignore", invalid="ignore"):
        pairs = zip(names, exact.values(names, times), strict=True)
        squares = ((trajectory.evaluate(name, times) - values) ** 2 for name, values in pairs)
        return sqrt(sum(float(np.sum(square * lengths * weights)) for square in squares))
