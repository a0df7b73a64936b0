import math

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.analysis.errors import control_error, state_error
from pbf_core.theory import convergence
from pbf_core.theory.slopes import fit_slope


@pytest.mark.parametrize("name", ["linear", "nonlinear", "kinks"])
def test_the_exact_solutions_are_right(name):
    case = convergence.case(name)
    solution = pbf.solve(case.problem, **convergence.options("lgr", 6, 24))
    assert solution.objective == pytest.approx(case.exact.objective, abs=1e-7)
    assert control_error(solution, case.exact) + state_error(solution, case.exact) < 1e-3


def test_the_floors_are_those_of_the_exact_multiplier():
    size = 3 * math.pi / 8 + 1  # ∫λ² + λ(0)², with λ = −cos 2t
    floors = convergence.case("linear").floors(1e-3)
    assert floors == pytest.approx((size * 1e-3, size * 1e-6), rel=1e-3)


def test_tied_weights_follow_the_theorem():
    case = convergence.case("linear")
    every = convergence.tied_options(case, 3)
    assert all(each["tau"] == each["omega"] < 1 for each in every)
    assert fit_slope(case.lengths(), [each["omega"] for each in every]) == pytest.approx(1.25)


def test_no_slope_is_fitted_to_a_floor():
    series = convergence.measure("linear", "pbf", 4, omega=1e-3)
    assert np.isnan([series.gap_order, series.residual_order]).all()


def test_no_slope_is_fitted_to_failed_solves():
    case = convergence.case("nonlinear")
    stopped = [pbf.solve(case.problem, elements=n, max_iterations=1) for n in (4, 8, 16)]
    assert math.isnan(convergence.series(case, stopped).gap_order)
