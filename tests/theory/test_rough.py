import numpy as np
import pytest
from numpy.polynomial.legendre import legval

from pbf_core.theory import rough


@pytest.mark.parametrize("function", [rough.NestedStep(), rough.Weierstrass(0.375)])
@pytest.mark.parametrize("degree", [0, 3])
def test_the_error_agrees_with_brute_force(function, degree):
    best = rough.best_approximation(function, rough.mesh(5, graded=True), degree)
    positions = (np.arange(20011) + 0.5) / 20011
    lengths = np.diff(best.nodes)
    times = best.nodes[:-1, None] + lengths[:, None] * positions
    misfit = function(times) - legval(2 * positions - 1, best.coefficients.T)
    assert np.sqrt(lengths @ np.mean(misfit**2, axis=1)) == pytest.approx(best.error, rel=2e-3)
    assert np.abs(misfit.mean(axis=1)).max() < 1e-3


@pytest.mark.parametrize("degree", range(5))
def test_the_nested_step_has_order_one_half_and_one_when_graded(degree):
    assert rough.convergence(rough.NestedStep(), degree, False)[2] == pytest.approx(0.5, abs=1e-3)
    assert rough.convergence(rough.NestedStep(), degree, True)[2] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("a", [0.25, 0.375, 0.5])
@pytest.mark.parametrize("graded", [False, True])
@pytest.mark.parametrize("degree", [0, 2, 4])
def test_weierstrass_has_its_holder_order_on_either_mesh(a, graded, degree):
    function = rough.Weierstrass(a)
    order = rough.convergence(function, degree, graded)[2]
    assert order == pytest.approx(function.holder_exponent, abs=0.08)


def test_grading_adds_few_elements():
    nodes = rough.mesh(1024, graded=True)
    assert nodes.size - 1 == 1024 + 9
    assert np.diff(nodes)[-1] == (2 / 1024) ** 2


def test_the_outline_of_the_step_starts_low_and_jumps_at_zero():
    times, values = rough.NestedStep().outline()
    assert list(zip(times[:4], values[:4], strict=True)) == [(-1, -1), (0, -1), (0, 1), (0.5, 1)]
