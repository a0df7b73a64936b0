"""The claims of the lesson on estimation, against the spring's closed form."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import odeint

from lessons.estimation import answers, maths
from lessons.estimation.maths import TIMES, WHEN

SEEN, SHOVED = maths.plain_readings(), maths.readings(maths.shoved_swing())


def test_the_closed_form_solves_the_model():
    def rates(state, _):
        return [state[1], -((2 * np.pi * 0.8) ** 2) * state[0] - 0.4 * state[1]]

    assert maths.swing(0.8, TIMES) == approx(odeint(rates, [1, 0], TIMES)[:, 0], abs=1e-5)


def test_the_solver_finds_the_best_fit_which_is_nearer_the_truth_than_the_readings():
    best = maths.best_frequency(SEEN)
    assert answers.fitted_frequency() == approx(best, abs=1e-4)
    assert best == approx(0.8, abs=0.01)
    truth = maths.swing(0.8, WHEN)
    assert np.std(SEEN - truth) == approx(0.1, rel=0.2)
    assert np.std(maths.swing(best, WHEN) - truth) < np.std(SEEN - truth) / 2
    assert maths.best_frequency(SEEN + np.eye(20)[7]) == approx(best, abs=0.02)


def test_shooting_stays_in_its_valley():
    assert maths.shoot(0.9, SEEN) == approx(maths.best_frequency(SEEN), abs=1e-4)
    trap = answers.false_frequency()
    assert trap == approx(1.3, abs=0.05)
    assert (maths.misfit([trap - 0.01, trap + 0.01], SEEN) > answers.false_misfit()).all()
    assert answers.false_misfit() > 20 * answers.least_misfit()
    assert answers.valley_spacing() == approx(1 / 4, rel=0.05)


@pytest.mark.parametrize("guess", [0.5, 1.15, 1.3, 1.6])
def test_starting_on_the_readings_escapes_where_shooting_is_trapped(guess):
    best = maths.best_frequency(SEEN)
    assert abs(maths.shoot(guess, SEEN) - best) > 0.2
    assert maths.fit(SEEN, guess).solve().parameters["f"] == approx(best, abs=1e-3)


def test_started_on_the_simulation_pbf_is_trapped_too():
    solution = maths.fit(SEEN, 1.3, "simulation").solve()
    assert solution.parameters["f"] == approx(maths.shoot(1.3, SEEN), abs=1e-3)


def test_starting_on_the_readings_is_no_guarantee():
    assert abs(maths.fit(SEEN, 0.25).solve().parameters["f"] - 0.8) > 0.2


def test_the_loose_fit_is_ridge_regression_on_the_missing_force():
    solution = maths.loose_fit(SHOVED, 100.0).solve()
    f, times = solution.parameters["f"], (np.arange(2000) + 0.5) / 500
    rate, since = np.sqrt((2 * np.pi * f) ** 2 - 0.04), np.maximum(WHEN[:, None] - times, 0)
    response = np.exp(-0.2 * since) * np.sin(rate * since) / rate
    system = response @ response.T / 500 + np.eye(20) / (2 * 100)
    force = response.T @ np.linalg.solve(system, SHOVED - maths.swing(f, WHEN))
    assert maths.missing_force(solution) == approx(np.interp(TIMES, times, force), abs=0.1)


def test_omega_leads_from_a_bent_fit_through_the_shove_to_the_noise():
    stiff, fair, loose = (maths.loose_fit(SHOVED, omega).solve() for omega in (0.01, 100.0, 1e5))
    assert stiff.objective > 1 and 0.05 < fair.objective < 0.2 and loose.objective < 1e-3
    assert abs(stiff.parameters["f"] - 0.8) > 2 * abs(fair.parameters["f"] - 0.8)
    assert maths.error(fair) < min(maths.error(stiff) / 3, maths.error(loose))
    assert answers.time_of_the_shove() == approx(2, abs=0.1)
    assert 7 < maths.missing_force(fair).max() < 15
    calm = np.abs(TIMES - 2) > 0.8
    invented = [np.abs(maths.missing_force(each)[calm]).max() for each in (fair, loose)]
    assert invented[1] > 3 * invented[0]
