"""A solve that a lesson's figure, its answers and its tests all share."""

from functools import lru_cache
from typing import Any, NamedTuple

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.analysis.errors import control_error
from pbf_core.catalog.exact import Exact


class Case(NamedTuple):
    problem: pbf.Problem
    options: dict[str, Any]

    def solve(self) -> pbf.Solution:
        return pbf.solve(self.problem, **self.options)


def exact(problem: pbf.Problem) -> Exact:
    """The exact solution of a problem that is known to have one."""
    known = catalog.exact_solution(problem)
    if known is None:
        raise pbf.ProblemError(f"No exact solution of {problem.title!r} is known.")
    return known


@lru_cache(maxsize=128)
def error(solution: pbf.Solution) -> float:
    """The L² error of the control over the whole horizon."""
    return control_error(solution, exact(solution.problem))


def gap(solution: pbf.Solution) -> float:
    """F − F*."""
    return solution.objective - exact(solution.problem).objective
