"""One pendulum written as three systems of differential-algebraic equations."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import tomlkit

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.analysis.errors import l2_error
from pbf_core.catalog.exact import Exact

MESHES = (10, 20, 40, 80)
DEGREE, OMEGA = 5, 1e-7
# With the rod's length fixed, these follow from x(3) = 0, vx(3) = 0 and the side it hangs on.
_REDUNDANT = ("y(3) = -1", "vy(3) = 0")


@cache
def problem(case: str, all_ends: bool = True) -> pbf.Problem:
    """Case A, B or C. Without `all_ends`, the two redundant end conditions are left out."""
    posed = pbf.load(f"pendulum_{case}")
    if all_ends:
        return posed
    table = tomlkit.parse(posed.text or "").unwrap()
    table["subject_to"] = [line for line in table["subject_to"] if line not in _REDUNDANT]
    return pbf.loads(tomlkit.dumps(table))


def options(method: str, elements: int) -> dict[str, Any]:
    return {"method": method, "degree": DEGREE, "elements": elements, "omega": OMEGA, "tau": 1e-8}


def solve(case: str, method: str, elements: int, all_ends: bool = True) -> pbf.Solution:
    return pbf.solve(problem(case, all_ends), **options(method, elements))


@cache
def truth(case: str) -> Exact:
    """Exact for cases A and C. For B it is a solve by LGR on a far finer mesh."""
    if exact := catalog.exact_solution(problem(case)):
        return exact
    fine = solve(case, "lgr", 4 * MESHES[-1])
    assert fine.status == "solved", fine.message
    arcs = (lambda times: list(fine.trajectory.values(times)),)
    return Exact(fine.objective, fine.trajectory.names, fine.horizon, arcs)


@lru_cache(maxsize=64)
def force_error(solution: pbf.Solution, case: str) -> float:
    """The L² error of the load ξ."""
    return l2_error(solution.trajectory, truth(case), ["xi"])


def diagnosis(solutions: Sequence[pbf.Solution], case: str) -> str:
    """What is wrong with the inaccurate solves. Empty if one failed, which the solver explains."""
    troubled = [solution for solution in solutions if solution.status != "solved"]
    if any(solution.status != "inaccurate" for solution in troubled):
        return ""
    if any(l2_error(each.trajectory, truth(case), ["x", "y"]) > 0.3 for each in troubled):
        return "The swing strays far from the best one."
    if any(force_error(each, case) > 0.5 for each in troubled):
        return "The load strays far from the true one."
    return "The load is close to the true one, but short of the solver's standard."
