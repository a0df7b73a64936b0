"""How good a trajectory is, measured in one way for every method."""

from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.elements import gauss
from pbf_core.elements.extrema import excess
from pbf_core.pickling import Restorable
from pbf_core.problem.model import Model
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Samples


@dataclass(frozen=True, eq=False)
class Measures(Restorable):
    """`residual` is the paper's r: all the squares in the three arrays that follow, added up.

    An inequality other than a simple bound counts with the amount by which it is broken, as it
    does in the paper through its slack.
    """

    objective: float
    residual: float
    element_residuals: Floats  # shape (path equations, elements): ∫ c² dt
    element_violations: Floats  # shape (path inequalities, elements): ∫ min(g, 0)² dt
    point_residuals: Floats  # point equations, then point inequalities, not squared
    bound_violations: dict[str, float]


def fine_samples(model: Model, trajectory: Trajectory, solver_points: int) -> Samples:
    """At least twice the solver's points, and as many for a rival as for PBF of its degree."""
    count = max(24, 4 * trajectory.degree, 2 * solver_points)
    return Samples(model, trajectory, gauss(count))


def objective_of(samples: Samples) -> float:
    running = samples.outputs[0] @ samples.weights
    return float(samples.model.sense * (running + samples.static_outputs[0]))


def measure(samples: Samples) -> Measures:
    model, layout, static = samples.model, samples.layout, samples.static_outputs
    shortfall = np.minimum(samples.outputs[layout.inequalities], 0)
    equations = samples.by_element(samples.outputs[layout.equations] ** 2)
    inequalities = samples.by_element(shortfall**2)
    point_shortfall = np.minimum(static[layout.point_inequalities], 0)
    points = np.concatenate([static[layout.point_equations], point_shortfall])

    violations: dict[str, float] = {}
    for line, amount in (
        *zip(
            (bound.line for bound in model.bounds), bound_excess(samples).max(axis=1), strict=True
        ),
        *zip(model.path_inequalities, np.abs(shortfall).max(axis=1), strict=True),
        *zip(model.point_inequalities, np.abs(point_shortfall), strict=True),
    ):
        violations[line] = max(float(amount), violations.get(line, 0.0))
    return Measures(
        objective=objective_of(samples),
        residual=float(equations.sum() + inequalities.sum() + points @ points),
        element_residuals=equations,
        element_violations=inequalities,
        point_residuals=points,
        bound_violations=violations,
    )


def bound_excess(samples: Samples) -> Floats:
    """Shape (simple bounds, elements): the exact worst violation on each element."""
    model, trajectory = samples.model, samples.trajectory
    margins = np.zeros((len(model.bounds), *trajectory.coefficients.shape[1:]))
    for margin, bound in zip(margins, model.bounds, strict=True):
        if bound.name in model.parameters:
            margin[:, 0] = trajectory.parameters[bound.name]
        else:
            margin[:] = trajectory.coefficients[model.functions.index(bound.name)]
        margin[:, 0] -= bound.value
        margin *= -1 if bound.is_lower else 1
        if bound.phases:
            margin[~np.isin(samples.element_phases, bound.phases)] = 0
    return excess(margins.reshape(-1, margins.shape[2]), 0.0).reshape(margins.shape[:2])
