"""The claims of the lesson that leads from collocation to the integral penalty."""

import numpy as np
import pytest

from lessons.collocation_to_penalty import maths
from lessons.common import ringing, sampling
from lessons.common.cases import error
from lessons.kit.answers import answer
from tests.app.running import open_page


def penalised(degree, points):
    return sampling.case("singular_quadratic", degree, points).solve()


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_with_p_points_both_methods_are_exact_there_wrong_between_and_ring(degree):
    for solution in (ringing.case("lgr", 10, degree).solve(), penalised(degree, degree)):
        at_points, between = (
            np.abs(solution.residuals(times)["y0' = y1"]).max()
            for times in (solution.sample_times, solution.trajectory.sample_times(9))
        )
        assert at_points < 1e-5 and between > 1e-3
        assert error(solution) > 0.5


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_one_more_point_cures_a_linear_problem_and_further_ones_add_no_unknowns(degree):
    one_more, twice = penalised(degree, degree + 1), penalised(degree, 2 * degree)
    assert error(one_more) < 0.06
    assert error(one_more) == pytest.approx(error(twice), rel=0.1)
    assert sampling.seen_residual(one_more) == pytest.approx(one_more.residual, rel=1e-4, abs=0)
    assert one_more.unknowns == twice.unknowns


@pytest.mark.parametrize("degree", range(2, 7))
def test_more_than_p_equalities_fail_but_their_penalty_lowers_the_true_residual(degree):
    collocation = maths.fit_decay(degree, degree)
    assert collocation.seen_residual < 1e-20
    for points in (degree + 1, 2 * degree):
        fit = maths.fit_decay(degree, points)
        assert fit.y(0) == pytest.approx(1)
        assert 1e-9 < fit.seen_residual == pytest.approx(fit.true_residual)
        assert fit.true_residual < collocation.true_residual


def test_the_least_residual_falls_quickly_with_the_degree():
    least = np.array([maths.fit_decay(p, 2 * p).seen_residual for p in range(2, 7)])
    assert np.all(least[1:] < least[:-1] / 8)


def test_answers_match_the_working_in_the_text():
    assert answer("collocation_to_penalty", "points_that_cure") == 4
    assert answer("collocation_to_penalty", "most_equalities") == 4


def test_a_new_degree_starts_from_its_own_collocation_points():
    app = open_page("collocation_to_penalty", view="equalities", degree=4, points=8)
    app.button_group(key="degree").set_value(3).run()
    assert app.slider(key="points").value == 3
    assert not app.warning
