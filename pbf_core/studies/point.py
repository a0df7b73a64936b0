"""One point of a sweep, and how a worker solves it."""

from dataclasses import asdict, dataclass, replace
from functools import cache
from math import nan
from typing import Any

from threadpoolctl import ThreadpoolController

from pbf_core.analysis.errors import control_error, signed_gap
from pbf_core.catalog import exact_solution
from pbf_core.pickling import Restorable
from pbf_core.problem import ProblemError
from pbf_core.solution import Solution
from pbf_core.solution.records import CONVERGED
from pbf_core.solving import solve
from pbf_core.studies.axes import COLUMNS, METRICS, Value
from pbf_core.studies.endings import is_interrupted
from pbf_core.studies.plan import Case


@dataclass(frozen=True, eq=False)
class Point(Restorable):
    """`solution` is None if the problem could not even be set up; `error` then says why.

    `warm` tells whether the solution was reached from a neighbour's. `gap` and `control_error`
    are NaN where no optimum is known.
    """

    index: int
    values: dict[str, Value]
    solution: Solution | None
    warm: bool = False
    gap: float = nan
    control_error: float = nan
    error: str = ""

    @property
    def status(self) -> str:
        return self.solution.status if self.solution else "failed"

    @property
    def message(self) -> str:
        return self.solution.message if self.solution else self.error

    @property
    def converged(self) -> bool:
        return self.status in CONVERGED

    @property
    def label(self) -> str:
        return ", ".join(
            f"{name} = {value if isinstance(value, str) else format(value, '.10g')}"
            for name, value in self.values.items()
        )

    @property
    def metrics(self) -> dict[str, float]:
        """The measures, then the problem's parameters, as they stood when the solve ended."""
        if self.solution is None:
            return dict.fromkeys(METRICS, nan)
        own = {"gap": self.gap, "control_error": self.control_error}
        return {
            name: own[name] if name in own else getattr(self.solution, name) for name in METRICS
        } | {parameter_column(name): value for name, value in self.solution.parameters.items()}


def parameter_column(name: str) -> str:
    return f"p.{name}" if name in COLUMNS else name


def solve_point(case: Case, start: Solution | None, callback: Any = None) -> Point:
    """A warm start that ends neither `solved` nor out of time is tried again from the guess."""
    # A file keeps no optimum, and a sweep that goes on from its file must end as any other.
    start = start and replace(start, optimum=None)
    with blas().limit(limits=1):
        first = _attempt(case, start, callback)
        if start is None or first.status in ("solved", "time_limit"):
            return first
        second = _attempt(case, None, callback)
        return first if first.converged and not second.converged else second


@cache
def blas() -> ThreadpoolController:
    """The matrices are small: a worker's BLAS threads would only fight the other workers."""
    return ThreadpoolController()


def _attempt(case: Case, start: Solution | None, callback: Any) -> Point:
    point = Point(case.index, case.values, None, warm=start is not None)
    try:
        problem = case.problem.with_constants(**case.constants)
        solution = solve(problem, warm_start=start, callback=callback, **asdict(case.options))
        if is_interrupted(solution):
            raise KeyboardInterrupt  # half a solve is no point, and the sweep must stop too
        gap, exact = signed_gap(solution), exact_solution(problem, solution.trajectory)
        point = replace(point, solution=solution, gap=nan if gap is None else float(gap))
        if exact and problem.controls and set(problem.controls) <= set(exact.names):
            point = replace(point, control_error=control_error(solution, exact))
        return point
    except ProblemError as error:
        return replace(point, error=str(error))
    except Exception as error:  # such as one from the user's own functions: the rest must go on
        return replace(point, error=f"{type(error).__name__}: {error}")
