"""The claims of the lesson on the norm bound."""

import math

import numpy as np
import pytest
from numpy.polynomial import Legendre
from scipy.integrate import quad

from lessons.kit.answers import answer
from lessons.norm_bound import maths
from tests.lessons.captions import score


def scaled(heights, length):
    return maths.normalised(maths.through_dots(heights, length))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("middle_reach", 1.5),
        ("tallest_quartic", 10),
        ("tallest_on_mesh", 20),
        ("breaking_width", math.sqrt(2 / math.pi) / 16),
        ("safe_dent", 0.2),
    ],
)
def test_answers_match_the_working_in_the_text(name, value):
    assert answer("norm_bound", name) == pytest.approx(value)


@pytest.mark.parametrize("dot", range(3))
def test_moving_any_other_dot_lowers_the_extremal(dot):
    heights = [0.1 * (index == dot) for index in range(3)] + [1]
    assert maths.sup_norm(scaled(heights, 1.0)) < 3.99


def test_only_the_extremal_shape_scores_in_full():
    assert "**100.0%**" in score("norm_bound", dot2=0, dot3=0)
    assert "**37.6%**" in score("norm_bound")
    assert "**0.0%**" in score("norm_bound", dot2=0, dot3=0, dot4=0)


def test_the_narrowest_spike_passes_the_bound_of_the_highest_degree():
    assert maths.Spike(0.001, 1.0).height > maths.bound(10, 1.0)


def test_the_opening_dents_differ_in_their_barrier():
    assert math.isfinite(maths.barrier_after_dent(maths.extremal(3, 1.0), 0.12)[1])
    assert math.isinf(maths.barrier_after_dent(maths.Spike(0.005, 1.0), 0.12)[1])


# The mathematics behind the figure


@pytest.mark.parametrize("degree", range(11))
@pytest.mark.parametrize("length", [0.01, 1.0, 2.0])
def test_the_extremal_polynomial_attains_the_bound(degree, length):
    u = maths.extremal(degree, length)
    assert quad(lambda t: u(t) ** 2, 0, length)[0] == pytest.approx(1)
    assert maths.peak(u) == pytest.approx((length, maths.bound(degree, length)))


@pytest.mark.parametrize("degree", range(1, 7))
def test_random_polynomials_fall_short(degree):
    times = np.linspace(0, 0.5, 2001)
    for u in maths.random_polynomials(degree, 0.5, 30):
        assert maths.l2_norm(u) == pytest.approx(1)
        assert maths.sup_norm(u) == pytest.approx(np.abs(u(times)).max(), rel=1e-4)
        assert maths.sup_norm(u) < maths.bound(degree, 0.5)


@pytest.mark.parametrize("degree", range(7))
def test_only_the_last_handle_reaches_the_bound(degree):
    heights = [maths.sup_norm(scaled(row, 1.0)) for row in np.eye(degree + 1)]
    assert heights[-1] == pytest.approx(degree + 1)
    assert all(height < 0.95 * (degree + 1) for height in heights[:-1])


def test_the_norm_is_a_weighted_sum_over_the_handles_with_the_end_weight_in_the_bound():
    times = maths.handles(4, 0.3)
    weights = [
        maths.l2_norm(Legendre.fit(times, row, 4, domain=[0, 0.3])) ** 2 for row in np.eye(5)
    ]
    (u,) = maths.random_polynomials(4, 0.3, 1)
    assert weights @ u(times) ** 2 == pytest.approx(1)
    assert weights[-1] == pytest.approx(0.3 / 25)


def test_the_zero_polynomial_has_no_height():
    assert maths.sup_norm(scaled([0, 0, 0], 1.0)) == 0


def test_the_shortest_element_sets_the_bound_of_a_mesh():
    lengths = np.diff(maths.squeezed_mesh(0.5, 0.04))
    assert lengths.max() == 0.5
    tallest = max(maths.sup_norm(maths.extremal(3, length)) for length in lengths)
    assert tallest == pytest.approx(4 / math.sqrt(0.04 * 0.5))


@pytest.mark.parametrize("width", [1.0, 0.1, 0.001])
def test_a_spike_has_unit_norm(width):
    spike = maths.Spike(width, 1.0)
    edges = np.clip(0.5 + width * np.array([-5, 5]), 0, 1)
    assert quad(lambda t: spike(t) ** 2, *edges)[0] == pytest.approx(1)
    assert spike(spike.sample_times()).max() == pytest.approx(spike.height)


def test_a_small_dent_keeps_the_barrier_finite_only_if_it_is_a_polynomial():
    lowest, barrier = maths.barrier_after_dent(maths.extremal(3, 1.0), 0.125)
    assert lowest == pytest.approx(0.5)
    assert 0 < barrier < 1
    assert maths.barrier_after_dent(maths.Spike(0.001, 1.0), 0.125)[1] == math.inf
    assert maths.barrier_after_dent(maths.extremal(0, 1.0), 0.5)[1] == pytest.approx(math.log(2))


def test_no_polynomial_passes_the_reach_which_meets_the_bound_at_the_ends():
    times = np.linspace(0, 2, 41)
    reach = maths.reach(4, 2, times)
    assert reach[[0, -1]] == pytest.approx([maths.bound(4, 2)] * 2)
    assert reach[1:-1].max() < maths.bound(4, 2)
    assert all(np.all(np.abs(u(times)) <= reach) for u in maths.random_polynomials(4, 2, 50))
