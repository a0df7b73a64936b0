"""PBF with a chosen number of sample points, and the residual that those points show it."""

import pbf_core as pbf
from lessons.common.cases import Case
from pbf_core.elements import gauss


def case(problem: str, degree: int, points: int, elements: int = 10) -> Case:
    """PBF with a chosen number of Gauss points on each element."""
    options = {"degree": degree, "elements": elements, "omega": 1e-6, "tau": 1e-12}
    return Case(pbf.load(problem), options | {"quadrature_points": points})


def seen_residual(solution: pbf.Solution) -> float:
    """r_h: the residual r as PBF's own Gauss rule measures it."""
    points, weights = gauss(solution.sample_points.size)
    trajectory, at_instants = solution.trajectory, solution.measures.point_residuals
    squares = sum(values**2 for values in solution.residuals(trajectory.times_at(points)).values())
    return float(trajectory.lengths @ squares @ weights + at_instants @ at_instants)
