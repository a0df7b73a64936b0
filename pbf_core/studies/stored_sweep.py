"""A sweep as a saved file holds it: the plan, and the points that are finished."""

from collections.abc import Iterable
from typing import Any

from pbf_core.problem import Problem, ProblemError
from pbf_core.storage import envelope
from pbf_core.storage.fields import Field
from pbf_core.storage.stored_problem import read_problem, store_problem
from pbf_core.storage.stored_solution import (
    read_options,
    read_solution,
    store_options,
    store_solution,
)
from pbf_core.studies.axes import read_axes
from pbf_core.studies.plan import Plan
from pbf_core.studies.point import Point
from pbf_core.studies.result import Sweep


def store_plan(plan: Plan) -> dict[str, Any]:
    return {
        "problem": store_problem(plan.problem),
        "axes": {axis.key: list(axis.values) for axis in plan.axes},
        "options": store_options(plan.options),
        "chain": plan.chain,
    }


def encode_point(point: Point) -> str:
    stored: dict[str, Any] = {"index": point.index, "values": point.values, "warm": point.warm}
    if point.solution is None:
        return envelope.encode(stored | {"error": point.error})
    measured = {"gap": point.gap, "control_error": point.control_error}
    return envelope.encode(stored | measured | {"solution": store_solution(point.solution)})


def sweep_bytes(plan: Plan, encoded_points: Iterable[str]) -> bytes:
    """Points come encoded, so that a file that is written again and again encodes each once."""
    content = (
        f'{{"plan":{envelope.encode(store_plan(plan))},"points":[{",".join(encoded_points)}]}}'
    )
    return envelope.seal(envelope.SWEEP, content)


def read_plan(stored: Field, given: Problem | None) -> Plan:
    problem = read_problem(stored["problem"], given)
    axes = {
        key: [each.value for each in axis.each()] for key, axis in stored["axes"].named().items()
    }
    options, chain = read_options(stored["options"]), stored["chain"].whole(1)
    try:
        return Plan(problem, read_axes(problem, axes), options, chain)
    except ProblemError as error:
        raise envelope.DamageError(f"its plan is wrong. {str(error).rstrip('.')}") from None


def read_points(stored: Field, plan: Plan) -> Sweep:
    points: dict[int, Point] = {}
    for each in stored.each():
        index = each["index"].whole(0, plan.size - 1)
        if index in points:
            each["index"].refuse("that of no other point")
        points[index] = _read_point(each, index, plan)
    return Sweep.of(plan, points)


def _read_point(stored: Field, index: int, plan: Plan) -> Point:
    values, warm = plan.values(index), stored["warm"].flag()
    if "solution" not in stored.named():
        return Point(index, values, None, warm, error=stored["error"].text())
    solution = read_solution(stored["solution"], plan.problem_at(index))
    gap, control_error = stored["gap"].number(), stored["control_error"].number()
    return Point(index, values, solution, warm, gap, control_error)
