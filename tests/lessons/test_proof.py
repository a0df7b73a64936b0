"""The claims of the lesson on the proof. The pump's formulas share nothing with the solver."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from lessons.proof import answers, assumptions, bounds, pump
from lessons.proof.pump import TIMES, WEIGHTS, minimiser

SMALL = (0.1, 0.01, 1e-3, 1e-4)


def test_the_optimum_is_that_of_the_closed_form():
    """The pump runs while |2πt − π| < a, at z = 2 (cos(2πt − π) − cos a)."""
    a = brentq(lambda a: 2 * (np.sin(a) - a * np.cos(a)) / np.pi - 1, 0, np.pi)
    price, squares = 2 - 2 * np.cos(a), (a * (4 + 2 * np.cos(2 * a)) - 3 * np.sin(2 * a)) / np.pi
    assert minimiser().price == approx(price)
    assert answers.optimum() == approx(price - squares / 2)


def test_a_fine_mesh_gives_the_formulas_minimiser():
    best, solution = minimiser(0.1, 0.01), pump.on_mesh(0.1, 0.01, 64, 4).solve()
    assert solution.evaluate("z", TIMES) == approx(best.z(TIMES), abs=1e-3)
    found = (solution.objective, solution.residual, pump.value(solution))
    assert found == approx((best.cost, best.residual, best.value), abs=1e-6)


@pytest.mark.parametrize("omega", SMALL)
def test_propositions_1_and_2_and_the_floor(omega):
    assert minimiser(omega).cost < minimiser().cost
    assert minimiser(omega).residual < bounds.residual_bound(omega)
    for tau in SMALL:
        best = minimiser(omega, tau)
        assert best.z(TIMES).min() > bounds.floor(omega, tau)
        assert tau / 4 < bounds.barrier_excess(omega, tau) < tau


@pytest.mark.parametrize("omega", SMALL)
def test_the_pumps_lipschitz_constants_hold_near_the_answer(omega):
    best = minimiser(omega, omega)
    assert (best.z(TIMES) + pump.tariff(TIMES)).max() + 0.5 < bounds.L_F
    # ‖c‖² + ‖b‖² ≤ (2 + coth ½) ‖x‖² for a change x, so the slope of r is at most twice this.
    assert 2 * np.sqrt((2 + 1 / np.tanh(0.5)) * best.residual) + 1 < bounds.L_R


@pytest.mark.parametrize(("omega", "elements"), [(0.1, 4), (0.1, 16), (1e-4, 64)])
def test_the_dent_is_the_sharpest_and_obeys_proposition_3(omega, elements):
    dent, best = bounds.dent(TIMES, elements, 2), minimiser(omega, omega)
    assert WEIGHTS @ dent**2 == approx(1)
    assert bounds.dent(np.zeros(1), elements, 2) == approx(3 * np.sqrt(elements))
    radius, slope = bounds.ball(omega, omega, elements, 2)
    assert (best.z(TIMES) - radius * dent).min() > bounds.floor(omega, omega) / 2
    assert 0 < bounds.rise(best, radius, elements, 2) < slope * radius
    assert bounds.rise(best, 1.01 * bounds.wall(best, elements, 2), elements, 2) == np.inf


def test_a_line_in_the_ball_around_a_kink_can_still_be_negative():
    floor, radius = bounds.floor(0.01, 0.01), bounds.ball(0.01, 0.01, 4, 1).radius
    times = np.linspace(0, 1e-3, 10_001)  # later on, the two are the same
    line = times - floor
    kinked = np.maximum(line, floor)
    assert np.sqrt(np.trapezoid((kinked - line) ** 2, times)) < radius
    assert line[0] < 0 and line[-1] == kinked[-1]


def test_the_slope_grows_like_one_over_omega_root_h():
    assert answers.steepening() == approx(49 / 25)
    slopes = [bounds.ball(omega, omega, 16, 2).slope for omega in (1e-3, 1e-4)]
    assert slopes[1] / slopes[0] == approx(10, rel=0.01)


def test_theorem_1_holds_generously_and_the_fit_enters_the_ball():
    inside = []
    for elements in (4, 16, 32):
        radius, slope = bounds.ball(0.1, 0.1, elements, 4)
        distance = bounds.distance(minimiser(0.1, 0.1), elements, 4)
        excess = pump.links(pump.on_mesh(0.1, 0.1, elements, 4).solve())[2]
        assert -1e-9 < excess < slope * distance / 1000
        inside.append(distance <= radius)
    assert inside == [False, False, True]


def test_on_one_mesh_the_third_link_grows_like_one_over_omega():
    small, smaller = (pump.links(pump.on_mesh(w, 1e-4, 4, 2).solve()) for w in (1e-5, 1e-6))
    assert smaller[2] / small[2] == approx(10, rel=0.05)
    assert smaller[0] / small[0] == approx(0.1, rel=0.01)
    assert answers.best_omega() == approx(1e-3)


def test_the_orders_balance_at_half_of_ell():
    etas = np.linspace(0, 6, 25)
    assert etas[bounds.guaranteed(4, etas).argmax()] == 2
    assert answers.order_for_kinks() == 0.5


def test_each_broken_assumption_fails_as_its_caption_says():
    _, kept, broken = assumptions.no_solution()
    assert kept[0] < 1e-6 and broken == approx(1 / 3)
    for omega in (0.002, 0.03):
        z, kept, broken = assumptions.bottomless(omega)
        assert z[kept.argmin()] == approx(1, abs=0.25)
        assert broken.argmin() == len(z) - 1
    tau, kept, broken = assumptions.infinitely_steep()
    assert kept == approx(tau, rel=1e-3) and broken == approx(4 * tau**2, rel=1e-3)
    z, kept, broken = assumptions.runaway(0.02)
    assert z[np.nanargmin(kept)] == approx(5) and (np.diff(broken) < 0).all()
    h, kept, broken = assumptions.too_rough()
    assert kept / kept[0] == approx(h / h[0], rel=0.05) and broken == approx(broken[0], rel=0.05)
