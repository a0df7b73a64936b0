"""Bounds at every instant, costates and re-simulation."""

from math import cosh

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.analysis.costates import costates
from pbf_core.analysis.simulation import simulate
from tests.solver.building import problem, regulator

TIMES = np.linspace(0, 1, 101)


def test_the_reported_violation_is_the_exact_one():
    solution = pbf.solve(pbf.load("van_der_pol"), elements=20)
    sampled = np.abs(solution.evaluate("u", solution.trajectory.sample_times(4001))).max() - 1
    assert sampled > 1e-3
    assert solution.bound_violations == {"-1 <= u <= 1": pytest.approx(sampled, rel=1e-4)}
    assert np.abs(solution.evaluate("u", solution.sample_times)).max() < 1


@pytest.mark.parametrize("method", pbf.METHODS)
@pytest.mark.parametrize("name", ["van_der_pol", "state_constrained", "bryson_denham"])
def test_strict_bounds_hold_at_every_instant(name, method):
    stated = pbf.load(name)
    solution = pbf.solve(stated, method, elements=31, strict_bounds=True)
    assert solution.bound_violation == 0
    assert solution.objective == pytest.approx(stated.reference.objective, rel=5e-3)


def test_strict_bounds_in_automatic_mode():
    solution = pbf.solve(pbf.load("state_constrained"), strict_bounds=True)
    assert (solution.status, solution.bound_violation) == ("solved", 0)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({}, 1e-6),
        ({"method": "lgr", "elements": 10}, 1e-6),
        ({"method": "hermite-simpson", "elements": 40}, 1e-4),
        ({"method": "trapezoidal", "elements": 100}, 2e-2),
    ],
)
def test_costates_of_the_regulator(options, error):
    found = costates(pbf.solve(regulator(), **options), TIMES)
    np.testing.assert_allclose(found.costates["x"], 2 * np.sinh(1 - TIMES) / cosh(1), atol=error)
    np.testing.assert_allclose(found.hamiltonian, 1 / cosh(1) ** 2, atol=error)
    np.testing.assert_allclose(found.switching["u"], 0, atol=error)


def test_costates_do_not_depend_on_how_the_equation_is_written():
    rewritten = problem("integral(x^2 + u^2)", "50*u = 50*x'; x(0) = 1")
    found = costates(pbf.solve(rewritten), TIMES)
    np.testing.assert_allclose(found.costates["x"], 2 * np.sinh(1 - TIMES) / cosh(1), atol=1e-6)


def test_least_time_has_a_hamiltonian_of_minus_one_and_switches_where_its_function_does():
    lines = "x' = v; v' = u; -1 <= u <= 1; x(0) = 4; v(0) = 0; x(tf) = 0; v(tf) = 0"
    solution = pbf.solve(problem("tf", lines, states="x v", time=(0, "tf"), parameters="tf"))
    times = np.linspace(0, 4, 100)
    found = costates(solution, times)
    np.testing.assert_allclose(found.hamiltonian, -1, atol=1e-3)
    np.testing.assert_allclose(found.costates["x"], 0.5, atol=1e-3)
    np.testing.assert_allclose(found.switching["u"], 1 - times / 2, atol=1e-3)
    np.testing.assert_allclose(solution.evaluate("u", times), -np.sign(1 - times / 2), atol=1e-5)


def test_the_final_costate_is_the_slope_of_the_terminal_cost_and_maximising_negates_it():
    text = problem("3*x(1) - integral(u^2)", "x' = u; x(0) = 0").text
    solution = pbf.solve(pbf.loads(text.replace("minimize", "maximize")))
    assert solution.objective == pytest.approx(2.25)
    np.testing.assert_allclose(costates(solution, TIMES).costates["x"], -3, atol=1e-6)


@pytest.mark.parametrize("name", ["cart_pole", "hanging_chain"])
def test_the_hamiltonian_of_an_autonomous_problem_is_constant(name):
    solution = pbf.solve(pbf.load(name))
    hamiltonian = costates(solution, np.linspace(*solution.horizon, 300)).hamiltonian
    assert np.ptp(hamiltonian) < 1e-3 * abs(hamiltonian.mean())


def test_the_switching_function_vanishes_on_a_singular_arc():
    switching = costates(pbf.solve(pbf.load("van_der_pol")), [0.5, 2, 3, 3.5]).switching["u"]
    assert switching[0] > 0.1 and switching[1] < -0.01
    assert np.abs(switching[2:]).max() < 1e-6


def test_a_failed_solve_has_no_costates():
    assert costates(pbf.solve(regulator(), elements=2, max_iterations=0), TIMES) is None


def test_resimulation_confirms_a_good_solve_and_exposes_a_cheating_one():
    stated = pbf.load("van_der_pol")
    assert max(simulate(pbf.solve(stated, elements=20)).drift.values()) < 1e-5
    assert max(simulate(pbf.solve(stated, elements=20, omega=1e-2)).drift.values()) > 1e-2


def test_resimulation_of_an_implicit_ode():
    solution = pbf.solve(problem("integral(u^2 + x^2)", "x'^3 + x' = u; x(0) = 1"), elements=8)
    simulation = simulate(solution)
    assert simulation.times[-1] == 1 and simulation.drift["x"] < 1e-6


def test_a_dae_is_not_resimulated():
    assert simulate(pbf.solve(pbf.load("pendulum_c"), elements=10)) is None


def test_a_resimulation_that_blows_up_says_so():
    stated = problem("integral(u^2)", "x' = x^2 + u; x(0) = 1", time=(0, 3))
    simulation = simulate(pbf.solve(stated, elements=6, max_iterations=0))
    assert simulation.times[-1] <= 1 and "broke down" in simulation.message
