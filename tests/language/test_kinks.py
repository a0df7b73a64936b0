"""Kinks in the unknowns reach answers worked out by hand, and their slacks stay out of sight."""

from math import sqrt, tanh

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.analysis.costates import costates
from tests.problem.support import problem

MOVE = ["x' = v", "v' = u", "abs(u) <= 1", "x(0) = 0", "v(0) = 0", "v(3) = 0", "x(3) = 1"]
CART = {"states": ["x", "v"], "time": [0, 3]}
WALK = ["x' = u", "x(0) = 0", "abs(u) <= 1"]
FUEL = 3 - sqrt(5)
VALLEY = '[tables.f]\nx = [0, 1, 2, 3]\ny = [1, 0, 2, 2.5]\ninterpolation = "linear"'
PHASES = """
[[phase]]
until = 1
[phase.definitions]
c = "u^2"
[[phase]]
[phase.definitions]
c = "2*abs(u) + u^2"
"""
CASES = {
    "in an equation": (
        {"states": ["x", "v", "m"], "time": [0, 3], "minimize": "-m(3)"}
        | {"subject_to": [*MOVE, "m' = -abs(u)", "m(0) = 2"]},
        FUEL - 2,
    ),
    "in a budget": (
        CART | {"minimize": "-x(3)", "subject_to": [*MOVE[:-1], "integral(abs(u)) <= 1"]},
        -1.25,
    ),
    "hinge under maximize": (
        {"time": [0, 2], "minimize": None, "maximize": "integral(x - 8*max(0, x - 1))"}
        | {"subject_to": WALK},
        1.5,
    ),
    "times a state": (
        {"minimize": "integral(x*abs(u))"}
        | {"subject_to": ["x' = u", "x(0) = 1", "x(1) = 2", "abs(u) <= 3"]},
        1.5,
    ),
    "convex only together": (
        {"time": [0, 2], "minimize": "1 + integral(3*max(g, 0) - max(0, -g))"}
        | {"tables": '[definitions]\ng = "2*u - 0.5"'}
        | {"subject_to": [*WALK, "x(2) = 0.5"]},
        1,
    ),
    "at the end": ({"minimize": "integral(u^2) + 3*abs(x(1) - 1)", "subject_to": WALK[:2]}, 1),
    "least peak": (CART | {"minimize": "max(abs(u))", "subject_to": MOVE}, 4 / 9),
    "peak that must be reached": ({"subject_to": [*WALK[:2], "x(1) = 0", "max(x) = 1"]}, 4),
    "concave": (
        {"minimize": "integral(u^2 - abs(x))", "subject_to": ["x' = u", "x(0) = 0.1"]},
        -0.1 - 1 / 12,
    ),
    "saturation": (
        {"minimize": "integral(u^2)/10 - x(1)"}
        | {"subject_to": ["x' = min(max(u, -1), 1)", "x(0) = 0"]},
        -0.9,
    ),
    "drag": ({"minimize": "-x(1)", "subject_to": ["x' = u - x*abs(x)", *WALK[1:]]}, -tanh(1)),
    "resting on a table's corner": (
        {"time": [0, 3], "minimize": "integral(f(x))", "subject_to": WALK, "tables": VALLEY},
        0.5,
    ),
    "in one phase": (
        {"time": [0, 2], "minimize": "integral(c)", "tables": PHASES}
        | {"subject_to": [*WALK[:2], "x(2) = 3"]},
        7,
    ),
    "in a family": (
        {"states": ["x[1..2]"], "controls": ["u[1..2]"], "time": [0, 3]}
        | {"minimize": "integral(sum(abs(x[i]) for i in 1..2))"}
        | {
            "subject_to": [
                f"{line} for i in 1..2"
                for line in ("x[i]' = u[i]", "x[i](0) = i", "abs(u[i]) <= 1")
            ]
        },
        2.5,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_it_reaches_the_answer(case):
    keys, expected = CASES[case]
    solution = pbf.solve(problem(**keys))
    assert solution.status == "solved", solution.message
    assert solution.objective == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("method", pbf.METHODS)
def test_every_method_on_a_given_mesh_shows_only_the_problem_as_written(method, tmp_path):
    fuel, seen = problem(**CART, minimize="integral(abs(u))", subject_to=MOVE), set()
    solution = pbf.solve(
        fuel,
        method,
        elements=30,
        degree=3,
        callback=lambda step: seen.update(step.trajectory().names),
    )
    assert solution.elements == 30 and seen == {*solution.trajectory.names} == {"x", "v", "u"}
    assert solution.multipliers.names == ("x' = v", "v' = u")
    times = np.linspace(0, 3, 60001)
    as_written = np.trapezoid(np.abs(solution.evaluate("u", times)), times)
    assert solution.objective == pytest.approx(as_written, rel=1e-3)
    assert solution.objective == pytest.approx(FUEL, rel=3e-2)
    # The cart starts and stops coasting where the costate of v is ∓1.
    assert costates(solution, [FUEL / 2]).costates["v"] == pytest.approx(-1, abs=0.1)
    pbf.save(solution, tmp_path / "fuel.json")
    reopened = pbf.open_result(tmp_path / "fuel.json")
    again = pbf.solve(fuel, method, elements=30, degree=3, warm_start=reopened)
    assert again.objective == pytest.approx(solution.objective, rel=1e-3)


def test_a_crossing_gets_a_node():
    lines = ["x' = min(x, 1) + u", "x(0) = 0.2", "x(2) = 3"]
    solution = pbf.solve(problem(time=[0, 2], subject_to=lines))
    assert np.abs(solution.mesh - 0.642784).min() < 1e-3


def test_a_solution_that_leaves_a_table_says_so():
    def message(end):
        return pbf.solve(
            problem("x(0) = 0", f"x(1) = {end}", "f(x) <= 9", tables=VALLEY), elements=4
        ).message

    assert "leaves the table f" in message(4) and "table" not in message(3)
