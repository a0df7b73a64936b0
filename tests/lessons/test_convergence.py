"""The claims of the lesson on convergence."""

import math
from functools import cache

import numpy as np
import pytest

import pbf_core as pbf
from lessons.common import ringing
from lessons.common.cases import error
from lessons.convergence import maths
from lessons.kit.answers import answer
from pbf_core.analysis.errors import control_error, state_error
from pbf_core.paper.slopes import fit_slope

measure, measure_tied = cache(maths.measure), cache(maths.measure_tied)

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
    assert maths.case("linear").guaranteed_order(4) == 1.75
    assert maths.case("kinks").guaranteed_order(4) == 0.5


def test_a_fixed_omega_stops_both_errors_at_its_floor():
    series = measure("linear", "pbf", 3, 1e-4)
    gap, residual = maths.case("linear").floors(1e-4)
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
    order = maths.case(name).guaranteed_order(degree)
    assert (series.gaps[-3:] < 0).all()
    assert series.gap_order == pytest.approx(order, abs=0.05)
    assert series.residual_order == pytest.approx(2 * order, abs=0.1)


@pytest.mark.parametrize("method", ringing.METHODS[:3])
def test_a_ringing_answer_meets_both_bounds_with_a_useless_control(method):
    case = maths.case("ringing")
    solutions = [ringing.case(method, n).solve() for n in maths.RINGING_MESHES]
    series = maths.series(case, solutions)
    assert (series.gaps < 0).all()
    assert series.residual_order > case.guaranteed_order(2) == 0.75
    assert min(map(error, solutions)) > 0.5


def test_the_ceiling_has_its_order_and_clears_every_value():
    series = measure_tied("linear", 3)
    roof = maths.ceiling(series.lengths, series.gaps, 1.25)
    assert fit_slope(series.lengths, roof) == pytest.approx(1.25)
    assert (roof > np.abs(series.gaps)).all()


def test_polynomials_fit_a_smooth_function_with_one_order_more_than_its_slope():
    lengths, misses = (0.2, 0.1), []
    for length in lengths:
        times = np.linspace(0, length, 200)
        fit = np.polynomial.Legendre.fit(times, np.exp(times), 3)
        misses.append([np.std(each(times) - np.exp(times)) for each in (fit, fit.deriv())])
    orders = [fit_slope(lengths, each) for each in np.transpose(misses)]
    assert orders == pytest.approx([4, 3], abs=0.1)


def test_more_haste_is_much_faster_here():
    assert measure_tied("linear", 3, 3).gap_order > 2.5 * measure_tied("linear", 3).gap_order


# The mathematics behind the figure


@pytest.mark.parametrize("name", ["linear", "nonlinear", "kinks"])
def test_the_exact_solutions_are_right(name):
    case = maths.case(name)
    solution = pbf.solve(case.problem, **maths.options("lgr", 6, 24))
    assert solution.objective == pytest.approx(case.exact.objective, abs=1e-7)
    assert control_error(solution, case.exact) + state_error(solution, case.exact) < 1e-3


def test_the_floors_are_those_of_the_exact_multiplier():
    size = 3 * math.pi / 8 + 1  # ∫λ² + λ(0)², with λ = −cos 2t
    floors = maths.case("linear").floors(1e-3)
    assert floors == pytest.approx((size * 1e-3, size * 1e-6), rel=1e-3)


def test_tied_weights_follow_the_theorem():
    case = maths.case("linear")
    every = maths.tied_options(case, 3)
    assert all(each["tau"] == each["omega"] < 1 for each in every)
    assert fit_slope(case.lengths(), [each["omega"] for each in every]) == pytest.approx(1.25)


def test_no_slope_is_fitted_to_a_floor():
    series = maths.measure("linear", "pbf", 4, omega=1e-3)
    assert np.isnan([series.gap_order, series.residual_order]).all()


def test_no_slope_is_fitted_to_failed_solves():
    case = maths.case("nonlinear")
    stopped = [pbf.solve(case.problem, elements=n, max_iterations=1) for n in (4, 8, 16)]
    assert math.isnan(maths.series(case, stopped).gap_order)
