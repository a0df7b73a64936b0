"""The claims of the lesson on ringing, and of the home page."""

from functools import cache

import numpy as np
import pytest

import pbf_core as pbf
from lessons.common import ringing
from lessons.common.cases import error, gap
from lessons.kit.answers import answer
from lessons.ringing import maths
from pbf_core.analysis.simulation import simulate
from pbf_core.paper.slopes import fit_slope
from tests.app.running import open_page
from tests.lessons.captions import caption

RIVALS = ringing.METHODS[:3]


@cache
def solved(*arguments):
    return ringing.case(*arguments).solve()


def control(solution):
    times = solution.trajectory.sample_times(9)
    return times, solution.evaluate("u", times)


def travel(solution):
    return np.abs(np.diff(control(solution)[1])).sum()


@pytest.mark.parametrize("method", RIVALS)
def test_collocation_rings_on_every_mesh_while_its_cost_converges_from_below(method):
    runs = [solved(method, elements) for elements in maths.MESHES]
    for run in runs:
        assert run.status == "inaccurate"
        assert error(run) > 0.5
        assert travel(run) > 10  # the exact control travels 1
        assert np.abs(control(run)[1]).max() > 1.99
        assert gap(run) < 0
        assert run.residual > 1e6 * solved("pbf", run.elements).residual
    assert fit_slope(maths.MESHES, [gap(run) for run in runs]) == pytest.approx(-2, abs=0.1)


def test_lgr_swings_just_as_far_on_a_finer_mesh():
    coarse, fine = (np.ptp(control(solved("lgr", elements))[1]) for elements in (20, 80))
    assert fine == pytest.approx(coarse, rel=0.1)
    assert answer("ringing", "lgr_error_80") > 0.95 * answer("ringing", "lgr_error_20")


def test_pbf_is_a_staircase_whose_error_halves_with_the_mesh():
    runs = [solved("pbf", elements) for elements in maths.MESHES]
    assert {run.status for run in runs} == {"solved"}
    errors = np.array([error(run) for run in runs])
    assert errors[:-1] / errors[1:] == pytest.approx(2, rel=0.02)
    assert np.ptp(control(runs[1])[1].reshape(20, -1), axis=1).max() < 1e-4
    assert answer("ringing", "pbf_gain") == pytest.approx(4, rel=0.02)


def test_a_control_penalty_leaves_the_ringing_or_moves_the_braking():
    none, small, best, large = (
        maths.penalised("trapezoidal", 40, size).solve() for size in (0, 1e-6, 1e-3, 0.1)
    )
    assert answer("ringing", "best_penalty") == 1e-3
    assert travel(small) > 15  # the exact control travels 1.8
    assert control(best)[1].max() > 0.6  # the exact control stays below 0.42
    assert error(best) == pytest.approx(error(none) / 3, rel=0.25)
    calm = maths.penalised("trapezoidal", 40, 1e-2).solve()
    assert travel(calm) < 1.8 and calm.evaluate("u", 1.35) > -0.8
    assert travel(large) < 1.8
    assert large.evaluate("u", 1.3) > -0.7  # the exact control still brakes fully
    assert error(large) > 2 * error(best)


@pytest.mark.parametrize("problem", ["state_constrained", "bryson_denham", "van_der_pol"])
def test_lgr_matches_pbf_elsewhere_with_half_the_points(problem):
    lgr, pbf = (solved(method, 20, 4, problem) for method in ("lgr", "pbf"))
    assert error(lgr) < 1.2 * error(pbf)
    assert 2 * lgr.sample_times.size == pbf.sample_times.size


def test_lgr_of_degree_six_leaves_only_a_trace_of_ringing():
    assert error(solved("lgr", 20, 6)) < error(solved("lgr", 20)) / 20


def test_a_strong_barrier_hides_the_ringing():
    assert error(ringing.case("lgr", 20, tau=1e-2).solve()) < error(solved("lgr", 20)) / 3


def test_lgr_keeps_its_bounds_at_its_points_and_reaches_four_between_them():
    run = solved("lgr", 20)
    assert run.sample_points == pytest.approx([0, 2 / 3])
    assert np.abs(run.evaluate("u", run.sample_times)).max() <= 2
    assert maths.peak(run) == pytest.approx(4, abs=0.01)


@pytest.mark.parametrize("method", RIVALS)
@pytest.mark.parametrize("elements", [10, 20, 80])
def test_the_real_cart_keeps_near_its_path_and_costs_more_than_the_optimum(method, elements):
    run = solved(method, elements)
    assert run.objective < -np.pi / 8 < maths.real_cost(run)
    if elements == 10:
        real = simulate(run)
        assert np.abs(real.states["y0"] - np.cos(real.times) / 2).max() < 0.1


def test_the_real_cost_of_an_honest_answer_is_the_reported_one():
    run = solved("pbf", 20)
    assert maths.real_cost(run) == pytest.approx(run.objective, abs=1e-6)


def test_at_high_degrees_rounding_makes_pbfs_error_grow():
    for degree in (5, 6):
        errors = [error(solved("pbf", elements, degree)) for elements in maths.MESHES]
        assert 3 * min(errors) < errors[-1] < 1e-3
    # From 10 points on, each rule gives these integrals to all digits. Only the rounding differs.
    problem, options = ringing.case("pbf", 80, 6)
    runs = [pbf.solve(problem, **options, quadrature_points=count) for count in (11, 13)]
    one, other = (control(run)[1] for run in runs)
    assert np.abs(one - other).max() > 0.3 * min(map(error, runs))
    assert abs(gap(runs[0]) - gap(runs[1])) < 1e-11


def test_the_cost_converges_at_any_degree_while_pbfs_is_level():
    for degree in (2, 6):
        coarse, fine = (abs(gap(solved("lgr", n, degree))) for n in (10, 80))
        assert fine < coarse / 10
        assert gap(solved("pbf", 80, degree)) == pytest.approx(-5e-8, rel=0.1)


def test_the_captions_follow_the_degree():
    assert "PBF's error falls" in caption("ringing", view="refine")
    assert "That is rounding" in caption("ringing", view="refine", degree=6)
    assert "its $|u|$ reaches 4" in caption("ringing")
    assert "its control reaches" not in caption("ringing", degree=6)


def test_the_remaining_answers():
    assert answer("ringing", "lgr_cost") == "Below the optimum"
    assert answer("ringing", "lgr_advantage") > 1.5


def test_the_home_page_shows_both_answers_with_their_residuals():
    app = open_page("", method="trapezoidal", elements=40)
    assert not app.exception
    assert len(app.get("vega_lite_chart")) == 4
