"""The claims of the lesson on steering, against formulas and SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from lessons.common import parking
from lessons.steering import answers, maths


def test_a_drawn_push_moves_the_cart_as_an_ode_solver_says():
    def rates(t, state):
        push = np.interp(t, maths.KNOTS, maths.FIRST_TRY)
        return [state[1], push, push**2]

    x, v, effort = solve_ivp(rates, (0, 3), [0, 0, 0], rtol=1e-9, atol=1e-10).y[:, -1]
    mine = maths.attempt(maths.FIRST_TRY)
    assert (mine.miss, mine.speed, mine.effort) == approx((x - 3, v, effort), abs=1e-5)
    assert mine.score == approx(effort + 5 * (abs(x - 3) + abs(v)), abs=1e-4)


def test_the_straight_line_scores_four_and_no_drawing_scores_less():
    best = 2 - 4 * maths.KNOTS / 3
    assert maths.attempt(best).score == approx(4)
    assert maths.attempt(np.round(best * 20) / 20).score < 4.3  # as near as the hand can draw
    random = np.random.default_rng(0)
    changes = [*(random.normal(size=(40, 13)) * np.geomspace(1e-3, 1, 40)[:, None]), -best / 10]
    changes += [sign * 0.01 * maths.KNOTS**power for sign in (1, -1) for power in (0, 1)]
    assert min(maths.attempt(best + change).score for change in changes) > 4


def test_the_solver_finds_the_straight_line():
    found = parking.motion_of(maths.gentle().solve())
    assert found.u == approx(2 - 4 * found.t / 3, abs=1e-5)
    assert answers.least_effort() == approx(4)
    assert answers.saving_of_patience() == approx(8, rel=1e-5)


def test_the_fastest_push_is_bang_bang_and_dear():
    found = parking.motion_of(maths.quick().solve())
    inside = np.abs(found.t - 1) > 1e-3
    assert found.u[inside] == approx(3 * np.sign(1 - found.t[inside]), abs=1e-3)
    assert answers.least_time() == approx(2)
    assert answers.effort_of_haste() == approx(18, rel=1e-4)
    assert answers.time_with_double_push() == approx(np.sqrt(2))


def test_a_limit_in_the_way_is_followed_and_raises_the_cost():
    hurried = maths.gentle(2.1).solve()
    assert hurried.evaluate("u", [0.2, 1.9]) == approx([3, -3], abs=1e-3)
    assert hurried.objective > max(3 * 4, 12 * 9 / 2.1**3)
    # The push falls in a line to zero in the time s, and 1.2 (3 − 2s/3) is the distance.
    assert answers.effort_under_speed_limit() == approx(8 * 1.2**2 / (3 * 0.75), rel=2e-3)


@pytest.mark.parametrize(
    ("duration", "top", "can"),
    [(1.8, 3.5, False), (2.05, 3.5, True), (3, 1.1, False), (3, 1.2, True)],
)
def test_the_caption_knows_when_the_cart_can_park(duration, top, can):
    assert maths.can_park(duration, top) == can


def test_the_solver_says_that_too_little_time_is_infeasible():
    assert maths.gentle(1.8).solve().status == "infeasible"
