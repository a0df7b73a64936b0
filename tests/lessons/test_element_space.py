"""The claims of the lesson on the finite element space."""

from functools import cache

import numpy as np
import pytest

from lessons.common.cases import error
from lessons.element_space.maths import MISSES, MOVED_NODE, ScalarSpace, moved_node, share_of_digits
from lessons.kit.answers import answer
from pbf_core.paper.slopes import fit_slope
from tests.lessons.captions import score


@cache
def solved(*arguments):
    return moved_node(*arguments).solve()


def jumps(evaluate, nodes):
    return np.abs(evaluate("f", nodes[1:-1]) - evaluate("f", nodes[1:-1] - 1e-12))


@pytest.mark.parametrize(("elements", "degree"), [(1, 1), (3, 2), (6, 5)])
def test_counts_and_reach_of_the_basis(elements, degree):
    state, control = (ScalarSpace(elements, degree, continuous) for continuous in (True, False))
    assert (state.size, control.size) == (elements * degree + 1, elements * (degree + 1))
    reach = [[f.coefficients[0].any(axis=1).sum() for f in s.basis()] for s in (state, control)]
    assert max(reach[0]) <= 2 and reach[0].count(2) == elements - 1
    assert set(reach[1]) == {1}


def test_a_state_is_continuous_while_its_slope_and_a_control_jump():
    state, control = (ScalarSpace(3, 2, kind).random_member(1) for kind in (True, False))
    assert jumps(state.evaluate, state.nodes).max() < 1e-9
    assert jumps(state.derivative, state.nodes).min() > 0.1
    assert jumps(control.evaluate, control.nodes).min() > 0.1


def test_a_missed_jump_overshoots_the_bound_at_any_degree():
    assert solved(0.1, 4).bound_violation > 0.01
    assert error(solved(0.1, 5)) > 0.5 * error(solved(0.1, 3))


def test_on_the_jump_each_degree_gains_a_digit():
    runs = [solved(0.0, degree) for degree in (3, 4, 5)]
    assert runs[0].mesh[MOVED_NODE] == pytest.approx(1.4138, abs=5e-5)
    assert error(runs[0]) > 8 * error(runs[1]) > 64 * error(runs[2])
    assert runs[1].bound_violation < 1e-4
    assert runs[1].unknowns == solved(0.1, 4).unknowns


@pytest.mark.parametrize("degree", [3, 5])
def test_the_error_falls_like_the_root_of_the_miss_unless_the_control_is_continuous(degree):
    errors = [error(solved(miss, degree)) for miss in MISSES]
    assert fit_slope(MISSES, errors) == pytest.approx(0.5, abs=0.06)
    assert error(solved(MISSES[0], degree, True)) > 0.8 * error(solved(MISSES[-1], degree, True))


def test_answers_match_the_working_in_the_text():
    assert answer("element_space", "gain_from_node") > 1000
    assert answer("element_space", "state_unknowns") == 13
    assert answer("element_space", "regulator_unknowns") == 132
    missed = error(solved(0.1, 4))
    assert answer("element_space", "continuous_error") == pytest.approx(missed, rel=0.2)


def test_the_score_is_full_only_on_the_jump():
    assert "Score **100.0%**" in score("element_space", offset=0)
    assert "100.0%" not in score("element_space", offset=0, continuous=True)
    near, far = (share_of_digits(error(solved(at, 4)), error(solved(0.0, 4))) for at in (0.01, 0.1))
    assert 0 < far < near < 0.5
