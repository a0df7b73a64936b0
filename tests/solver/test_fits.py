"""Sums over data, and the standard errors of a fit, against SciPy's least squares."""

import autograd.numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

import pbf_core as pbf
from pbf_core.analysis.structure import structure
from pbf_core.transcription.methods import METHODS
from tests.solver.staged import COOLING, cooling

TEXT = f"""
states = ["y"]
parameters = ["k", "room"]
time = [0, 30]
minimize = "sum((y - y_obs)^2)"
subject_to = ["y' = -k*(y - room)"]
[data]
t = {COOLING["t"]}
y_obs = {COOLING["y_obs"]}
[guess]
k = 0.2
room = 20
"""


def by_scipy(misfits, start):
    """The sum of squares, the parameters, their standard errors and the misfits."""
    found = least_squares(misfits, start, jac="3-point", xtol=1e-14, ftol=1e-14, gtol=1e-14)
    variance = 2 * found.cost / (len(found.fun) - len(start))
    errors = np.sqrt(variance * np.diag(np.linalg.inv(found.jac.T @ found.jac)))
    return 2 * found.cost, found.x, errors, found.fun


def cooling_by_scipy(t, y_obs):
    t, y_obs = np.array(t), np.array(y_obs)
    return by_scipy(lambda p: p[1] + (p[2] - p[1]) * np.exp(-p[0] * t) - y_obs, [0.1, 20, 90])


def assert_agrees(solution, reference, rel=1e-4):
    objective, values, errors, _ = reference
    count = len(solution.parameters)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(objective, rel=rel / 10)
    assert list(solution.parameters.values()) == pytest.approx(values[:count], rel=rel)
    assert list(solution.fit.standard_errors.values()) == pytest.approx(errors[:count], rel=rel)


@pytest.mark.parametrize("problem", [cooling()[0], pbf.loads(TEXT)])
def test_a_fit_agrees_with_scipy(problem):
    solution, reference = pbf.solve(problem), cooling_by_scipy(**COOLING)
    assert_agrees(solution, reference)
    (misfit,) = solution.fit.misfits
    assert misfit.values == pytest.approx(reference[3], abs=1e-4)
    assert (misfit.function, misfit.observed.tolist()) == ("y", COOLING["y_obs"])
    assert solution.describe_parameter("room").endswith("± 0.99")


@pytest.mark.parametrize("method", METHODS)
def test_every_method_fits(method):
    solution = pbf.solve(pbf.loads(TEXT), method, elements=70)
    assert_agrees(solution, cooling_by_scipy(**COOLING), rel=1e-2)


def test_many_readings_in_any_order_need_no_nodes_and_some_may_be_missing():
    random = np.random.default_rng(1)
    t = random.uniform(0, 30, 3000)
    y = 20 + 70 * np.exp(-0.1 * t) + random.normal(0, 0.5, len(t))
    frame = pd.DataFrame({"t": t, "y_obs": np.where(np.arange(len(t)) < 9, np.nan, y), "note": "-"})
    problem = cooling(data=frame)[0]
    solution = pbf.solve(problem)
    assert solution.elements < 60
    assert_agrees(solution, cooling_by_scipy(t[9:], y[9:]), rel=1e-3)
    assert structure(problem, elements=4).nonzeros == structure(cooling()[0], elements=4).nonzeros


def test_a_missing_reading_drops_only_its_own_term():
    other = [np.nan, *COOLING["y_obs"][1:]]
    problem = cooling(
        data=COOLING | {"again": other}, misfits=lambda at: [at.y - at.y_obs, at.y - at.again]
    )[0]
    both = (COOLING[name] + COOLING[name][1:] for name in ("t", "y_obs"))
    assert_agrees(pbf.solve(problem), cooling_by_scipy(*both))


def test_a_sum_may_stand_inside_a_formula():
    solution = pbf.solve(
        pbf.loads(TEXT.replace('"sum((y - y_obs)^2)"', '"sqrt(sum((y - y_obs)^2))"'))
    )
    objective, *rest = cooling_by_scipy(**COOLING)
    assert_agrees(solution, (np.sqrt(objective), *rest))


def test_a_free_horizon_holds_its_readings():
    # The fit is as before, and then it runs on until y = 22.
    text = TEXT.replace("[0, 30]", '[0, "tf"]').replace('"room"]', '"room", "tf"]')
    solution = pbf.solve(pbf.loads(text.replace('room)"]', 'room)", "y(tf) = 22"]')))
    objective, (k, room, start), *_ = cooling_by_scipy(**COOLING)
    assert solution.objective == pytest.approx(objective, rel=1e-5)
    assert solution.horizon[1] == pytest.approx(np.log((start - room) / (22 - room)) / k, rel=1e-4)


def test_a_fit_of_a_delayed_model():
    t = np.linspace(0.1, 2, 12)

    def exact(a):  # of x' = -a x(t - 1) with x = 1 until the start
        return 1 - a * t + a**2 * np.maximum(t - 1, 0) ** 2 / 2

    seen = exact(0.8) + 0.01 * np.sin(7 * t)
    problem = pbf.from_functions(
        states=["x"],
        parameters=["a"],
        time=(0, 2),
        dynamics=lambda at: -at.a * at.old,
        point_equations=lambda at: at.x(0) - 1,
        delays={"old": ("x", 1)},
        history={"x": 1},
        data={"t": t, "seen": seen},
        misfits=lambda at: at.x - at.seen,
    )
    assert_agrees(pbf.solve(problem), by_scipy(lambda p: exact(p[0]) - seen, [1.0]))


def test_parameters_that_the_data_cannot_tell_apart_have_infinite_errors():
    text = TEXT.replace('"room"]', '"room", "area"]').replace("-k*", "-k*area*")
    fit = pbf.solve(pbf.loads(text), elements=10).fit
    assert fit.standard_errors == pytest.approx(
        {"k": np.inf, "area": np.inf, "room": cooling_by_scipy(**COOLING)[2][1]}, rel=1e-3
    )
    assert "do not determine k, area" in fit.message


def test_a_parameter_on_its_bound_has_no_standard_error():
    fit = pbf.solve(cooling(bounds={"room": (22, None)})[0]).fit
    t, y = np.array(COOLING["t"]), np.array(COOLING["y_obs"])
    errors = by_scipy(lambda p: 22 + (p[1] - 22) * np.exp(-p[0] * t) - y, [0.1, 90])[2]
    assert fit.standard_errors == pytest.approx({"k": errors[0]}, rel=1e-3)
    assert "On a bound" in fit.message


def test_other_losses_give_misfits_but_no_standard_errors():
    problem = cooling(misfits=None, data_cost=lambda at: np.sqrt(1 + (at.y - at.y_obs) ** 2))[0]
    solution = pbf.solve(problem.with_guess(y=[90, 25]), elements=10)
    assert not solution.fit.standard_errors
    assert solution.fit.misfits[0].values.sum() == pytest.approx(solution.objective)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"time": (0, 20)}, "t = 22 is outside the horizon"),
        ({"data": None}, "needs both"),
        ({"misfits": lambda at: at.y - np.mean(at.y_obs)}, "mixes the rows"),
        ({"phases": [{"until": "k"}, {}]}, "cannot be combined with a free time"),
    ],
)
def test_bad_fits_are_refused(changes, words):
    with pytest.raises(pbf.ProblemError, match=words):
        cooling(**changes)
