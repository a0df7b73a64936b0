"""What one visitor may ask of a hosted app. Python and the command line are not limited."""

from dataclasses import replace
from typing import Any

from pbf_core.options import Options
from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.messages import check_count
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
    """Its unknowns, and the entries of its dense blocks, at the highest degree that it may get."""
    model, degree = problem.model, options.degree or attempt.DEFAULT_DEGREE
    degree = max(degree, _REFINED_DEGREE) if options.is_automatic else degree
    degree = methods.SCHEMES[options.method](Request(degree)).state_basis.degree
    unknowns = len(model.functions) * (degree + 1)
    lines = len(model.path_equations) + len(model.path_inequalities) + len(model.bounds)
    lines += len(model.integrands)
    rows = lines * max(options.quadrature_points or 0, 2 * degree)
    # An integral is carried along like a state, and a point value can tie an element to any other.
    width = unknowns + len(model.integrands) * (degree + 1) + len(model.parameters)
    return unknowns, width * (width + rows + len(model.probes) * (degree + 1))
