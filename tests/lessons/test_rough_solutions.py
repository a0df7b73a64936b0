"""The claims of the lesson on rough solutions. The orders are tested in tests/theory."""

import numpy as np
import pytest

from pbf_core.theory import chattering, rough
from pbf_core.theory.answers import answer
from pbf_core.theory.cases import error, gap


def test_a_higher_degree_lowers_the_error_of_the_step_only_a_little():
    low, high = (rough.best_approximation(rough.NestedStep(), rough.mesh(8), p) for p in (0, 4))
    assert low.error / 2 < high.error < low.error


def test_all_the_error_of_the_step_is_in_the_last_element():
    step = rough.NestedStep()
    best = rough.best_approximation(step, rough.mesh(16), 0)
    assert best.coefficients[:-1, 0] == pytest.approx(step(best.nodes[1:-1]))


def test_the_weierstrass_orders_in_the_text():
    assert 0.5 < rough.Weierstrass(0.375).holder_exponent < 0.51
    assert rough.Weierstrass(0.25).holder_exponent == pytest.approx(0.71, abs=0.005)
    assert answer("rough_solutions", "weierstrass_order") == pytest.approx(0.71, rel=0.05)


def test_fullers_arcs_shrink_by_one_ratio():
    switches, ratio = chattering.switches(), answer("rough_solutions", "arc_ratio")
    arcs = np.diff(switches[:10])
    assert arcs[:-1] / arcs[1:] == pytest.approx(ratio)
    assert ratio**5 == pytest.approx(1000, rel=0.25)
    assert switches[-1] == pytest.approx(2.92, abs=0.005)


def test_a_few_nodes_on_the_switches_beat_many_equal_elements():
    uniform, graded = chattering.case(80, 0).solve(), chattering.case(10, 5).solve()
    assert (uniform.status, graded.status, graded.elements) == ("solved", "solved", 15)
    assert error(graded) < error(uniform) / 3
    assert abs(gap(graded)) < 1e-7 and error(graded) > 0.01
    assert answer("rough_solutions", "better_mesh") == "14 graded elements"
