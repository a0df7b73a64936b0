"""The accuracy that the project promises on the paper's problems, as L² errors of the control."""

import pytest

import pbf_core as pbf
from pbf_core.paper.measures import error, rings


def solve(name, **options):
    settings = {"degree": 5, "elements": 100, "omega": 1e-10, "tau": 1e-10}
    return pbf.solve(pbf.load(name), **settings | options)


def test_van_der_pol_is_within_a_factor_of_two_of_the_paper():
    solution = solve("van_der_pol")
    assert solution.status == "solved"
    assert 0.5 < error(solution, (2.5, 4)) / 8.2e-4 < 2
    assert 0.5 < error(solution, (2.6, 4)) / 9.6e-5 < 2


def test_the_regulator_is_accurate_past_the_jump():
    solution = solve("singular_regulator")
    assert solution.status == "solved" and error(solution, (1.7, 5)) <= 1e-5


def test_aly_chan_reaches_the_papers_error():
    solution = solve("aly_chan", omega=1e-12, tau=1e-14)
    assert solution.status == "solved" and error(solution) <= 3.7e-6


@pytest.mark.parametrize("tau", [1e-10, 1e-14])
@pytest.mark.parametrize("method", pbf.METHODS)
def test_only_pbf_does_not_ring_on_the_singular_quadratic_problem(method, tau):
    solution = solve("singular_quadratic", method=method, degree=2, elements=40, tau=tau)
    if method == "pbf":
        assert solution.status == "solved" and error(solution) <= 2e-2 and not rings(solution)
    else:
        assert solution.status == "inaccurate" and error(solution) > 0.5 and rings(solution)
