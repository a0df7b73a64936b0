"""The claims of the lesson on transcription, against the algebra of its text."""

import numpy as np
from pytest import approx

from lessons.transcription import answers, maths


def test_the_defects_are_the_six_equations_of_the_text():
    x1, x2, v1, v2, u0, u1, u2 = unknowns = np.random.default_rng(0).normal(size=7)
    plan = maths.Plan.of(unknowns)
    assert plan.defects[0] == approx([x1, x2 - x1 - v1, 3 - x2 - v2])
    assert plan.defects[1] == approx([v1 - u0, v2 - v1 - u1, -v2 - u2])
    assert plan.cost == approx(u0**2 + u1**2 + u2**2)


def test_one_choice_remains_and_the_optimiser_takes_the_best():
    for v1 in (0.3, 1, 2):
        plan = maths.closed_plan(v1)
        assert plan.defects == approx(0)
        assert plan.cost == approx(v1**2 + (3 - 2 * v1) ** 2 + (3 - v1) ** 2)
    assert maths.closed_plan(1).u == approx([1, 1, -2])
    assert maths.best_plan(3).v == approx([0, 1.5, 1.5, 0])
    assert (answers.three_step_cost(), answers.cost_from_speed_one()) == approx((4.5, 6))
    assert answers.unknowns_of_a_hundred_steps() == 298


def test_eulers_cart_lags_and_yet_ends_at_the_flag():
    for steps in (3, 12, 24):
        found = maths.euler(steps)
        assert found.cost == approx(4 * steps**2 / (steps**2 - 1))
        assert found.miss == approx(0, abs=1e-9)
        assert (found.planned.x <= found.real.x + 1e-9).all()
        assert found.error > maths.outcome(maths.trapezoidal(steps).solve()).error
    assert maths.euler(12).error / maths.euler(24).error == approx(2, rel=0.02)


def test_the_trapezoidal_plan_has_no_gaps_and_the_real_cart_overshoots():
    solution = maths.trapezoidal(3).solve()
    x, v, u = (solution.evaluate(name, [0, 1, 2, 3]) for name in "xvu")
    assert np.diff(x) == approx((v[1:] + v[:-1]) / 2)
    assert np.diff(v) == approx((u[1:] + u[:-1]) / 2, abs=1e-9)
    # Each step's true distance exceeds the rule's by h² times the fall of the push, over 12.
    assert answers.overshoot() == approx((u[0] - u[-1]) / 12) == approx(1 / 3)
    residual = maths.outcome(solution).residual.reshape(3, -1)
    assert residual[:, [0, -1]] == approx(0, abs=1e-8)
    assert np.abs(residual).max() > 0.1


def test_refining_brings_the_trapezoidal_plan_to_the_best():
    assert answers.trapezoidal_factor() == approx(4, rel=0.05)
    fine = maths.outcome(maths.trapezoidal(48).solve())
    assert fine.cost == approx(4, abs=0.01)
    assert fine.planned.u == approx(2 - 4 * fine.planned.t / 3, abs=0.05)


def test_one_step_is_infeasible_under_either_rule():
    assert np.abs(maths.best_plan(1).defects).max() == approx(3)
    assert maths.trapezoidal(1).solve().status == "infeasible"


def test_between_the_nodes_the_slope_of_x_is_straight_while_v_is_a_parabola():
    solution, times = maths.trapezoidal(3).solve(), np.linspace(0.1, 0.9, 5)
    speed = solution.evaluate("v", times)
    chord = np.interp(times, [0, 1], solution.evaluate("v", [0, 1]))
    assert solution.trajectory.derivative("x", times) == approx(chord)
    assert np.diff(speed, 3) == approx(0, abs=1e-9)
    assert np.abs(np.diff(speed, 2)).min() > 0.01
