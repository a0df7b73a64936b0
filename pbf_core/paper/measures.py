"""What the experiments measure, beyond a solution's own fields."""

from collections.abc import Callable, Sequence

import numpy as np

from pbf_core.analysis.errors import Interval, l2_error, signed_gap
from pbf_core.arrays import Floats
from pbf_core.catalog import Exact, exact_solution
from pbf_core.paper.findings import converged
from pbf_core.paper.slopes import fit_slope
from pbf_core.solution import Solution

# A function rings if its total variation is more than this many times the exact one's.
RINGING = 2.0


def exact_of(solution: Solution) -> Exact:
    exact = exact_solution(solution.problem, solution.trajectory)
    assert exact is not None, "only experiments with an exact solution measure errors"
    return exact


def error(solution: Solution, interval: Interval | None = None, name: str = "u") -> float:
    return l2_error(solution.trajectory, exact_of(solution), [name], interval)


def gap(solution: Solution) -> float:
    known = signed_gap(solution)
    return float("nan") if known is None else known


def residual(solution: Solution) -> float:
    return solution.residual


def has_settled(early: Solution, late: Solution) -> bool:
    """Whether the finer mesh changed the gap and the residual by less than 5%."""
    return all(abs(of(early) / of(late) - 1) < 0.05 for of in (gap, residual))


def fine_times(solution: Solution, interval: Interval | None = None) -> Floats:
    """Enough times to follow every wiggle and jump."""
    each = max(3 * solution.trajectory.degree + 1, 400 // solution.elements)
    times = solution.trajectory.sample_times(each)
    return times[(times >= interval[0]) & (times <= interval[1])] if interval else times


def travel(solution: Solution, interval: Interval | None = None, name: str = "u") -> float:
    """A function's total variation, as a multiple of the exact one's."""
    times = fine_times(solution, interval)
    ours, exact = solution.evaluate(name, times), exact_of(solution).evaluate(name, times)
    return float(np.abs(np.diff(ours)).sum() / np.abs(np.diff(exact)).sum())


def rings(solution: Solution, interval: Interval | None = None, name: str = "u") -> bool:
    return travel(solution, interval, name) > RINGING


def order(solutions: Sequence[Solution], measure: Callable[[Solution], float]) -> float:
    """The fitted k in |measure| ≈ C·h^k, over the solves that converged."""
    usable = [solution for solution in solutions if converged(solution)]
    return fit_slope([1 / each.elements for each in usable], [measure(each) for each in usable])
