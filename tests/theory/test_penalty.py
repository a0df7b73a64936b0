import pytest

import pbf_core as pbf
from pbf_core.theory import penalty


@pytest.mark.parametrize(
    ("gap", "error", "converged", "regime"),
    [
        (0.01, 0.01, True, "good"),
        (-1.0, 0.01, True, "cheats"),
        (1.0, 0.01, True, "locks"),
        (0.001, 0.5, True, "locks"),
        (0.0, 0.0, False, "failed"),
    ],
)
def test_the_regime_follows_from_gap_and_error(gap, error, converged, regime):
    assert penalty.Outcome(gap, 0.0, error, converged).regime == regime


def test_a_solve_that_was_cut_short_is_in_no_regime():
    stopped = pbf.solve(penalty.pendulum(), **penalty.options(10, 1e-6), max_iterations=1)
    assert penalty.outcome(stopped).regime == "failed"


def test_doing_nothing_has_a_relative_error_of_one():
    assert penalty.measure(16, 10.0).error == pytest.approx(1, abs=0.02)
