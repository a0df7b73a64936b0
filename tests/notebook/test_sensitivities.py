"""The objective's slope by each constant, against closed forms and differences of solves."""

import math
import pickle

import pytest

import pbf_core as pbf

MOVE = """
states = ["x"]
controls = ["u"]
time = [0, "T"]
minimize = "integral(w*u^2)"
subject_to = ["x' = u + drift", "x(0) = 0", "x(T) = d"]
[constants]
T = 2
w = 3
half = 2.5
d = "2*half"
drift = 0
unused = 7
"""
HEAD = 'states = ["x"]\ncontrols = ["u"]\n'
# Each has a text, and the slopes of the optimum that its name gives.
CLOSED_FORMS = {
    "a free time, d/top": (
        """parameters = ["tf"]
        time = [0, "tf"]
        minimize = "tf"
        subject_to = ["x' = u", "x(0) = 0", "x(tf) = d", "-top <= u <= top"]
        constants = { d = 3, top = 2 }""",
        {"d": 1 / 2, "top": -3 / 4},
    ),
    "a maximum under an integral, sqrt(2*fuel)": (
        """time = [0, 2]
        maximize = "x(2)"
        subject_to = ["x' = u", "x(0) = 0", "integral(u^2) <= fuel"]
        constants = { fuel = 8 }""",
        {"fuel": 1 / 4},
    ),
    "a waypoint, h^2/s + h^2/(1 - s)": (
        """time = [0, 1]
        minimize = "integral(u^2)"
        subject_to = ["x' = u", "x(0) = 0", "x(s) = h", "x(1) = 0"]
        constants = { s = 0.25, h = 1 }""",
        {"s": -16 + 16 / 9, "h": 8 + 8 / 3},
    ),
    "a jump in time, 1/(s + (2 - s)/p)": (
        """time = [0, 2]
        minimize = "integral(if(t < s, 1, p)*u^2)"
        subject_to = ["x' = u", "x(0) = 0", "x(2) = 1"]
        constants = { s = 1, p = 4 }""",
        {"s": -0.75 / 1.25**2, "p": 1 / 16 / 1.25**2},
    ),
    "a table's argument, 1/(s + (2 - s)/4)": (
        """time = [0, 2]
        minimize = "integral(price(t - s)*u^2)"
        subject_to = ["x' = u", "x(0) = 0", "x(2) = 1"]
        constants = { s = 1 }
        tables.price = { x = [-5, 0], y = [1, 4], interpolation = "step" }""",
        {"s": -0.75 / 1.25**2},
    ),
    "phases, s*a + (3 - s)*2*b": (
        """time = [0, 3]
        maximize = "x(3)"
        subject_to = ["x' = u", "x(0) = 0", "0 <= u <= top"]
        constants = { s = 1, a = 5, b = 1 }
        phase = [{ until = "s", constants = { top = "a" } }, { constants = { top = "2*b" } }]""",
        {"s": 3, "a": 1, "b": 4},
    ),
    "a delay, 1/(3 - d)": (
        """time = [0, 3]
        minimize = "integral(u^2)"
        subject_to = ["x' = u(t - d)", "x(0) = 0", "x(3) = 1"]
        constants = { d = 1, past = 0 }
        history = { u = "past" }""",
        {"d": 1 / 4, "past": -1},
    ),
    "a kink, p*d - p^2/4": (
        """time = [0, 2]
        minimize = "integral(p*abs(u)) + (x(2) - d)^2"
        subject_to = ["x' = u", "x(0) = 0"]
        constants = { p = 2, d = 3 }""",
        {"p": 2, "d": 2},
    ),
    "a peak, d/T": (
        """time = [0, "T"]
        minimize = "max(u)"
        subject_to = ["x' = u", "x(0) = 0", "x(T) = d"]
        constants = { T = 2, d = 3 }""",
        {"T": -3 / 4, "d": 1 / 2},
    ),
}


@pytest.mark.parametrize("method", pbf.METHODS)
def test_constants_in_the_cost_the_horizon_a_condition_and_another_constant(method):
    solution = pbf.solve(pbf.loads(MOVE), method, elements=4)
    # The optimum is w (d - drift T)² / T.
    expected = {"T": -18.75, "w": 12.5, "half": 30, "d": 15, "drift": -30, "unused": 0}
    assert solution.sensitivities() == pytest.approx(expected, rel=1e-5)
    assert pickle.loads(pickle.dumps(solution)).sensitivities("d") == pytest.approx({"d": 15})


@pytest.mark.parametrize("case", CLOSED_FORMS)
def test_closed_forms(case):
    text, expected = CLOSED_FORMS[case]
    assert pbf.solve(pbf.loads(HEAD + text)).sensitivities() == pytest.approx(expected, rel=1e-3)


def test_a_jump_between_two_switches_of_the_control_has_no_effect():
    solution = pbf.solve(pbf.load("ui/workbench/templates/kinks.toml"))
    assert solution.sensitivities("rise")["rise"] == pytest.approx(0, abs=1e-5)


def test_a_bound_on_a_state():
    solution = pbf.solve(pbf.load("bryson_denham").with_constants(l=0.125))
    assert solution.sensitivities()["l"] == pytest.approx(-4 / (9 * 0.125**2), rel=1e-4)


@pytest.mark.parametrize("name", ["phases_bouncing_ball", "indexed_platoon"])
def test_differences_of_solves(name):
    problem = pbf.load(f"tests/language/problems/{name}.toml")
    solution = pbf.solve(problem, elements=10)
    slopes = solution.sensitivities()
    assert slopes and not slopes.keys() & set(problem.sizes)
    for constant, slope in slopes.items():
        value = problem.constants[constant]
        more, less = (
            pbf.solve(problem.with_constants(**{constant: value * factor}), elements=10).objective
            for factor in (1.001, 0.999)
        )
        assert slope == pytest.approx((more - less) / (0.002 * value), rel=2e-3)


def test_python_functions():
    problem = pbf.from_functions(
        states=["x"],
        controls=["u"],
        time=(0, "T"),
        constants={"T": 2, "d": 5},
        running_cost=lambda s: s.u**2,
        dynamics=lambda s: {"x": s.u},
        point_equations=lambda at: [at.x(0), at.x(at.T) - at.d],
    )
    slopes = pbf.solve(problem, elements=2).sensitivities()
    assert slopes == pytest.approx({"T": -6.25, "d": 5}, rel=1e-5)


def test_a_constant_that_changes_the_form_has_no_slope():
    text = MOVE.replace('"x(0) = 0"', '"x(0) = 0", "2.5 <= u <= top"') + "top = 2.5"
    assert math.isnan(pbf.solve(pbf.loads(text), elements=2).sensitivities("top")["top"])


def test_refusals(tmp_path):
    solution = pbf.solve(pbf.loads(MOVE), elements=2)
    with pytest.raises(pbf.ProblemError, match="not a constant.*drift"):
        solution.sensitivities("drif")
    pbf.save(solution, tmp_path / "move.json")
    opened = pbf.open_result(tmp_path / "move.json")
    with pytest.raises(pbf.ProblemError, match="Solve it again"):
        opened.sensitivities()
    again = pbf.solve(opened.problem, warm_start=opened)
    assert again.sensitivities("d") == pytest.approx({"d": 15}, rel=1e-4)
    with pytest.raises(pbf.ProblemError, match="need an optimum"):
        pbf.solve(pbf.load("bryson_denham"), elements=4, max_iterations=1).sensitivities()
