"""Every status, forced; and each file in tests/troubles with others of its kind."""

from math import pi, tanh
from pathlib import Path

import numpy as np
import pytest

import pbf_core as pbf
from tests.solver.building import problem

TROUBLES = Path(__file__).parents[1] / "troubles"
MODES = pytest.mark.parametrize("mode", [{}, {"elements": 16}], ids=["automatic", "given mesh"])
EFFORT = "integral(u^2)"
FREE = {"time": (0, "tf"), "parameters": "tf"}
PARKING = "x' = v; v' = u; -1 <= u <= 1; x(0) = 1; v(0) = 0; x(tf) = 0; v(tf) = 0"


@MODES
@pytest.mark.parametrize(
    "name",
    [
        "end_values",
        "more_equations_than_states",
        "no_bound_on_time",
        "ordinary_names",
        "root_at_zero",
    ],
)
def test_troubles_that_have_a_solution(name, mode):
    stated = pbf.load(TROUBLES / f"{name}.toml")
    solution = pbf.solve(stated, **mode)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(stated.reference.objective, rel=1e-5)


def test_a_control_is_as_accurate_at_the_ends_as_between():
    times = np.linspace(0, 1, 201)
    solution = pbf.solve(pbf.load(TROUBLES / "end_values.toml"))
    errors = np.abs(solution.evaluate("u", times) + 2 / (1 + np.exp(-2)) * np.exp(-times))
    assert errors.max() < 1e-6
    assert errors[[0, -1]].max() < 3 * errors[1:-1].max()


@MODES
@pytest.mark.parametrize("method", pbf.METHODS)
def test_a_target_out_of_reach_is_infeasible_under_every_method(method, mode):
    solution = pbf.solve(pbf.load(TROUBLES / "out_of_reach.toml"), method, **mode)
    assert solution.status == "infeasible"
    for line in ("x' = u", "-1 <= u <= 1", "x(0) = 0", "x(1) = 2"):
        assert f'"{line}"' in solution.message


def test_a_start_outside_a_simple_bound_is_refused():
    with pytest.raises(pbf.ProblemError, match=r'"x\(0\) = 2" and "x <= 1"'):
        pbf.load(TROUBLES / "start_outside_bound.toml")


