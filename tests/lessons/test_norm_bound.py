"""The lesson's own figures. The bound itself is tested in tests/theory."""

import math

import pytest

from pbf_core.theory import norm_bound as nb
from pbf_core.theory.answers import answer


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
    assert nb.sup_norm(nb.through_handles(heights, 1.0)) < 3.99


def test_the_narrowest_spike_passes_the_bound_of_the_highest_degree():
    assert nb.Spike(0.001, 1.0).height > nb.bound(10, 1.0)


def test_the_opening_dents_differ_in_their_barrier():
    assert math.isfinite(nb.barrier_after_dent(nb.extremal(3, 1.0), 0.12)[1])
    assert math.isinf(nb.barrier_after_dent(nb.Spike(0.005, 1.0), 0.12)[1])
