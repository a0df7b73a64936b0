"""The claims of the lesson on the barrier."""

import math
from functools import cache

import numpy as np
import pytest

from lessons.barrier import maths
from lessons.barrier.maths import TAUS, gap
from lessons.kit.answers import answer
from pbf_core.paper.slopes import fit_slope
from tests.lessons.captions import caption

solve = cache(maths.solve)
TIMES = np.linspace(0, maths.HORIZON, 401)


@pytest.mark.parametrize("tau", TAUS)
def test_pbf_follows_the_central_path_from_inside_with_a_tiny_residual(tau):
    solution = solve(tau)
    assert gap(solution) == pytest.approx(maths.exact_gap(tau), rel=0.02)
    assert maths.least_clearance(solution) > 0.9 * maths.guaranteed_clearance(tau)
    assert solution.residual < 1e-12


def test_the_gap_is_proportional_to_tau():
    assert fit_slope(TAUS[:6], [gap(solve(tau)) for tau in TAUS[:6]]) == pytest.approx(1, abs=0.01)
    assert 80 < answer("barrier", "opening_gap") / answer("barrier", "small_gap") < 100
    assert answer("barrier", "gap_constant") == pytest.approx(2 * math.pi, rel=0.005)


def test_lemma_2_is_sharp_here():
    assert answer("barrier", "least_distance") == pytest.approx(1e-3, rel=0.01)


def test_a_coarse_mesh_dips_below_the_lemma_for_a_tiny_tau():
    assert 0 < maths.least_clearance(solve(1e-6, 8)) < 0.5 * maths.guaranteed_clearance(1e-6)


def test_a_switch_inside_an_element_sets_a_floor():
    assert gap(solve(1e-6, 23)) == pytest.approx(gap(solve(1e-5, 23)), rel=0.05)
    assert gap(solve(1e-6, 23)) > 100 * gap(solve(1e-6))


def test_the_curve_slips_out_between_points_that_are_all_inside():
    leaking = solve(1e-4, 23)
    assert maths.least_clearance(leaking) > 0
    assert answer("barrier", "overshoot") > leaking.bound_violation > 0.01


@pytest.mark.parametrize("remedy", [(0.01, 23), (1e-4, 24), (1e-4, 23, True)])
def test_each_remedy_stops_the_leak(remedy):
    assert solve(*remedy).bound_violation == 0


def test_strict_bounds_cost_a_little_more():
    assert 0 < gap(solve(1e-4, 23, True)) - gap(solve(1e-4, 23)) < 0.002


def test_a_large_tau_is_explained_and_not_advised_against():
    assert maths.is_the_barriers(solve(0.1)) and not maths.is_the_barriers(solve(1e-6, 7))
    said = caption("barrier")
    assert "That is expected" in said and "Lower τ" not in said


def test_the_caption_speaks_of_a_leak_only_while_there_is_one():
    assert "slips out" in caption("barrier", view="between")
    assert "slips out" not in caption("barrier", view="between", strict=True)


def test_tau_can_be_1e_10():
    assert solve(1e-10).status == "solved"
    assert 0 < maths.least_clearance(solve(1e-10)) < 1e-9


# The mathematics behind the figure


@pytest.mark.parametrize("tau", [1e-3, 0.1, 3])
def test_the_central_path_balances_payoff_and_barrier(tau):
    u = maths.central_path(TIMES, tau)
    assert tau / (1 - u) - tau / (1 + u) == pytest.approx(-np.sin(TIMES), abs=1e-9)


@pytest.mark.parametrize("tau", maths.TAUS)
def test_the_central_path_keeps_lemma_2s_distance(tau):
    least = maths.clearance(maths.central_path(TIMES, tau)).min()
    assert 1 - 1e-9 <= least / maths.guaranteed_clearance(tau) < 1.2


def test_the_exact_gap_runs_from_two_pi_tau_to_the_whole_optimum():
    assert maths.exact_gap(1e-6) == pytest.approx(2e-6 * np.pi, rel=1e-4)
    assert maths.exact_gap(1e6) == pytest.approx(4, rel=1e-4)


@pytest.mark.parametrize("tau", [0.3, 3])
def test_the_solver_finds_the_central_path(tau):
    found = maths.solve(tau).evaluate("u", TIMES)
    assert found == pytest.approx(maths.central_path(TIMES, tau), abs=2e-3)
