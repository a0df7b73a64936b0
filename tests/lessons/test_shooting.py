"""The claims of the lesson on shooting, against closed forms."""

import numpy as np
from pytest import approx

from lessons.shooting import answers, cannon, pole


def test_without_air_the_ball_flies_the_schoolbook_distance():
    assert cannon.fire(30.0, 0).reach == approx(40**2 * np.sin(np.pi / 3) / 9.81)


def test_newton_doubles_the_digits_and_the_guess_picks_the_angle():
    high = cannon.aims(55.0, 3)
    misses = np.abs([cannon.fire(angle).reach - 80 for angle in high])
    assert (misses[1:] < misses[:-1] ** 2 / 20).all()
    assert cannon.fire(answers.low_angle()).reach == approx(80)
    assert high[-1] > 60 and answers.low_angle() < 25


def test_a_flat_tangent_misleads_and_a_far_flag_is_never_hit():
    before, after = (abs(cannon.fire(angle).reach - 80) for angle in cannon.aims(40.0, 1))
    assert after > 2 * before
    assert 100 < cannon.reaches()[1].max() < 104.5


def test_the_simulated_pole_is_the_elliptic_function():
    shot = pole.flick(pole.exact_flick(2.0), 2.0)
    assert pole.error(shot, 2.0) < 1e-6
    assert (shot.theta[0, 0], shot.gaps[0]) == approx((1, 0), abs=1e-6)
    assert (np.diff(shot.theta[0]) < 0).all()


def test_each_second_narrows_the_hits_by_the_same_factor():
    edge = pole.exact_flick(1.0) + answers.short_window() / 2
    assert pole.flick(edge, 1.0).largest_gap == approx(pole.NEAR, rel=0.02)
    assert pole.window(2.0) / pole.window(3.0) == approx(answers.growth_in_a_second(), rel=0.01)
    assert answers.growth_in_a_second() == approx(np.exp(3.13), rel=0.01)
    assert answers.narrowing() == 500


def test_the_slider_can_hit_after_one_second_and_not_after_three():
    assert pole.flick(-3.02, 1.0).largest_gap < pole.NEAR
    weak, strong = pole.flick(-3.0, 3.0), pole.flick(-3.01, 3.0)
    assert weak.gaps[0] > 1 and strong.gaps[0] < -1  # falls back, and goes over the top
    stops = np.column_stack([np.ones(201), np.linspace(*pole.FLICKS, 201)])
    assert np.abs(pole.swing(stops, np.array([0, 3.0]))[-1, :, 0, 0]).min() > pole.NEAR


def test_one_shot_fails_where_six_join_on_the_exact_motion():
    assert pole.error(pole.newton(0.5, 1)[-1], 0.5) < 1e-6
    assert pole.newton(3.0, 1)[-1].largest_gap > pole.NEAR
    assert pole.error(pole.newton(3.0, 6)[-1], 3.0) < 1e-6
    assert answers.fewest_pieces() == 4


def test_collocation_closes_in_on_the_exact_motion():
    times = np.linspace(0, 3, 200)
    solutions = [pole.collocation(3.0, pieces).solve() for pieces in (6, 24, 48)]
    errors = [
        abs(s.evaluate("theta", times) - pole.exact_angle(3.0, times)).max() for s in solutions
    ]
    assert errors[0] > errors[1] > 3 * errors[2] and errors[1] < 0.01
