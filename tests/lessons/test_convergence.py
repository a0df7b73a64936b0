"""The claims of the lesson on convergence."""

from functools import cache

import pytest

from pbf_core.theory import convergence
from pbf_core.theory.answers import answer

measure, measure_tied = cache(convergence.measure), cache(convergence.measure_tied)

ORDERS = [
    ("trapezoidal", 2, 2, 4),
    ("hermite-simpson", 2, 4, 6),
    *(("lgr", p, 2 * p - 1, 2 * p) for p in (1, 2, 3, 4)),
    *(("pbf", p, 2 * p, 2 * p + 2) for p in (1, 2, 3, 4)),
]


@pytest.mark.parametrize(("method", "degree", "gap", "residual"), ORDERS)
def test_the_table_of_orders(method, degree, gap, residual):
    series = measure("linear", method, degree)
    assert (series.gap_order, series.residual_order) == pytest.approx((gap, residual), abs=0.15)


@pytest.mark.parametrize("method", ["pbf", "lgr", "hermite-simpson", "trapezoidal"])
def test_kinks_stop_every_method_near_order_three(method):
    assert 1.8 < measure("kinks", method, 4).gap_order < 3.3


def test_the_answers():
    assert answer("convergence", "kinked_order") == pytest.approx(3, abs=0.3)
    assert answer("convergence", "lgr_factor") == pytest.approx(32, rel=0.05)
    assert answer("convergence", "tied_residual_order") == pytest.approx(3.5, abs=0.05)
    assert convergence.case("linear").guaranteed_order(4) == 1.75
    assert convergence.case("kinks").guaranteed_order(4) == 0.5


def test_a_fixed_omega_stops_both_errors_at_its_floor():
    series = measure("linear", "pbf", 3, 1e-4)
    gap, residual = convergence.case("linear").floors(1e-4)
    assert series.gaps[-2:] == pytest.approx([-gap] * 2, rel=0.01)
    assert series.residuals[-2:] == pytest.approx([residual] * 2, rel=0.01)
    assert answer("convergence", "floor_gap") == pytest.approx(series.gaps[-1])


def test_on_the_nonlinear_problem_pbf_locks_and_loses_in_the_gap():
    ours = measure("nonlinear", "pbf", 2)
    for rival in ("lgr", "hermite-simpson", "trapezoidal"):
        assert (ours.residuals < measure("nonlinear", rival, 2).residuals).all()
    assert answer("convergence", "nonlinear_handicap") > 10
    assert abs(measure("nonlinear", "pbf", 2, 1e-6).gaps[-1]) < ours.gaps[-1] / 10


@pytest.mark.parametrize(("name", "degree"), [("linear", 3), ("nonlinear", 4), ("kinks", 3)])
def test_the_guarantee_holds_with_a_negative_gap_of_the_order_of_omega(name, degree):
    series = measure_tied(name, degree)
    order = convergence.case(name).guaranteed_order(degree)
    assert (series.gaps[-3:] < 0).all()
    assert series.gap_order == pytest.approx(order, abs=0.05)
    assert series.residual_order == pytest.approx(2 * order, abs=0.1)


def test_more_haste_is_much_faster_here():
    assert measure_tied("linear", 3, 3).gap_order > 2.5 * measure_tied("linear", 3).gap_order
