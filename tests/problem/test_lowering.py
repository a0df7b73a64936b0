"""Each kind of line lands in the right part of the model, and solves to its known answer."""

import math

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.problem.model import Instant
from tests.problem.support import problem

FREE = {"parameters": ["tf"], "time": [0, "tf"]}


@pytest.mark.parametrize(
    ("lines", "lower", "upper"),
    [
        (["-1 <= u <= 2"], -1, 2),
        (["2 >= u >= -1"], -1, 2),
        (["2*u <= 1", "-u/4 <= 1"], -4, 0.5),
        (["u <= 3", "u <= 1", "u <= 2", "u >= 0", "u >= -1"], 0, 1),
        (["abs(u - 1) <= 2"], -1, 3),
    ],
)
def test_simple_bounds(lines, lower, upper):
    model = problem(*lines).model
    assert {bound.is_lower: bound.value for bound in model.bounds} == {True: lower, False: upper}
    assert not model.path_inequalities


def test_rows_are_left_minus_right_and_stretch_with_time():
    lines = ["3*x' = u + t", "x*u <= 5", "x' >= t", "x(0) = 2*x(tf)", "x(tf/2)^2 <= tf"]
    model = problem(subject_to=lines, **FREE).model
    assert model.path_equations + model.path_inequalities == tuple(lines[:3])
    assert model.point_equations + model.point_inequalities == tuple(lines[3:])
    rate, x, u, tf, t, stretch = 8, 2, 3, 7, 1, 4
    inputs = np.array([rate, x, u, tf, t, stretch], float)
    assert model.path.values(inputs).tolist() == [36, 4, -1, 1]
    assert [probe.instant.slopes for probe in model.probes] == [(0,), (1,), (0.5,)]
    assert model.static.values(np.array([1.0, 2, 3, tf])).tolist() == [0, -3, -2]


def test_constants_move_bounds_instants_and_guesses():
    tables = '[constants]\nk = 1\nT = "2*k"\n[guess]\nx = "k*t"'
    base = problem("0 <= k*u <= k^2 - 1/2", "x(T/2) = 0", time=[0, "T"], tables=tables)
    model = base.with_constants(k=2).model
    assert (model.end, model.probes[0].instant) == (Instant(4, ()), Instant(2, ()))
    assert [bound.value for bound in model.bounds] == [0, 1.75]
    assert model.function_guesses["x"](np.array([3.0]), np.array([0.75]), []) == 6
    flipped = base.with_constants(k=-1, T=2).model
    assert [bound.is_lower for bound in flipped.bounds] == [False, True]


def test_bounds_that_meet_become_an_equation():
    base = problem("1 <= u <= k", tables="[constants]\nk = 2")
    model = base.with_constants(k=1).model
    assert not model.bounds and model.path_equations == ("x' = u", "1 <= u <= k")
    assert model.path.values(np.array([0, 0, 5, 0, 1.0]))[2] == 4
    assert len(base.model.bounds) == 2
    with pytest.raises(pbf.ProblemError, match="cannot hold"):
        base.with_constants(k=0)


def test_only_integrals_that_cannot_join_the_running_cost_are_kept_apart():
    joined = problem(minimize="x(tf) - (integral(u^2) + 2*integral(x))/tf", **FREE)
    apart = problem(minimize="x(1)*integral(u^2) + integral(x)^2 + integral(u)")
    assert (len(joined.model.integrands), len(apart.model.integrands)) == (0, 2)


def test_hidden_parameters_stay_hidden_and_start_at_their_value():
    loaded = problem("x(tf^2/8) = 1", "x <= x(0) + 1", tables="[guess]\ntf = 4\nx = [5, 6]", **FREE)
    assert loaded.parameters == ("tf",)
    assert loaded.model.parameter_guesses == {"tf": 4, "_1": 5, "_2": 2}


def test_an_instant_that_misses_the_end_by_rounding_is_the_end():
    model = problem("x(0.1 + 0.2) = 1", time=[0, 0.3]).model
    assert model.probes[0].instant == model.end


def test_a_guess_may_use_definitions_parameters_and_other_guesses():
    tables = '[definitions]\nd = "x*tf"\n[guess]\nu = "d + t"\nx = [0, "2*pi", 0]'
    guess = problem(tables=tables, **FREE).model.function_guesses["u"]
    assert guess(np.array([0.5]), np.array([0.25]), np.array([2.0])) == 2 * math.pi + 0.5


@pytest.mark.parametrize("lines", ['tf = 3\nx = [0, "2*tf"]', 'x = [0, "2*tf"]\ntf = 3'])
def test_listed_values_may_use_a_parameter_that_is_guessed_above_or_below(lines):
    guess = problem(tables=f"[guess]\n{lines}", **FREE).model.function_guesses["x"]
    assert guess(np.array([3.0]), np.array([1.0]), np.array([3.0])) == 6


CASES = {
    "second derivative": (
        {"subject_to": ["x'' = u", "x(0) = 0", "x'(0) = 0", "x(1) = 1", "x'(1) = 0"]},
        12,
    ),
    "third derivative": (
        {"subject_to": ["x''' = u", "x(0) = 0", "x'(0) = 0", "x''(0) = 0", "x(1) = 1"]},
        20,
    ),
    "bound on an added state": (
        {"minimize": "-x(1)", "subject_to": ["x'' = u", "x(0) = 0", "x' <= 2", "abs(u) <= 1"]},
        -2,
    ),
    "rate at a point": (
        {"minimize": "integral((x - 1)^2)", "controls": [], "subject_to": ["x' = x", "x'(0) = 1"]},
        (math.e**2 - 1) / 2 - 2 * (math.e - 1) + 1,
    ),
    "maximize": (
        {
            "minimize": None,
            "maximize": "x(1) - integral(u^2)",
            "subject_to": ["x' = u", "x(0) = 0"],
        },
        0.25,
    ),
    "no states": ({"states": [], "subject_to": ["integral(t*u) >= 1"]}, 3),
    "squared integral": (
        {"minimize": "integral(u^2) + (integral(u) - 2)^2", "subject_to": ["x' = u", "x(0) = 0"]},
        2,
    ),
    "point value in an integrand": (
        {"minimize": "integral((x - x(1))^2)", "subject_to": ["x' = u", "u = 1", "x(0) = 0"]},
        1 / 3,
    ),
    "point value and derivative of a definition": (
        {"subject_to": ["e' = u", "e(0) = 1", "e(1) = 4", "x >= 0.5"]}
        | {"tables": '[definitions]\ne = "x^2 + t"\n[guess]\nx = 1'},
        9,
    ),
    "free start": (
        {"parameters": ["t0"], "time": ["t0", 1], "minimize": "integral(1 + u^2)"}
        | {"subject_to": ["x' = u", "x(t0) = 0", "x(1) = 2"], "tables": "[guess]\nt0 = 0"},
        4,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_solves_to_the_known_objective(case):
    keys, objective = CASES[case]
    solution = pbf.solve(problem(**keys), elements=6, degree=4)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(objective, rel=1e-4)
