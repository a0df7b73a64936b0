"""A solution as a saved file holds it. Fields are named here, so that the format stays fixed."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.options import MAX_DEGREE, MAX_ELEMENTS, MAX_QUADRATURE_POINTS, Options
from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.model import Model
from pbf_core.solution import Solution
from pbf_core.solution.measures import Measures
from pbf_core.solution.records import CONVERGED, STATUSES, Iteration, Refinement
from pbf_core.storage.envelope import DamageError
from pbf_core.storage.fields import Field
from pbf_core.trajectory import Trajectory

_SCALARS = ("status", "message", "degree", "omega", "tau", "unknowns", "iterations", "seconds")
_ITERATION = (
    "number", "objective", "infeasibility", "optimality", "omega", "tau", "step", "shift",
    "seconds", "elements",
)  # fmt: skip
_REFINEMENT = ("mesh", "degree", "omega", "tau", "objective", "residual", "error", "iterations")
_COUNTS = ("number", "elements", "degree", "iterations")


def store_solution(solution: Solution) -> dict[str, Any]:
    """Everything but the problem. Arrays are flat, with the last index running fastest."""
    trajectory, measures = solution.trajectory, solution.measures
    stored = {name: getattr(solution, name) for name in _SCALARS}
    if solution.mixed_degrees:
        stored["degrees"] = solution.mixed_degrees
    return stored | {
        "options": store_options(solution.options),
        "objective": measures.objective,
        "residual": measures.residual,
        "parameters": dict(trajectory.parameters),
        "bound_violations": measures.bound_violations,
        "nodes": trajectory.nodes,
        "functions": _store_functions(trajectory),
        "multipliers": _store_functions(solution.multipliers),
        "sample_points": solution.sample_points,
        "element_residuals": measures.element_residuals.ravel(),
        "element_violations": measures.element_violations.ravel(),
        "point_residuals": measures.point_residuals,
        "history": [_pick(record, _ITERATION) for record in solution.history],
        "refinements": [_pick(record, _REFINEMENT) for record in solution.refinements],
    }


def store_options(options: Options) -> dict[str, Any]:
    return {name: value for name, value in asdict(options).items() if value is not None}


def read_options(stored: Field) -> Options:
    keywords = {name: field.value for name, field in stored.named().items()}
    try:
        return Options.from_keywords(**keywords)
    except (ProblemError, TypeError, OverflowError) as error:
        raise DamageError(f"{stored.place} are wrong. {str(error)[:300].rstrip('.')}") from None


def read_solution(stored: Field, problem: Problem) -> Solution:
    """Checked against its problem, so that nothing that uses it later can be surprised."""
    model, status = problem.model, stored["status"].one_of(STATUSES)
    nodes = stored["nodes"].numbers()
    if not 2 <= len(nodes) <= MAX_ELEMENTS + 1:
        stored["nodes"].refuse(f"2 to {MAX_ELEMENTS + 1:,} times")
    parameters = {name: field.number() for name, field in stored["parameters"].named().items()}
    if tuple(parameters) != model.parameters:
        stored["parameters"].refuse("those of its problem")
    if stored["functions"]["names"].value != list(model.functions):
        stored["functions"]["names"].refuse("those of its problem")
    values = _coefficients(stored["functions"], len(model.functions), nodes)
    if status in CONVERGED:
        _check_converged(stored, nodes, np.append(values, list(parameters.values())))
    lines = model.integrands + model.path_equations + model.path_inequalities
    multipliers = _coefficients(stored["multipliers"], len(lines), nodes)
    points = stored["sample_points"].numbers()
    if not (1 <= len(points) <= MAX_QUADRATURE_POINTS and (abs(points - 0.5) <= 0.5).all()):
        stored["sample_points"].refuse("a few numbers from 0 to 1")
    return Solution(
        problem=problem,
        options=read_options(stored["options"]),
        status=status,
        message=stored["message"].text(),
        trajectory=Trajectory(model.functions, nodes, values, parameters),
        multipliers=Trajectory(lines, nodes, multipliers, {}),
        measures=_measures(stored, model, len(nodes) - 1),
        degree=stored["degree"].whole(1, MAX_DEGREE),
        omega=stored["omega"].number(),
        tau=stored["tau"].number(),
        sample_points=points,
        unknowns=stored["unknowns"].whole(),
        iterations=stored["iterations"].whole(),
        seconds=stored["seconds"].number(),
        history=tuple(Iteration(**_record(each, _ITERATION)) for each in stored["history"].each()),
        refinements=tuple(
            Refinement(**_record(each, _REFINEMENT)) for each in stored["refinements"].each()
        ),
        mixed_degrees=_degrees(stored, len(nodes) - 1),
    )


def _degrees(stored: Field, elements: int) -> tuple[int, ...]:
    """A result without them has one degree throughout."""
    if "degrees" not in stored.named():
        return ()
    degrees = tuple(each.whole(1, MAX_DEGREE) for each in stored["degrees"].each())
    if len(degrees) != elements:
        stored["degrees"].refuse("one for each element")
    return degrees


def _pick(record: object, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}


def _store_functions(functions: Trajectory) -> dict[str, Any]:
    coefficients = functions.coefficients.ravel()
    return {"names": functions.names, "degree": functions.degree, "coefficients": coefficients}


def _coefficients(stored: Field, count: int, nodes: Floats) -> Floats:
    degree = stored["degree"].whole(0, MAX_DEGREE)
    return stored["coefficients"].numbers(count, len(nodes) - 1, degree + 1)


def _check_converged(stored: Field, nodes: Floats, values: Floats) -> None:
    if not (np.isfinite(nodes).all() and (nodes[1:] >= nodes[:-1]).all()):
        stored["nodes"].refuse("rising times")
    if not np.isfinite(values).all():
        stored["functions"].refuse("finite, since the solve converged")


def _measures(stored: Field, model: Model, elements: int) -> Measures:
    bounds = [bound.line for bound in model.bounds]
    lines = dict.fromkeys([*bounds, *model.path_inequalities, *model.point_inequalities])
    amounts = [field.number() for field in stored["bound_violations"].named().values()]
    if len(amounts) != len(lines):
        stored["bound_violations"].refuse("one for each inequality")
    points = len(model.point_equations) + len(model.point_inequalities)
    equations, inequalities = len(model.path_equations), len(model.path_inequalities)
    return Measures(
        objective=stored["objective"].number(),
        residual=stored["residual"].number(),
        element_residuals=stored["element_residuals"].numbers(equations, elements),
        element_violations=stored["element_violations"].numbers(inequalities, elements),
        point_residuals=stored["point_residuals"].numbers(points),
        bound_violations=dict(zip(lines, amounts, strict=True)),
    )


def _record(stored: Field, names: Sequence[str]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for name in names:
        if name == "mesh":
            record[name] = tuple(stored[name].numbers().tolist())
            if len(record[name]) < 2:
                stored[name].refuse("at least two nodes")
        else:
            record[name] = stored[name].whole() if name in _COUNTS else stored[name].number()
    return record
