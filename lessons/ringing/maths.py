"""What a ringing control really costs, and two cures: a finer mesh and a control penalty."""

import numpy as np
from numpy.polynomial import legendre

import pbf_core as pbf
from lessons.common import ringing
from lessons.common.cases import Case
from pbf_core.arrays import Floats
from pbf_core.elements import gauss

MESHES = (10, 20, 40, 80)  # of the curves of convergence
PENALTIES = (1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.0)


def penalised(method: str, elements: int, penalty: float) -> Case:
    """The regulator with penalty·∫u² added to its cost."""
    problem, options = ringing.case(method, elements, problem="singular_regulator")
    return Case(problem, options | {"control_penalty": penalty})


def peak(solution: pbf.Solution) -> float:
    """The largest size of the control, between the solver's points too."""
    return float(np.abs(solution.evaluate("u", solution.trajectory.sample_times(9))).max())


def real_cost(solution: pbf.Solution) -> float:
    """The first cart's cost when the computed control really drives it, integrated exactly."""
    trajectory = solution.trajectory
    push = trajectory.coefficients[trajectory.names.index("u")]
    speed = _integral(push, trajectory.lengths, start=0.0)
    position = _integral(speed, trajectory.lengths, start=0.5)
    points, weights = gauss(12)
    y, u = (legendre.legval(2 * points - 1, each.T) for each in (position, push))
    return float(trajectory.lengths @ (y**2 + u * np.cos(trajectory.times_at(points))) @ weights)


def _integral(coefficients: Floats, lengths: Floats, start: float) -> Floats:
    """Of a piecewise polynomial, which has a row of Legendre coefficients for each element."""
    pieces = legendre.legint(coefficients, lbnd=-1, axis=1) * lengths[:, None] / 2
    gains = pieces.sum(axis=1)
    pieces[:, 0] += start + np.cumsum(gains) - gains
    return np.asarray(pieces)
