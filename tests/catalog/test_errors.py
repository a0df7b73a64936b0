from dataclasses import replace
from math import isnan, pi, sqrt

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.analysis.errors import control_error, l2_error, signed_gap, state_error
from pbf_core.trajectory import Trajectory

OPTIONS = {"degree": 5, "elements": 20, "omega": 1e-9, "tau": 1e-9}


def constant(name, value, end):
    return Trajectory((name,), np.array([0.0, end]), np.array([[[value]]], dtype=float), {})


def exact_for(name):
    return catalog.exact_solution(pbf.load(name))


def test_a_jump_inside_an_element_is_integrated_exactly():
    exact = exact_for("van_der_pol")
    expected = sqrt(2**2 * (2 - exact.breaks[0]))
    assert l2_error(constant("u", -1, 4), exact, ["u"], (0, 2)) == pytest.approx(expected, 1e-12)


def test_a_thin_layer_is_not_missed_by_one_long_element():
    """∫y² over a layer from y is ∫ y/√(1 + y⁴) dy = asinh(y²)/2."""
    expected = sqrt((np.arcsinh(1) + np.arcsinh(1.5**2)) / 2)
    found = l2_error(constant("y", 0, 10_000), exact_for("hypersensitive"), ["y"])
    assert found == pytest.approx(expected, 1e-9)


def test_controls_and_states_are_measured_apart():
    solution = pbf.solve(pbf.load("aly_chan"), **OPTIONS)
    trajectory = replace(solution.trajectory, coefficients=0 * solution.trajectory.coefficients)
    zero, exact = replace(solution, trajectory=trajectory), exact_for("aly_chan")
    assert control_error(zero, exact) == pytest.approx(sqrt(pi / 4))
    assert state_error(zero, exact) == pytest.approx(sqrt(pi / 2))
    assert control_error(zero, exact, (-1, 99)) == control_error(zero, exact)


@pytest.mark.parametrize("interval", [(2, 1), (5, 6), (1, 1), (float("nan"), 1)])
def test_an_empty_interval_is_refused(interval):
    with pytest.raises(pbf.ProblemError, match="overlap the horizon"):
        l2_error(constant("u", 0, 4), exact_for("van_der_pol"), ["u"], interval)


def test_a_broken_trajectory_has_no_error_and_raises_nothing():
    exact = exact_for("van_der_pol")
    assert isnan(l2_error(constant("u", np.nan, 4), exact, ["u"]))
    assert isnan(l2_error(constant("u", 0, -1), exact, ["u"]))


def test_the_gap_is_signed_and_follows_the_constants():
    problem = pbf.load("singular_regulator").with_constants(eta=2.0)
    assert problem.reference is None
    assert abs(signed_gap(pbf.solve(problem, **OPTIONS))) < 1e-3
    assert signed_gap(pbf.solve(problem, **OPTIONS | {"omega": 1e-2})) < -1e-2


def test_the_gap_falls_back_on_the_reference_and_then_on_nothing():
    problem = pbf.load("cart_pole")
    solution = pbf.solve(problem, **OPTIONS)
    assert signed_gap(solution) == solution.objective - problem.reference.objective
    assert signed_gap(replace(solution, problem=problem.with_constants(g=9.0))) is None


def test_the_gap_is_to_the_local_minimum_that_was_found():
    below = pbf.solve(pbf.load("obstacle_below"), **OPTIONS)
    assert abs(signed_gap(replace(below, problem=pbf.load("obstacle_above")))) < 1e-2
