"""The claims of the lesson on the barrier."""

import math
from functools import cache

import pytest

from pbf_core.theory import barrier
from pbf_core.theory.answers import answer
from pbf_core.theory.barrier import TAUS, gap
from pbf_core.theory.slopes import fit_slope

solve = cache(barrier.solve)


@pytest.mark.parametrize("tau", TAUS)
def test_pbf_follows_the_central_path_from_inside_with_a_tiny_residual(tau):
    solution = solve(tau)
    assert gap(solution) == pytest.approx(barrier.exact_gap(tau), rel=0.02)
    assert barrier.least_clearance(solution) > 0.9 * barrier.guaranteed_clearance(tau)
    assert solution.residual < 1e-12


def test_the_gap_is_proportional_to_tau():
    assert fit_slope(TAUS[:6], [gap(solve(tau)) for tau in TAUS[:6]]) == pytest.approx(1, abs=0.01)
    assert 80 < answer("barrier", "opening_gap") / answer("barrier", "small_gap") < 100
    assert answer("barrier", "gap_constant") == pytest.approx(2 * math.pi, rel=0.005)


def test_lemma_2_is_sharp_here():
    assert answer("barrier", "least_distance") == pytest.approx(1e-3, rel=0.01)


def test_a_coarse_mesh_dips_below_the_lemma_for_a_tiny_tau():
    assert 0 < barrier.least_clearance(solve(1e-6, 8)) < 0.5 * barrier.guaranteed_clearance(1e-6)


def test_a_switch_inside_an_element_sets_a_floor():
    assert gap(solve(1e-6, 23)) == pytest.approx(gap(solve(1e-5, 23)), rel=0.05)
    assert gap(solve(1e-6, 23)) > 100 * gap(solve(1e-6))


def test_the_curve_slips_out_between_points_that_are_all_inside():
    leaking = solve(1e-4, 23)
    assert barrier.least_clearance(leaking) > 0
    assert answer("barrier", "overshoot") > leaking.bound_violation > 0.01


@pytest.mark.parametrize("remedy", [(0.01, 23), (1e-4, 24), (1e-4, 23, True)])
def test_each_remedy_stops_the_leak(remedy):
    assert solve(*remedy).bound_violation == 0


def test_strict_bounds_cost_a_little_more():
    assert 0 < gap(solve(1e-4, 23, True)) - gap(solve(1e-4, 23)) < 0.002


def test_tau_can_be_1e_10():
    assert solve(1e-10).status == "solved"
    assert 0 < barrier.least_clearance(solve(1e-10)) < 1e-9
