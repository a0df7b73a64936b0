"""The claims of the lesson on quadrature. The sawtooth's figures are tested in tests/theory."""

import math

import pytest

from pbf_core.theory import sampling
from pbf_core.theory.answers import answer
from pbf_core.theory.cases import gap
from pbf_core.theory.sawtooth import Sawtooth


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
