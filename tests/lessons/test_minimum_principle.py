"""The claims of the lesson on the minimum principle, against its textbook solutions."""

import numpy as np
import pytest
from pytest import approx

from lessons.minimum_principle import answers, maths

TRIPS = {
    "effort": (maths.effort, maths.whole_trip),
    "time": (maths.time, maths.quickest),
    "drag": (maths.drag, maths.smoothest),
}
each_cost = pytest.mark.parametrize("cost", TRIPS)


@each_cost
def test_the_textbook_trips_park_and_obey_the_principle(cost):
    book = TRIPS[cost][0]()
    t, x, v, u = book.motion
    assert (x[-1], v[-1]) == approx((3, 0), abs=1e-9)
    by_speed = book.prices["x"] + (2 * v if cost == "drag" else 0)
    assert np.diff(book.prices["v"]) == approx(-np.diff(t) * (by_speed[1:] + by_speed[:-1]) / 2)
    for time, push in zip(t, u, strict=True):
        lowest = book.hamiltonian(time, np.linspace(-3, 3, 61)).min()
        assert book.hamiltonian(time, push) <= lowest + 1e-9


@each_cost
def test_the_multipliers_lie_on_the_costates(cost):
    book, solution = TRIPS[cost][0](), TRIPS[cost][1]().solve()
    for state in "xv":
        times, found = maths.multipliers(solution, state)
        assert found == approx([book.price(state, time) for time in times], abs=2e-3)
    assert solution.evaluate("u", times) == approx([*map(book.push, times)], abs=1e-4)


def test_a_small_nudge_measures_the_price_and_a_large_one_does_not():
    assert maths.measured_price(0.5, "v", 1e-3) == approx(-4 + 8 * 0.5 / 3, abs=0.01)
    assert maths.measured_price(0.5, "v", 1.0) > -4 + 8 * 0.5 / 3 + 1
    assert answers.late_price_of_speed() == approx(-4 + 8 * 2.4 / 3, abs=0.01)
    assert answers.price_of_position() == approx(-8 / 3, abs=1e-3)
    assert answers.push_at_a_price_of_three() == approx(-1.5, abs=1e-5)


def test_the_fastest_cart_switches_half_way():
    assert maths.switch(maths.quickest(1.0).solve()) == approx(np.sqrt(3), abs=1e-4)


def test_the_singular_arc_fills_most_of_the_trip_and_shrinks_with_the_motor():
    start, end = maths.cruise()
    assert end - start > 2
    assert answers.cruising_speed() == approx((9 - np.sqrt(45)) / 2)
    assert answers.arc_at_a_limit_of_one_and_a_half() == approx(1)
    assert maths.cruise(4 / 3) == approx((1.5, 1.5))


def test_jumps_inside_elements_spoil_the_push_and_not_the_prices():
    book, solution = maths.drag(), maths.smoothest(on_jumps=False).solve()
    times, found = maths.multipliers(solution, "v")
    assert found == approx([book.price("v", time) for time in times], abs=0.03)
    assert np.abs(solution.evaluate("u", times) - [*map(book.push, times)]).max() > 0.5


def test_a_flicker_on_the_arc_hardly_changes_the_cost():
    start, end = maths.cruise()
    knots = np.r_[0, np.linspace(start, end, 201), 3]
    costs = []
    for size in (0, 3):
        pushes = np.r_[3, size * np.tile([1, -1, -1, 1], 50), -3]
        motion = maths.parking.drive(knots, pushes, pushes, 30)
        costs.append(np.trapezoid(motion.v**2, motion.t))
        assert motion.x[-1] == approx(3)
    assert costs[1] == approx(costs[0], rel=1e-3)
