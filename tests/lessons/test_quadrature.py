"""The claims of the lesson on quadrature."""

import math

import numpy as np
import pytest

from lessons.common import sampling
from lessons.common.cases import gap
from lessons.kit.answers import answer
from lessons.quadrature.maths import Sawtooth


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("hiding_slope", math.sqrt(3)),
        ("points_for_sine", 5),
        ("points_for_cubic", 4),
        ("points_against_optimiser", 4),
    ],
)
def test_answers_match_the_working_in_the_text(name, value):
    assert answer("quadrature", name) == pytest.approx(value)


def test_a_steeper_tooth_needs_more_points():
    needed = [Sawtooth(4, slope).points_needed(0.01) for slope in (1, 2, 4)]
    assert needed[0] < needed[1] < needed[2]


def test_with_two_points_the_optimiser_cheats_and_is_caught():
    solution = sampling.case("singular_regulator", 3, 2).solve()
    assert sampling.seen_residual(solution) < 1e-9
    assert solution.residual > 0.1
    assert gap(solution) < -0.01
    assert solution.status == "inaccurate"


def test_with_three_points_the_cost_looks_right_but_the_residual_hides():
    solution = sampling.case("singular_regulator", 3, 3).solve()
    assert abs(gap(solution)) < 1e-3
    assert solution.residual > 1e4 * sampling.seen_residual(solution)


@pytest.mark.parametrize("points", [4, 6])
def test_enough_points_see_all_of_a_linear_equation(points):
    solution = sampling.case("singular_regulator", 3, points).solve()
    assert sampling.seen_residual(solution) == pytest.approx(solution.residual, rel=1e-6, abs=0)


# The mathematics behind the figure


@pytest.mark.parametrize("elements", [1, 4, 64])
@pytest.mark.parametrize(("points", "seen"), [(1, 0), (2, 0.9421), (3, 0.2350), (4, 0.5629)])
def test_refining_the_mesh_does_not_shrink_the_quadrature_error(elements, points, seen):
    tooth = Sawtooth(elements)
    assert tooth.residual() == pytest.approx(0.5)
    assert tooth.seen_residual(points) == pytest.approx(seen, abs=5e-5)


def test_eight_points_are_nearly_exact():
    assert Sawtooth(4).seen_residual(8) == pytest.approx(0.500002, abs=5e-7)


def test_a_steeper_tooth_hides_from_two_points():
    tooth = Sawtooth(4, math.sqrt(3))
    assert tooth.seen_residual(2) < 1e-28
    assert tooth.residual() == pytest.approx(0.5457, abs=5e-5)


@pytest.mark.parametrize("slope", [0.25, 1.5, 4, 10])
def test_the_residual_matches_its_closed_form(slope):
    exact = 0.5 - math.sin(2 * math.pi * slope) / (4 * math.pi * slope)
    assert Sawtooth(3, slope).residual() == pytest.approx(exact, abs=1e-12)


@pytest.mark.parametrize("slope", [0.5, 1, 3])
@pytest.mark.parametrize(("constraint", "degree"), [("linear", 1), ("cubic", 3)])
def test_a_polynomial_of_degree_d_needs_d_plus_one_points(constraint, degree, slope):
    assert Sawtooth(2, slope, constraint).points_needed(1e-10) == degree + 1


def test_the_midpoints_lie_on_zeros():
    times, x, c = Sawtooth(2).samples(1)
    assert times == pytest.approx([0.25, 0.75])
    assert not np.any(x) and not np.any(c)


def test_the_sine_admits_every_integer_and_the_cubic_three():
    assert list(Sawtooth(1, 2).allowed_values()) == [-2, -1, 0, 1, 2]
    assert list(Sawtooth(1, 2, "cubic").allowed_values()) == [-1, 0, 1]
