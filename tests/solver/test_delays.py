"""Delayed states and controls."""

import autograd.numpy as np
import pytest

import pbf_core as pbf
from pbf_core.analysis.costates import costates
from pbf_core.analysis.simulation import simulate
from pbf_core.transcription.methods import METHODS
from tests.solver.staged import two_delays


@pytest.mark.parametrize("method", METHODS)
def test_every_method_solves_on_a_mesh_that_the_delays_do_not_fit(method):
    problem, optimum = two_delays()
    solution = pbf.solve(problem, method, elements=11)
    assert {1, 2} <= set(solution.mesh.round(12))
    assert solution.objective == pytest.approx(optimum, rel=1e-3 if method == METHODS[-1] else 1e-6)


def test_a_control_answers_for_what_it_does_later():
    problem, optimum = two_delays()
    solution = pbf.solve(problem)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(optimum, rel=1e-6)
    assert solution.evaluate("u", 0.0) == pytest.approx(-np.tanh(1), rel=1e-4)
    assert np.abs(costates(solution, [0.2, 0.7, 1.5, 2.5]).switching["u"]).max() < 1e-4
    assert simulate(solution).drift["x"] < 1e-6


def test_a_history_is_a_function_of_time_and_a_delay_may_be_shorter_than_an_element(monkeypatch):
    monkeypatch.setattr("pbf_core.transcription.required.MOST_CARRIED", 8)
    # x = exp(-t) solves x' = -exp(-d) x(t - d).
    problem = pbf.from_functions(
        states=["x"],
        time=(0, 0.4),
        terminal_cost=lambda at: at.x(0.4),
        dynamics=lambda at: -np.exp(-0.013) * at.old,
        point_equations=lambda at: at.x(0) - 1,
        delays={"old": ("x", 0.013)},
        history={"x": lambda t: np.exp(-t)},
    )
    solution = pbf.solve(problem, "lgr", elements=4)
    assert solution.elements <= 12 and np.diff(solution.mesh).max() > 0.05
    assert solution.objective == pytest.approx(np.exp(-0.4), rel=1e-7)
    assert simulate(solution).drift["x"] < 1e-7


def test_the_residual_takes_each_side_of_a_node_from_its_own_element():
    problem = two_delays(
        history={"x": 3, "u": 1}, breaks=[0.3], dynamics=lambda at: at.x_old + (at.t <= 0.3) * 1.0
    )[0]
    solution = pbf.solve(problem, "lgr", elements=3)
    (residual,) = solution.residuals(solution.trajectory.sample_times()).values()
    assert np.abs(residual).max() < 1e-7


def test_a_delay_carries_a_jump_at_a_join():
    # x is 0 until it jumps to 1 at t = 0.5, and y adds up x from one unit of time earlier.
    problem = pbf.from_functions(
        states=["x", "y"],
        time=(0, 2.2),
        terminal_cost=lambda at: at.y(2.2),
        dynamics=lambda at: [0, at.old],
        point_equations=lambda at: [at.x(0), at.y(0), at.after.x(0.5) - 1],
        phases=[{"until": 0.5}, {}],
        delays={"old": ("x", 1)},
        history={"x": 0},
    )
    solution = pbf.solve(problem, "hermite-simpson", elements=1)
    assert (solution.status, solution.objective) == ("solved", pytest.approx(0.7))
    assert max(simulate(solution).drift.values()) < 1e-8


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"parameters": ["tf"], "time": (0, "tf")}, "cannot be combined with a free time"),
        ({"history": {"x": 1}}, "u is delayed"),
        ({"delays": {"x_old": ("x", 0), "u_old": ("u", 2)}}, "must be above zero"),
        ({"delays": {"x_old": 1}}, "a function and its delay"),
        ({"parameters": ["d"], "delays": {"x_old": ("x", "d")}}, "must be known"),
    ],
)
def test_bad_delays_are_refused(changes, words):
    with pytest.raises(pbf.ProblemError, match=words):
        two_delays(**changes)


def test_the_switch_of_a_delayed_control_is_found():
    problem = pbf.loads("""
        states = ["x"]
        controls = ["u"]
        time = [0, 5]
        minimize = "x(5)"
        subject_to = ["x' = (3.1 - t)*u(t - 1.3)", "-1 <= u <= 1", "x(0) = 0"]
        history = { u = 0 }
    """)
    solution = pbf.solve(problem)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(-(1.8**2 + 1.9**2) / 2, rel=1e-6)
