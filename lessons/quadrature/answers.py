"""Answers of the lesson on quadrature stability."""

from scipy.optimize import brentq

from lessons.common import sampling
from lessons.quadrature.maths import Sawtooth


def seen_by_two() -> float:
    return Sawtooth(4).seen_residual(2)


def hiding_slope() -> float:
    """The least slope at which c vanishes at both Gauss points."""
    return float(brentq(lambda slope: Sawtooth(1, slope).samples(2)[2][1], 0.5, 3))


def points_for_sine() -> float:
    return Sawtooth(4).points_needed(tolerance=0.01)


def points_for_cubic() -> float:
    return Sawtooth(4, constraint="cubic").points_needed(tolerance=1e-12)


def points_against_optimiser() -> float:
    for points in range(1, 9):
        solution = sampling.case("singular_regulator", 3, points).solve()
        if sampling.seen_residual(solution) > 0.5 * solution.residual:
            return points
    return float("nan")
