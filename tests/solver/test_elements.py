import numpy as np
import pytest
from numpy.polynomial import legendre

from pbf_core.elements import Space, continuous_basis, discontinuous_basis, gauss, lobatto, radau
from pbf_core.elements.basis import legendre_to_bernstein, legendre_values
from pbf_core.elements.extrema import excess


@pytest.mark.parametrize("count", [2, 3, 5, 10])
@pytest.mark.parametrize(("rule", "loss"), [(gauss, 1), (radau, 2), (lobatto, 3)])
def test_each_rule_is_exact_up_to_its_degree_and_no_further(rule, loss, count):
    points, weights = rule(count)
    highest = 2 * count - loss
    integrals = weights @ legendre_values(highest + 1, points)
    np.testing.assert_allclose(integrals[:-1], np.eye(highest + 1)[0], atol=1e-13)
    assert abs(integrals[-1]) > 1e-3


@pytest.mark.parametrize("degree", [1, 2, 5, 20])
def test_only_the_two_hats_touch_the_ends(degree):
    ends = continuous_basis(degree).values(np.array([0.0, 1.0]))
    np.testing.assert_allclose(ends, np.eye(2, degree + 1), atol=1e-13)


@pytest.mark.parametrize("basis", [continuous_basis(4), discontinuous_basis(4)])
def test_interpolation_reproduces_a_polynomial_and_its_slope(basis):
    coefficients = basis.nodes**4 @ basis.interpolation
    points = np.linspace(0, 1, 7)
    np.testing.assert_allclose(basis.values(points) @ coefficients, points**4, atol=1e-13)
    np.testing.assert_allclose(basis.slopes(points) @ coefficients, 4 * points**3, atol=1e-12)


def test_bernstein_coefficients_of_a_straight_line_are_evenly_spaced():
    line = np.array([0.5, 0.5, 0, 0, 0])
    np.testing.assert_allclose(line @ legendre_to_bernstein(4), np.linspace(0, 1, 5))


def test_neighbours_share_exactly_the_continuous_functions_and_the_constants():
    space = Space.uniform([continuous_basis(3), discontinuous_basis(2), continuous_basis(1)], 4, 2)
    columns = space.parts[0].columns
    assert space.size == (4 * 3 + 1) + 4 * 3 + (4 + 1) + 2
    assert set(columns.ravel()) == set(range(space.size))
    assert len(set(columns[1]) & set(columns[2])) == 2 + 2


def test_neighbours_of_different_degrees_share_their_node():
    bases = [[continuous_basis(p), discontinuous_basis(p)] for p in (2, 5)]
    space = Space(bases, np.array([1, 0, 0, 1]), 0)
    assert space.size == (5 + 2 + 2 + 5 + 1) + (6 + 3 + 3 + 6)
    unknowns = np.random.default_rng(0).standard_normal(space.size)
    left, right = (space.legendre(unknowns, 2, 6) @ legendre_values(5, np.array([0, 1])).T).T
    np.testing.assert_allclose(left[1:, 0], right[:-1, 0])
    assert np.abs(left[1:, 1] - right[:-1, 1]).min() > 1e-3


@pytest.mark.parametrize("degree", [0, 1, 2, 5, 12, 20])
def test_the_excess_over_a_level_is_the_true_maximum(degree):
    coefficients = np.random.default_rng(degree).standard_normal((40, degree + 1))
    coefficients[::3, -1] = 0
    coefficients[1] = 0
    dense = legendre.legval(np.cos(np.linspace(0, np.pi, 20001)), coefficients.T).max(axis=1)
    found = excess(coefficients, 0.5)
    np.testing.assert_allclose(found, np.maximum(dense - 0.5, 0), atol=1e-5)
    assert (found >= dense - 0.5 - 1e-12).all()
