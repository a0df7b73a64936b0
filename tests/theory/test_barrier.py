import numpy as np
import pytest

from pbf_core.theory import barrier

TIMES = np.linspace(0, barrier.HORIZON, 401)


@pytest.mark.parametrize("tau", [1e-3, 0.1, 3])
def test_the_central_path_balances_payoff_and_barrier(tau):
    u = barrier.central_path(TIMES, tau)
    assert tau / (1 - u) - tau / (1 + u) == pytest.approx(-np.sin(TIMES), abs=1e-9)


@pytest.mark.parametrize("tau", barrier.TAUS)
def test_the_central_path_keeps_lemma_2s_distance(tau):
    least = barrier.clearance(barrier.central_path(TIMES, tau)).min()
    assert 1 - 1e-9 <= least / barrier.guaranteed_clearance(tau) < 1.2


def test_the_exact_gap_runs_from_two_pi_tau_to_the_whole_optimum():
    assert barrier.exact_gap(1e-6) == pytest.approx(2e-6 * np.pi, rel=1e-4)
    assert barrier.exact_gap(1e6) == pytest.approx(4, rel=1e-4)


@pytest.mark.parametrize("tau", [0.3, 3])
def test_the_solver_finds_the_central_path(tau):
    found = barrier.solve(tau).evaluate("u", TIMES)
    assert found == pytest.approx(barrier.central_path(TIMES, tau), abs=2e-3)
