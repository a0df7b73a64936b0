"""The claims of the lesson on high-index DAEs."""

from functools import cache

import numpy as np
import pytest

from lessons.common import pendulum
from lessons.common.pendulum import real_swing
from lessons.high_index import maths
from lessons.kit.answers import answer
from pbf_core.analysis.errors import l2_error
from pbf_core.elements import gauss

solve = cache(maths.solve)
TIMES = np.linspace(0, 3, 3001)
RIVALS = ("lgr", "hermite-simpson", "trapezoidal")


def error(case, method, elements, all_ends=True):
    return maths.force_error(solve(case, method, elements, all_ends), case)


def miss(case, method, elements, all_ends=True):
    """How far the bob is from where it should be."""
    found = solve(case, method, elements, all_ends).trajectory
    return l2_error(found, maths.truth(case), ["x", "y"])


def test_the_true_motion_obeys_every_form_of_the_constraint():
    x, y, vx, vy, xi = (maths.truth("c").evaluate(n, TIMES) for n in ["x", "y", "vx", "vy", "xi"])
    forms = [x**2 + y**2 - 1, x * vx + y * vy, vx**2 + vy**2 - 9.81 * y - 2 * xi]
    assert np.abs(forms).max() < 1e-9


def test_a_real_pendulum_follows_the_right_push_and_not_the_wrong_one():
    def strays(solution):
        real = real_swing(solution)
        return np.abs(real["x"] - maths.truth("a").evaluate("x", pendulum.TIMES)).max()

    assert strays(solve("c", "hermite-simpson", 20, True)) < 0.05
    assert strays(solve("a", "trapezoidal", 20, True)) > 0.3


@pytest.mark.parametrize(
    ("method", "case"),
    [(m, c) for m in ("pbf", "lgr") for c in "abc"]
    + [("hermite-simpson", "a"), ("hermite-simpson", "b"), ("trapezoidal", "c")],
)
def test_those_said_to_converge_do(method, case):
    assert error(case, method, 40) < error(case, method, 10) / 10


def test_hermite_simpson_rings_in_case_c_with_the_right_motion_and_cost():
    def height(elements):
        force = solve("c", "hermite-simpson", elements, True).evaluate("xi", TIMES)
        return np.abs(force - maths.truth("c").evaluate("xi", TIMES)).max()

    assert height(80) == pytest.approx(height(20), rel=0.25)
    assert answer("high_index", "ringing_error") >= error("c", "hermite-simpson", 10) > 0.5
    assert max(miss("c", "hermite-simpson", 20), miss("c", "pbf", 20)) < 0.02
    cost = solve("c", "hermite-simpson", 80, True).objective
    assert cost == pytest.approx(maths.truth("c").objective, rel=1e-3)


def test_each_zigzag_cancels_within_its_element():
    ringing = solve("c", "hermite-simpson", 80, True)
    points, weights = gauss(6)
    times = ringing.trajectory.times_at(points)
    excess = ringing.evaluate("xi", times) - maths.truth("c").evaluate("xi", times)
    assert np.abs(excess @ weights).max() < 0.02 * np.abs(excess).max()


@pytest.mark.parametrize("case", "ac")
@pytest.mark.parametrize("elements", [10, 40])
def test_lgr_has_a_more_accurate_force_than_pbf(case, elements):
    assert error(case, "lgr", elements) < error(case, "pbf", elements)


def test_pbf_has_a_floor_and_locks_on_the_coarsest_mesh():
    gaps = [solve("a", "pbf", n, True).objective - 12.8738889 for n in (10, 40, 80)]
    assert gaps[0] > 0.2
    assert gaps[1] == pytest.approx(gaps[2], rel=0.05)


@pytest.mark.parametrize("case", "ab")
def test_the_redundant_conditions_lead_the_trapezoidal_rule_astray(case):
    assert min(miss(case, "trapezoidal", n) for n in (20, 40)) > 0.3
    assert error(case, "trapezoidal", 40, False) < error(case, "trapezoidal", 20, False) / 3
    assert miss(case, "trapezoidal", 40, False) < 0.1


def test_without_them_collocation_goes_wild_in_case_c():
    assert min(error("c", method, 10, False) for method in RIVALS) > 10
    assert solve("c", "lgr", 10, False).sample_times.max() < 3


@pytest.mark.parametrize("case", "ac")
def test_pbf_barely_notices_them(case):
    with_them, without = (solve(case, "pbf", 20, ends).objective for ends in (True, False))
    assert without == pytest.approx(with_them, rel=1e-4)


def test_the_weak_beam_makes_the_push_brake_early():
    early = np.linspace(0, 0.4, 41)
    a, b = (maths.truth(case).evaluate("u", early).mean() for case in "ab")
    assert b > a + 1 > 1
    assert maths.truth("b").evaluate("xi", TIMES).max() == pytest.approx(8, abs=1e-3)
    assert maths.truth("b").objective == pytest.approx(18.39606, abs=2e-5)


def test_the_diagnosis_names_what_is_wrong():
    def said(case, method, elements):
        return maths.diagnosis([solve(case, method, elements, True)], case)

    assert said("c", "hermite-simpson", 20).startswith("The load strays")
    assert said("a", "trapezoidal", 20).startswith("The swing strays")


def test_the_trapezoidal_cost_stays_far_above_the_optimum():
    assert min(solve("a", "trapezoidal", n, True).objective for n in (20, 40, 80)) > 3 * 12.874


def test_the_answers():
    true_force = maths.truth("a").evaluate("xi", TIMES)
    assert answer("high_index", "largest_force") == pytest.approx(true_force.max(), rel=1e-3)
    assert 0 < maths.truth("a").evaluate("x", TIMES[true_force.argmax()]) < 0.3
    assert answer("high_index", "cost_a") == pytest.approx(12.874, abs=0.005)
    assert answer("high_index", "cost_b") == pytest.approx(18.396, abs=0.02)
    assert answer("high_index", "trapezoidal_cost") > 50
    assert answer("high_index", "most_accurate") == "LGR"
