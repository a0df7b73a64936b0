"""Corrections to the paper that no other test backs. docs/paper.md names the test of each."""

import re
from pathlib import Path

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.elements import gauss
from tests.problem.support import edited

ROOT = Path(__file__).resolve().parents[2]


def test_the_pendulum_as_printed_is_infeasible():
    printed = edited("pendulum_a", ("-2*x*xi", "2*x*xi"), ("- 2*y*xi", "+ 2*y*xi"))
    for elements in (10, 20):
        solution = pbf.solve(printed, degree=4, elements=elements, omega=1e-6, tau=1e-6)
        assert solution.status != "solved" and solution.residual > 0.1
    corrected = pbf.solve(pbf.load("pendulum_a"), degree=5, elements=60, omega=1e-9, tau=1e-9)
    assert corrected.objective == pytest.approx(12.87389, abs=1e-5)


def test_the_singular_quadratic_problem_as_printed_is_unbounded():
    """y0 = −exp(−k·t) is feasible, and costs about −k."""
    points, weights = gauss(100)
    t, weights = np.pi * points, np.pi * weights
    for k in (10, 100):
        y0 = -np.exp(-k * t)
        assert weights @ (y0**2 + np.cos(t) * k**2 * y0) == pytest.approx(-k, rel=0.02)


@pytest.mark.parametrize("m", [1, 2, 3, 4])
def test_the_singular_quadratic_files_have_the_papers_cost_and_its_minimiser(m):
    """The weight of u is the (1 − m)th derivative of cos, and no variation lowers the cost."""
    problem = pbf.load("singular_quadratic" + (f"_m{m}" if m > 1 else ""))
    exact, (points, weights) = catalog.exact_solution(problem), gauss(40)
    t, weights = np.pi * points, np.pi * weights
    weight_of_u = np.cos(t + (1 - m) * np.pi / 2)
    inputs = np.zeros((2 * m + 5, len(t)))
    inputs[-3], inputs[-2], inputs[-1] = 1, t, 1
    assert problem.model.path.values(inputs)[0] == pytest.approx(weight_of_u)

    pinned = np.polynomial.Polynomial([0, np.pi, -1]) ** (m + 1)
    for shape in np.random.default_rng(m).normal(size=(5, 4)):
        change = pinned * np.polynomial.Polynomial(shape)
        slope = 2 * exact.evaluate("y0", t) * change(t) + weight_of_u * change.deriv(m + 1)(t)
        assert abs(weights @ slope) < 1e-8 * (weights @ np.abs(slope))


@pytest.mark.parametrize("p", [1, 2, 3])
def test_2p_gauss_points_are_exact_up_to_degree_4p_minus_1(p):
    points, weights = gauss(2 * p)
    assert weights @ points ** (4 * p - 1) == pytest.approx(1 / (4 * p), rel=1e-13)
    assert weights @ points ** (4 * p) != pytest.approx(1 / (4 * p + 1), rel=1e-7)


def test_proposition_1_needs_its_factor_of_two():
    """Minimise F = ∫z with z = 1 and z ≥ 0: the optimum is 1, and C_r = 1.

    z = 0 has r = 1 and F_ω = 1/(2ω), while the least F_ω is 1 − ω/2.
    """
    problem = pbf.loads(
        'title = "Proposition 1"\ncontrols = ["z"]\ntime = [0, 1]\nminimize = "integral(z)"\n'
        'subject_to = ["z = 1", "z >= 0"]'
    )
    omega, c_r, r = 0.5, 1.0, 1.0
    best = pbf.solve(problem, degree=1, elements=1, omega=omega, tau=1e-10)
    least = best.objective + best.residual / (2 * omega)
    assert least == pytest.approx(1 - omega / 2)
    epsilon = r / (2 * omega) - least
    assert omega * (c_r + epsilon) < r <= 2 * omega * (c_r + epsilon)


def test_the_penalty_undercuts_the_optimum_by_a_multiple_of_omega():
    problem = pbf.load("singular_quadratic")
    loose, tight = (pbf.solve(problem, elements=10, omega=w, tau=1e-12) for w in (1e-3, 1e-5))
    gaps = [solution.objective - problem.reference.objective for solution in (loose, tight)]
    assert gaps[0] < 0 and gaps[0] / gaps[1] == pytest.approx(100, rel=0.02)
    assert loose.residual / tight.residual == pytest.approx(100**2, rel=0.05)


def test_appendix_a_drops_a_terminal_cost_that_does_not_vanish_at_the_start():
    """With φ = x², the conversion's φ(0) = 0 contradicts x(0) = 1."""
    text = 'title = "A"\nstates = {}\ncontrols = ["u"]\ntime = [0, 1]\nminimize = "{}"\n'
    text += """subject_to = ["x' = u", "x(0) = 1"{}]"""
    direct = text.format('["x"]', "x(1)^2 + integral(u^2)", "")
    converted = text.format('["x", "f"]', "integral(f' + u^2)", ', "f = x^2", "f(0) = 0"')
    options = {"degree": 3, "elements": 4, "omega": 1e-8}
    assert pbf.solve(pbf.loads(direct), **options).objective == pytest.approx(0.5)
    broken = pbf.solve(pbf.loads(converted), **options)
    assert broken.status != "solved" and broken.residual > 1e-3


@pytest.mark.parametrize("p", [0, 1, 4, 9])
def test_appendix_b_sums_the_reciprocals(p):
    points, weights = np.polynomial.legendre.leggauss(p + 1)
    gammas = weights @ np.polynomial.legendre.legvander(points, p) ** 2
    assert np.sum(1 / gammas) == pytest.approx((p + 1) ** 2 / 2)
    assert np.sum(gammas) != pytest.approx((p + 1) ** 2 / 2)
    multiplier = 2 / (p + 1) ** 2
    assert np.sum(multiplier / gammas) == pytest.approx(1)


def test_every_test_that_the_docs_name_exists():
    page = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
    named = re.findall(r"`([\w/]+\.py)::(\w+)`", page)
    assert len(named) > 15
    for file, test in named:
        assert f"def {test}(" in (ROOT / "tests" / file).read_text(encoding="utf-8"), test
