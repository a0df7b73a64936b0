"""The claims of the lesson on feedback. The real cart-pole is integrated apart from the solver."""

import numpy as np
import pytest
from pytest import approx

from lessons.feedback import answers, maths
from lessons.feedback.maths import BREEZE, Gust


def test_the_real_cart_pole_obeys_the_laws_of_momentum_and_energy():
    state, push = np.array([0.3, 0.7, -0.4, 1.1]), 2.0

    def totals(state):
        _, theta, v, w = state
        across, up = v + w * np.cos(theta), -w * np.sin(theta)
        energy = v**2 / 2 + 0.3 * ((across**2 + up**2) / 2 + 9.81 * np.cos(theta))
        return np.array([v + 0.3 * across, energy])

    step = 1e-6 * np.array(maths.rates(state, push))
    assert (totals(state + step) - totals(state - step)) / 2e-6 == approx([push, push * state[2]])


def test_in_a_calm_the_plan_works_and_begins_by_moving_left():
    trip = maths.open_loop(Gust())
    assert trip.fell_at is None and trip.states[:2, -1] == approx([1, 0], abs=0.02)
    assert trip.states[0, 8] < 0 < trip.states[1, 8]


def test_a_weaker_gust_only_puts_off_the_fall():
    assert all(maths.open_loop(Gust(1, spin)).fell_at for spin in (0.5, 0.05, -0.05, 0.005))
    rate = np.sqrt(9.81 * 1.3)
    assert rate == approx(3.6, abs=0.05)
    assert answers.time_bought() == approx(np.log(10) / rate, rel=0.15)


def test_feedback_survives_the_gust_and_learns_of_it_at_the_next_step():
    trip = maths.closed_loop(BREEZE)
    assert trip.fell_at is None and not trip.failures
    assert trip.states[:2, -1] == approx([1, 0], abs=0.05)
    expected = [plan.evaluate("w", maths.STEP) for plan in trip.plans[:-1]]
    surprises = np.abs([plan.evaluate("w", 0) for plan in trip.plans[1:]] - np.array(expected))
    assert surprises.argmax() + 1 == round(1.2 / maths.STEP)


def test_a_short_horizon_drops_the_pole_and_a_long_one_adds_little():
    assert maths.closed_loop(BREEZE, 0.6).fell_at and maths.closed_loop(Gust(), 0.6).fell_at
    assert answers.shortest_horizon() == 1
    assert abs(maths.closed_loop(BREEZE, 1.0).miss) > 0.3
    assert maths.closed_loop(BREEZE, 3.0).cost == approx(maths.closed_loop(BREEZE).cost, rel=0.01)


@pytest.mark.parametrize("length", [0.7, 1.3])
def test_feedback_forgives_a_wrong_model_and_the_plan_does_not(length):
    assert maths.open_loop(Gust(), length).fell_at
    trip = maths.closed_loop(BREEZE, length=length)
    assert trip.fell_at is None and abs(trip.miss) < 0.1
    assert trip.cost > maths.closed_loop(BREEZE).cost


def test_no_push_saves_the_pole_from_a_storm():
    trip = maths.closed_loop(Gust(1, 2))
    assert trip.fell_at
    # When the gust is first measured, even full force cannot stop the pole's turning in time.
    state = trip.states[:, np.searchsorted(trip.t, 1.2 - 1e-9)]
    for _ in range(1000):
        state = state + 1e-3 * np.array(maths.rates(state, maths.STRONGEST))
        if state[1] > maths.FALLEN:
            break
    assert state[1] > maths.FALLEN
