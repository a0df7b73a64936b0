"""The claims of the lesson on rough solutions."""

import numpy as np
import pytest
from numpy.polynomial.legendre import legval

from lessons.common.cases import error, gap
from lessons.kit.answers import answer
from lessons.rough_solutions import chattering, rough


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


# The mathematics behind the figure


@pytest.mark.parametrize("function", [rough.NestedStep(), rough.Weierstrass(0.375)])
@pytest.mark.parametrize("degree", [0, 3])
def test_the_error_agrees_with_brute_force(function, degree):
    best = rough.best_approximation(function, rough.mesh(5, graded=True), degree)
    positions = (np.arange(20011) + 0.5) / 20011
    lengths = np.diff(best.nodes)
    times = best.nodes[:-1, None] + lengths[:, None] * positions
    misfit = function(times) - legval(2 * positions - 1, best.coefficients.T)
    assert np.sqrt(lengths @ np.mean(misfit**2, axis=1)) == pytest.approx(best.error, rel=2e-3)
    assert np.abs(misfit.mean(axis=1)).max() < 1e-3


@pytest.mark.parametrize("degree", range(5))
def test_the_nested_step_has_order_one_half_and_one_when_graded(degree):
    assert rough.convergence(rough.NestedStep(), degree, False)[2] == pytest.approx(0.5, abs=1e-3)
    assert rough.convergence(rough.NestedStep(), degree, True)[2] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("a", [0.2, 0.25, 0.375, 0.5])
@pytest.mark.parametrize("graded", [False, True])
@pytest.mark.parametrize("degree", [0, 2, 4])
def test_weierstrass_has_its_holder_order_on_either_mesh(a, graded, degree):
    function = rough.Weierstrass(a)
    order = rough.convergence(function, degree, graded)[2]
    assert order == pytest.approx(function.holder_exponent, abs=0.08)


def test_grading_adds_few_elements():
    nodes = rough.mesh(1024, graded=True)
    assert nodes.size - 1 == 1024 + 9
    assert np.diff(nodes)[-1] == (2 / 1024) ** 2


def test_the_outline_of_the_step_starts_low_and_jumps_at_zero():
    times, values = rough.NestedStep().outline()
    assert list(zip(times[:4], values[:4], strict=True)) == [(-1, -1), (0, -1), (0, 1), (0.5, 1)]


def test_eight_times_the_graded_elements_leave_an_eighth_of_the_error():
    assert answer("rough_solutions", "graded_gain") == pytest.approx(8, rel=0.02)
