"""Answers of the lesson that leads from collocation to the integral penalty."""

from lessons.collocation_to_penalty import maths
from lessons.common import sampling
from lessons.common.cases import error


def points_that_cure() -> float:
    """The fewest points at which degree 3 is within twice the error that it has with 2p points."""
    errors = {n: error(sampling.case("singular_quadratic", 3, n).solve()) for n in range(3, 7)}
    return min(n for n in errors if errors[n] < 2 * errors[6])


def most_equalities() -> float:
    return max(n for n in range(4, 9) if maths.fit_decay(4, n).seen_residual < 1e-20)


def least_residual() -> float:
    return maths.fit_decay(2, 4).seen_residual
