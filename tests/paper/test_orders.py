"""Each method's order on smooth nonlinear problems: a fitted slope, and a cap on the error."""

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.analysis.errors import state_error
from pbf_core.catalog import Exact
from pbf_core.paper.measures import error, gap, order

LOGISTIC = """
title = "Logistic growth"
states = ["y"]
time = [0, 4]
minimize = "y(4)"
subject_to = ["y' = y*(1 - y)", "y(0) = 0.2"]
"""
SIGMOID = Exact(0.0, ("y",), (0.0, 4.0), (lambda t: (1 / (1 + 4 * np.exp(-t)),),))


def refine(problem, method, degree):
    options = {"method": method, "degree": degree, "omega": 1e-12, "tau": 1e-13}
    return [pbf.solve(problem, elements=elements, **options) for elements in (8, 16, 32)]


@pytest.mark.parametrize(
    ("method", "degree", "expected", "cap"),
    [
        ("trapezoidal", 2, 2, 5e-4),
        ("hermite-simpson", 3, 4, 2e-7),
        ("lgr", 2, 3, 1e-5),
        ("lgr", 3, 4, 1e-7),
        ("lgr", 4, 5, 2e-9),
        ("pbf", 2, 3, 1e-5),
        ("pbf", 3, 4, 1e-7),
        ("pbf", 4, 5, 2e-9),
    ],
)
def test_order_of_the_state_between_the_nodes(method, degree, expected, cap):
    solutions = refine(pbf.loads(LOGISTIC), method, degree)
    assert order(solutions, lambda s: state_error(s, SIGMOID)) == pytest.approx(expected, abs=0.2)
    assert state_error(solutions[-1], SIGMOID) < cap


@pytest.mark.parametrize(
    ("method", "degree", "expected", "cap"),
    [
        ("trapezoidal", 2, 2, 3e-4),
        ("hermite-simpson", 3, 4, 1e-8),
        ("lgr", 2, 3, 2e-6),
        ("lgr", 3, 5, 5e-11),
    ],
)
def test_order_of_the_least_time_on_the_brachistochrone(method, degree, expected, cap):
    solutions = refine(pbf.load("brachistochrone"), method, degree)
    assert order(solutions, gap) == pytest.approx(expected, abs=0.2)
    assert abs(gap(solutions[-1])) < cap


@pytest.mark.parametrize(("degree", "cap"), [(2, 1e-2), (3, 2e-4), (4, 2e-6)])
def test_order_of_pbfs_control_on_the_hanging_chain(degree, cap):
    solutions = refine(pbf.load("hanging_chain"), "pbf", degree)
    assert order(solutions, error) == pytest.approx(degree, abs=0.2)
    assert error(solutions[-1]) < cap
