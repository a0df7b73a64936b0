"""What one visitor may ask of a hosted app. Python and the command line are not limited."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from pbf_core.options import Options
from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.messages import check_count
from pbf_core.problem.model import Model
from pbf_core.sharing import results
from pbf_core.solving import attempt
from pbf_core.studies.plan import Plan
from pbf_core.transcription import methods
from pbf_core.transcription.scheme import Request

SOLVE_SECONDS = 60.0
ELEMENTS = 5_000
UNKNOWNS = 200_000
MATRIX_ENTRIES = 40_000_000
SWEEP_POINTS = 400
SWEEP_UNKNOWNS = 3_000_000
SWEEP_SECONDS = 600.0
UPLOAD_MEGABYTES = 20
UPLOADED_SOLUTIONS = 20

_FILL = 4  # what factoring makes of each entry of a sparse matrix; measured on rods
_REFINED_DEGREE = 10
_FEWEST_ELEMENTS = 4  # that automatic mode can be limited to
_ELSEWHERE = "`pbf solve` and Python have no such limit."


def hosted(problem: Problem, options: Options) -> Options:
    """The options within the limits: time and refinement are capped, and a large mesh refused."""
    asked = options.time_limit
    seconds = SOLVE_SECONDS if asked is None else min(asked, SOLVE_SECONDS)
    unknowns, entries = _cost_of_element(problem, options)
    elements = _elements(options)
    for count, limit, things in (
        (elements, ELEMENTS, "elements"),
        (elements * unknowns, UNKNOWNS, "unknowns"),
        (elements * entries, MATRIX_ENTRIES, "matrix entries"),
    ):
        if count > limit:
            raise ProblemError(
                f"That would take about {count:,} {things}, and the app's limit is {limit:,}. "
                f"Use fewer elements or a lower degree. {_ELSEWHERE}"
            )
    if not options.is_automatic:
        return replace(options, time_limit=seconds)
    most = min(options.max_elements, ELEMENTS, UNKNOWNS // unknowns, MATRIX_ENTRIES // entries)
    return replace(options, time_limit=seconds, max_elements=most)


def hosted_plan(plan: Plan) -> Plan:
    """The sweep's plan within the limits, or a refusal."""
    advice = "`pbf sweep` and Python have no such limit."
    if plan.size > SWEEP_POINTS:
        raise ProblemError(
            f"That is {plan.size:,} points, and the app's limit is {SWEEP_POINTS}. "
            f"Use fewer values. {advice}"
        )
    each = [hosted(plan.problem, plan.options_at(at)) for at in range(plan.size)]
    total = sum(estimated_unknowns(plan.problem, options) for options in each)
    if total > SWEEP_UNKNOWNS:
        raise ProblemError(
            f"The points would hold about {total:,} unknowns together, and the app's limit "
            f"is {SWEEP_UNKNOWNS:,}. Use fewer values or elements. {advice}"
        )
    most = min(options.max_elements for options in each)
    return replace(plan, options=replace(each[0], max_elements=most))


def uploaded_result(data: bytes) -> Any:
    """A saved result or sweep. Each limit is checked before the work that it bounds."""
    check_count(len(data), UPLOAD_MEGABYTES * 2**20, "bytes")
    return results.from_bytes(
        data,
        check_plan=hosted_plan,
        check_solutions=lambda count: check_count(
            count, UPLOADED_SOLUTIONS, "solutions for the app"
        ),
    )


def estimated_unknowns(problem: Problem, options: Options) -> int:
    """In automatic mode, those of a few elements: the final mesh is not known beforehand."""
    return _elements(options) * _cost_of_element(problem, options)[0]


def estimated_entries(problem: Problem, options: Options) -> int:
    """What time and memory follow where there are many constraints for each unknown."""
    return _elements(options) * _cost_of_element(problem, options)[1]


def _elements(options: Options) -> int:
    return len(options.mesh) - 1 if options.mesh else options.elements or _FEWEST_ELEMENTS


def _cost_of_element(problem: Problem, options: Options) -> tuple[int, int]:
    """Its unknowns, and the entries of its matrices, at the highest degree that it may get."""
    model, degree = problem.model, options.degree or attempt.DEFAULT_DEGREE
    degree = max(degree, _REFINED_DEGREE) if options.is_automatic else degree
    degree = methods.SCHEMES[options.method](Request(degree)).state_basis.degree
    size, points = degree + 1, max(options.quadrature_points or 0, 2 * degree)
    unknowns = len(model.functions) * size
    lines = len(model.path_equations) + len(model.path_inequalities) + len(model.bounds)
    lines += len(model.integrands)
    # An integral is carried along like a state, and a point value can tie an element to any other.
    carried = len(model.integrands) * size + len(model.parameters)
    width = unknowns + carried
    dense = width * (width + lines * points + len(model.probes) * size)
    uses, pairs, ties = _couplings(model)
    factors = _FILL * (pairs * size**2 + 2 * carried * width + ties * size**2)
    sparse = factors + (uses * size + lines * carried) * points
    return unknowns, dense if model.delays else min(dense, sparse)


@lru_cache(maxsize=64)
def _couplings(model: Model) -> tuple[int, int, int]:
    """How often a line uses a function, the pairs of functions that meet, and of point values."""
    states, functions = len(model.states), len(model.functions)
    # The kernel's inputs are the states' rates, then the functions, then what is no function.
    owners = np.r_[:states, :functions]
    first, second = model.path.jacobian_pattern, model.path.hessian_pattern
    first = first[(first[:, 0] > 0) & (first[:, 1] < len(owners))]  # the cost is no row
    uses = np.zeros((first[:, 0].max(initial=0) + 1, functions))
    uses[first[:, 0], owners[first[:, 1]]] = 1
    meet = (uses.T @ uses > 0) | np.eye(functions, dtype=bool)
    one, other = owners[second[second[:, 0] < len(owners)]].T
    meet[one, other] = meet[other, one] = True
    conditions = model.static.jacobian_pattern[:, 0]
    widths = np.bincount(conditions[conditions > 0])
    ties = int(widths[widths > 1] @ widths[widths > 1]) + len(model.static.hessian_pattern)
    return int(uses.sum()) + len(model.bounds), int(meet.sum()), ties