@MODES
@pytest.mark.parametrize(
    ("stated", "guilty", "innocent"),
    [
        (problem(EFFORT, "x' = u; u <= 1; x(0) = 0; x(1) = 1.001"), "x(1) = 1.001", None),
        (
            problem(EFFORT, "x' = u; y' = -y; y(0) = 1; y(1) = 2", states="x y"),
            "y(1) = 2",
            "x' = u",
        ),
        (problem(EFFORT, "x' = u; x' = u + 1; x(0) = 0"), "x' = u + 1", "x(0) = 0"),
        (problem(EFFORT, "x' = u; x^2 = -1"), "x^2 = -1", "x' = u"),
        (problem(EFFORT, "x' = u; x^2 + u^2 <= 1; x + u >= 3"), "x + u >= 3", None),
        (
            problem("x(1)", "x' = u; x(0) = 0; x(1) = 2; integral(u^2) <= 1"),
            "integral(u^2) <= 1",
            None,
        ),
        (problem("tf", PARKING + "; tf <= 1.5", states="x v", **FREE), "tf <= 1.5", None),
        (
            problem(EFFORT, "x' = u; u <= 1e-3; x(0) = 0; x(1e-3) = 2e-6", time=(0, 1e-3)),
            "u <= 1e-3",
            None,
        ),
        (problem(EFFORT, "x' = u; x(0) = 0; x >= 1 - t"), "x >= 1 - t", "x' = u"),
        (
            problem(EFFORT, "x' = u; x^2 + y^2 = 1; x(0) = 1; y(0) = 0.5", states="x y"),
            "y(0) = 0.5",
            "x' = u",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_infeasible_problems_quote_the_lines_at_fault(stated, guilty, innocent, mode):
    solution = pbf.solve(stated, **mode)
    assert solution.status == "infeasible"
    assert f'"{guilty}"' in solution.message
    assert f'"{innocent}"' not in solution.message


@MODES
def test_a_target_just_within_reach_is_solved(mode):
    solution = pbf.solve(problem(EFFORT, "x' = u; -1 <= u <= 1; x(0) = 0; x(1) = 1"), **mode)
    assert (solution.status, solution.objective) == ("solved", pytest.approx(1, abs=1e-5))


@MODES
@pytest.mark.parametrize(
    "stated",
    [
        problem("x(1)", "x' = u; x(0) = 0"),
        problem("integral(u^2) - p", "x' = u; x(0) = 0", parameters="p"),
        problem("-x(tf)", "x' = u; x(0) = 0; -1 <= u <= 1", **FREE),
        problem("integral(-log(u))", "x' = u; x(0) = 0; u >= 0"),
        # Beyond the conjugate point, and started exactly on the saddle.
        problem("integral(u^2 - x^2)", "x' = u; x(0) = 0; x(5) = 0", time=(0, 5)),
    ],
    ids=["linear", "parameter", "time", "logarithm", "saddle"],
)
def test_unbounded_problems(stated, mode):
    solution = pbf.solve(stated, **mode)
    assert solution.status == "unbounded"
    assert stated.model.objective in solution.message


def test_a_problem_that_is_bounded_on_every_mesh_can_still_be_unbounded():
    stated = problem("integral(x^2 + cos(t)*u)", "x' = v; v' = u", states="x v", time=(0, pi))
    assert pbf.solve(stated).status == "unbounded"


def test_under_resolved_is_not_mistaken_for_infeasible():
    layers = pbf.load("hypersensitive")
    assert pbf.solve(layers, elements=20).status == "inaccurate"
    limited = pbf.solve(layers, max_elements=40)
    assert limited.status == "inaccurate" and limited.elements <= 40
    assert "under-resolved" in limited.message and "40 elements" in limited.message


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("singular_quadratic", {"method": "hermite-simpson", "elements": 40}, "u rings"),
        ("singular_quadratic", {"method": "lgr", "degree": 2, "elements": 40}, "u rings"),
        ("van_der_pol", {"method": "trapezoidal", "elements": 200, "tau": 1e-10}, "u rings"),
        ("van_der_pol", {"method": "hermite-simpson", "elements": 100}, "u rings"),
        ("goddard", {"method": "hermite-simpson", "elements": 100}, "rings"),
        ("van_der_pol", {"elements": 20, "omega": 0.1}, "Lower ω"),
        ("pendulum_a", {"elements": 20, "omega": 1e-4}, "Lower ω"),
        ("bryson_denham", {"elements": 20, "tau": 1.0}, "Lower τ"),
        ("pendulum_a", {"degree": 3, "elements": 10, "omega": 1e-10}, "locks"),
        ("state_constrained", {"degree": 1, "elements": 10, "omega": 1e-12}, "locks"),
        ("pendulum_a", {"method": "trapezoidal", "elements": 160}, "sensitive"),
        ("van_der_pol", {"method": "trapezoidal", "elements": 6}, "more elements"),
    ],
)
def test_a_converged_but_wrong_solve_is_inaccurate_and_says_why(name, options, cause):
    solution = pbf.solve(pbf.load(name), **options)
    assert solution.status == "inaccurate"
    assert cause in solution.message


@MODES
@pytest.mark.parametrize(
    ("stated", "words"),
    [
        (
            problem("integral(u^2 + log(x - 5))", "x' = u; x(0) = 1"),
            ["log(x - 5)", "t = ", "x = 1"],
        ),
        (
            problem(EFFORT, "x' = u + sqrt(t - 0.5); x(0) = 0"),
            ["x' = u + sqrt(t - 0.5)", "t = 0.00"],
        ),
        (problem("sqrt(x(1) - 50)", "x' = u; x(0) = 1"), ["sqrt(x(1) - 50)", "x(1) = 1"]),
    ],
    ids=["cost", "equation", "terminal cost"],
)
def test_what_is_not_finite_is_reported_with_formula_time_and_values(stated, words, mode):
    solution = pbf.solve(stated, **mode)
    assert solution.status == "failed"
    assert all(word in solution.message for word in [*words, "not finite"])


def test_a_guess_on_a_pole_is_moved_off_it():
    solution = pbf.solve(problem("integral(u + 1/u)", "", states="", guess={"u": 0}))
    assert (solution.status, solution.objective) == ("solved", pytest.approx(2))


@MODES
def test_limits_and_the_callback_stop_a_solve(mode):
    stated = pbf.load("pendulum_b")
    counted = pbf.solve(stated, max_iterations=3, **mode)
    timed = pbf.solve(stated, time_limit=0, **mode)
    stopped = pbf.solve(stated, callback=lambda record: record.number == 2, **mode)
    assert (counted.status, counted.iterations) == ("iteration_limit", 3)
    assert (timed.status, timed.iterations) == ("time_limit", 0)
    assert (stopped.status, stopped.iterations) == ("failed", 2)
    assert "callback" in stopped.message
    assert np.isfinite(stopped.evaluate("u", 1.0))


def test_an_exception_in_the_callback_passes_through():
    with pytest.raises(ZeroDivisionError):
        pbf.solve(pbf.load("aly_chan"), elements=4, callback=lambda _: 1 / 0)


def test_wide_bounds_and_a_late_horizon_change_nothing():
    lines = "x' = u; x(1e6) = 1; -1e20 <= u <= 1e20; -1e9 <= x <= 1e9"
    solution = pbf.solve(problem("integral(x^2 + u^2)", lines, time=(1e6, 1e6 + 1)))
    assert (solution.status, solution.objective) == ("solved", pytest.approx(tanh(1)))


@pytest.mark.parametrize("options", [{}, {"method": "lgr"}, {"elements": 50, "omega": 1e-11}])
def test_exponential_growth_is_not_mistaken_for_unboundedness(options):
    reinvest = problem("integral((u - 1)*x)", "x' = u*x; x(0) = 1; 0 <= u <= 1", time=(0, 13))
    solution = pbf.solve(reinvest, **options)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(
        -np.exp(12), rel=1e-3 if "omega" in options else 1e-5
    )


@pytest.mark.parametrize(
    "stated",
    [
        problem("x(30)", "x' = x; x(0) = 1", controls="", time=(0, 30)),
        problem("integral((u - 1)*x)", "x' = u*x; x(0) = 1; 0 <= u <= 1", time=(0, 20)),
    ],
)
def test_growth_beyond_reach_is_neither_unbounded_nor_infeasible(stated):
    assert pbf.solve(stated).status in ("failed", "inaccurate")


def test_a_runaway_that_does_not_pay_is_not_unbounded():
    solution = pbf.solve(pbf.load("bryson_denham"), elements=10, quadrature_points=1)
    assert solution.status in ("failed", "inaccurate", "iteration_limit")


def test_a_singular_integrand_that_fools_the_quadrature_is_not_solved():
    cycloid = problem("integral(sqrt((1 + x'^2)/x))", "x(0) = 0; x(1) = 1", controls="")
    assert pbf.solve(cycloid, "lgr", max_elements=200).status != "solved"


def test_an_objective_near_zero_is_said_to_be_held_in_absolute_terms():
    solution = pbf.solve(problem("x(20)", "x' = -u*x; x(0) = 1; 0 <= u <= 1", time=(0, 20)))
    assert solution.objective == pytest.approx(np.exp(-20), abs=1e-10)
    assert "absolute error" in solution.message


def test_a_brief_pulse_is_not_overlooked():
    lines = "x' = u + exp(-((t - 8.2)/0.002)^2)/0.002; x(0) = 0; x(24) = 0"
    solution = pbf.solve(problem(EFFORT, lines, time=(0, 24)))
    assert (solution.status, solution.objective) == ("solved", pytest.approx(pi / 24, rel=1e-5))
