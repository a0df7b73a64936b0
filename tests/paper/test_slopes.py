import numpy as np
import pytest

from pbf_core.paper.slopes import fit_slope, power_law


def test_recovers_the_order_of_signed_errors():
    h = 0.5 ** np.arange(6)
    assert fit_slope(h, -3 * h**2.5) == pytest.approx(2.5)


def test_leaves_out_zeros_and_failures():
    assert fit_slope([1, 0.1, 0.01, 0.001], [1, 1e-4, np.nan, 0]) == pytest.approx(4)


def test_one_point_has_no_slope():
    assert np.isnan(fit_slope([1, 2], [1, 0]))


def test_power_law_passes_through_its_point():
    assert power_law([2, 4], 3, through=(2, 5)) == pytest.approx([5, 40])
