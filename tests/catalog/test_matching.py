"""An exact solution belongs to a problem's mathematics, not to its title."""

import pytest

import pbf_core as pbf
from pbf_core.catalog import exact_solution
from tests.problem.support import edited


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("van_der_pol", "-1 <= u <= 1", "-1 <= u <= 2"),
        ("van_der_pol", "y2(0) = 1", "y2(0) = 1.000001"),
        ("van_der_pol", "y2(0) = 1", "y2(4) = 1"),
        ("van_der_pol", "y2(0) = 1", "y2(0) >= 1"),
        ("van_der_pol", "[0, 4]", "[0, 5]"),
        ("van_der_pol", "minimize", "maximize"),
        ("van_der_pol", "y2^2)/2)", "y2^2)/2) + y1(4)"),
        ("van_der_pol", "+ u", "+ u + exp(-1e9*(t - 1.2345)^2)"),
        ("van_der_pol", '"y1(0) = 0",', '"y1(0) = 0", "y1 + y2 >= 0",'),
        ("van_der_pol", '"y1(0) = 0",', ""),
        ("hanging_chain", "= 4", "= 5"),
        ("hanging_chain", "integral(sqrt(1 + u^2))", "integral(sqrt(2 + u^2))"),
        ("obstacle_above", "y - yc", "y - 7"),
    ],
)
def test_an_edit_of_the_mathematics_drops_the_exact_solution(name, old, new):
    assert exact_solution(edited(name, (old, new))) is None


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Van der Pol controller", "My homework"),
        ('"y1(0) = 0", "y2(0) = 1"', '"y2(0)=1", "y1(0)=0"'),
        ('"-1 <= u <= 1"', '"u <= 1", "u >= -1"'),
        ("y1^2 + y2^2", "y2**2 + y1**2"),
        ("0.757617928659", "123"),
    ],
)
def test_an_edit_of_the_wording_keeps_it(old, new):
    exact = exact_solution(edited("van_der_pol", (old, new)))
    assert exact.objective == pytest.approx(0.757617928659)


@pytest.mark.parametrize(
    ("name", "constants"),
    [
        ("singular_regulator", {"eta": 3.5}),  # the singular control would leave its bounds
        ("singular_regulator", {"eta": -0.5}),  # not convex
        ("aly_chan", {"eta": -1.01}),
        ("brachistochrone", {"g": 0.1}),  # slower than the bound on tf allows
        ("brachistochrone", {"g": -1.0}),
        ("obstacle_above", {"R": 11.0}),  # the start is inside the disc
        ("reorientation", {"Iz": 2000.0}),
        ("pendulum_a", {"g": 9.0}),
    ],
)
def test_constants_beyond_the_formula_drop_it(name, constants):
    assert exact_solution(pbf.load(name).with_constants(**constants)) is None


def test_a_constant_changed_in_the_text_counts():
    exact = exact_solution(edited("obstacle_above", ("R = 3", "R = 1.5")))
    assert exact.objective == 20


def test_the_guess_chooses_between_local_minima():
    above = pbf.load("obstacle_above")
    assert exact_solution(above.with_guess(y=[10, 3, 10])).objective == pytest.approx(22.4695103)
    below = pbf.load("obstacle_below")
    assert exact_solution(below.with_guess(y=10)).objective == pytest.approx(20.1007636)
