import math

import numpy as np
import pytest
from numpy.polynomial import Legendre
from scipy.integrate import quad

from pbf_core.theory import norm_bound as nb


@pytest.mark.parametrize("degree", range(11))
@pytest.mark.parametrize("length", [0.01, 1.0, 2.0])
def test_the_extremal_polynomial_attains_the_bound(degree, length):
    u = nb.extremal(degree, length)
    assert quad(lambda t: u(t) ** 2, 0, length)[0] == pytest.approx(1)
    assert nb.peak(u) == pytest.approx((length, nb.bound(degree, length)))


@pytest.mark.parametrize("degree", range(1, 7))
def test_random_polynomials_fall_short(degree):
    times = np.linspace(0, 0.5, 2001)
    for u in nb.random_polynomials(degree, 0.5, 30):
        assert nb.l2_norm(u) == pytest.approx(1)
        assert nb.sup_norm(u) == pytest.approx(np.abs(u(times)).max(), rel=1e-4)
        assert nb.sup_norm(u) < nb.bound(degree, 0.5)


@pytest.mark.parametrize("degree", range(7))
def test_only_the_last_handle_reaches_the_bound(degree):
    heights = [nb.sup_norm(nb.through_handles(row, 1.0)) for row in np.eye(degree + 1)]
    assert heights[-1] == pytest.approx(degree + 1)
    assert all(height < 0.95 * (degree + 1) for height in heights[:-1])


def test_the_norm_is_a_weighted_sum_over_the_handles_with_the_end_weight_in_the_bound():
    times = nb.handles(4, 0.3)
    weights = [nb.l2_norm(Legendre.fit(times, row, 4, domain=[0, 0.3])) ** 2 for row in np.eye(5)]
    (u,) = nb.random_polynomials(4, 0.3, 1)
    assert weights @ u(times) ** 2 == pytest.approx(1)
    assert weights[-1] == pytest.approx(0.3 / 25)


def test_the_zero_polynomial_has_no_height():
    assert nb.sup_norm(nb.through_handles([0, 0, 0], 1.0)) == 0


def test_the_shortest_element_sets_the_bound_of_a_mesh():
    lengths = np.diff(nb.squeezed_mesh(0.5, 0.04))
    assert lengths.max() == 0.5
    tallest = max(nb.sup_norm(nb.extremal(3, length)) for length in lengths)
    assert tallest == pytest.approx(4 / math.sqrt(0.04 * 0.5))


@pytest.mark.parametrize("width", [1.0, 0.1, 0.001])
def test_a_spike_has_unit_norm(width):
    spike = nb.Spike(width, 1.0)
    edges = np.clip(0.5 + width * np.array([-5, 5]), 0, 1)
    assert quad(lambda t: spike(t) ** 2, *edges)[0] == pytest.approx(1)
    assert spike(spike.sample_times()).max() == pytest.approx(spike.height)


def test_a_small_dent_keeps_the_barrier_finite_only_if_it_is_a_polynomial():
    lowest, barrier = nb.barrier_after_dent(nb.extremal(3, 1.0), 0.125)
    assert lowest == pytest.approx(0.5)
    assert 0 < barrier < 1
    assert nb.barrier_after_dent(nb.Spike(0.001, 1.0), 0.125)[1] == math.inf
    assert nb.barrier_after_dent(nb.extremal(0, 1.0), 0.5)[1] == pytest.approx(math.log(2))


def test_no_polynomial_passes_the_reach_which_meets_the_bound_at_the_ends():
    times = np.linspace(0, 2, 41)
    reach = nb.reach(4, 2, times)
    assert reach[[0, -1]] == pytest.approx([nb.bound(4, 2)] * 2)
    assert reach[1:-1].max() < nb.bound(4, 2)
    assert all(np.all(np.abs(u(times)) <= reach) for u in nb.random_polynomials(4, 2, 50))
