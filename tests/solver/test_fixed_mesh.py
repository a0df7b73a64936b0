import pickle
from concurrent.futures import ThreadPoolExecutor
from math import cosh, exp, pi, sin, tanh

import numpy as np
import pytest
from scipy.integrate import quad

import pbf_core as pbf
from pbf_core import catalog
from tests.solver.building import problem, regulator

PAPER = """aly_chan obstacle_above obstacle_below pendulum_a pendulum_b pendulum_c reorientation
singular_quadratic singular_regulator state_constrained van_der_pol""".split()  # noqa: SIM905
LEAST_EFFORT = "integral(1 + u^2)"
WHOLE_CLASS = {
    "implicit": (problem("integral(u^2)", "x'^3 + x' = u; x(0) = 0; x(1) = 1"), 4),
    "index 2": (
        problem("integral(u^2 + z^2)", "x' = z + u; x = sin(t)", algebraic="z"),
        0.25 + sin(2) / 8,
    ),
    "no controls": (problem("x(1)", "x' = -x; x(0) = 1", controls=""), exp(-1)),
    "no states": (problem("integral((u - t)^2)", "u <= 0.5", states=""), 1 / 24),
    "interior point": (problem("integral(u^2)", "x' = u; x(0) = 0; x(0.25) = 1"), 4),
    "coupled times": (problem("integral(u^2)", "x' = u; x(0.75) = x(0.25) + 1"), 2),
    "periodic": (
        problem("integral((x - sin(t))^2 + u^2)", "x' = u; x(0) = x(2*pi)", time=(0, "2*pi")),
        pi / 2,
    ),
    "integral": (problem("integral(u^2)", "x' = u; x(0) = 0; integral(x) = 1"), 3),
    "point inequality": (problem("integral(u^2)", "x' = u; x(0) = 0; x(1)^3 >= 8"), 4),
    "path inequality": (problem("-x(1)", "x' = u; x(0) = 0; u^2 <= (1 + t)^2"), -1.5),
    "parameter": (
        problem("integral((x - 3*t)^2)", "x' = p; x(0) = 0", controls="", parameters="p"),
        0,
    ),
    "free start": (
        problem(LEAST_EFFORT, "x' = u; x(t0) = 0; x(2) = 1", time=("t0", 2), parameters="t0"),
        2,
    ),
    "fixed instant in a free horizon": (
        problem(
            LEAST_EFFORT, "x' = u; x(0) = 0; x(1) = 2; x(tf) = 0", time=(0, "tf"), parameters="tf"
        ),
        9,
    ),
}


@pytest.mark.parametrize("name", PAPER)
def test_the_papers_problems_converge_from_their_own_guesses(name):
    stated = pbf.load(name)
    solution = pbf.solve(stated, degree=5, elements=100, omega=1e-8, tau=1e-8)
    assert solution.status == "solved"
    reference = stated.reference.objective
    assert abs(solution.objective - reference) <= 1e-3 * (abs(reference) or 1)
    assert solution.iterations < 60


@pytest.mark.parametrize("method", pbf.METHODS)
@pytest.mark.parametrize("kind", WHOLE_CLASS)
def test_every_method_covers_the_whole_class(kind, method):
    stated, optimum = WHOLE_CLASS[kind]
    solution = pbf.solve(stated, method, elements=80 if method == "trapezoidal" else 20)
    # A continuous control cannot jump at a point condition, and pays for that in proportion to h.
    is_continuous = method in ("trapezoidal", "hermite-simpson")
    assert solution.status in (("solved", "inaccurate") if is_continuous else ("solved",))
    # LGR has no point at the final time, where a state constraint therefore goes unchecked.
    error = 0.1 if is_continuous else 1e-3 if (kind, method) == ("index 2", "lgr") else 1e-5
    assert solution.objective == pytest.approx(optimum, abs=error)


@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize("degree", [2, 3, 4])
def test_the_state_converges_with_order_p_plus_one(degree, continuous):
    times, errors = np.linspace(0, 1, 401), []
    for elements in (2, 4, 8):
        options = {"degree": degree, "elements": elements, "continuous_controls": continuous}
        solution = pbf.solve(regulator(), omega=1e-13, **options)
        errors.append(np.abs(solution.evaluate("x", times) - np.cosh(1 - times) / cosh(1)).max())
    # A continuous u = x' leaves x fewer unknowns, and its order shows later.
    assert np.log2(errors[0] / errors[2]) / 2 > degree + (0.5 if continuous else 0.8)
    assert errors[2] < 10.0 ** (-degree - 1)


@pytest.mark.parametrize("degree", [10, 20])
def test_high_degrees_reach_rounding(degree):
    solution = pbf.solve(regulator(), degree=degree, elements=2, omega=1e-14)
    assert solution.objective == pytest.approx(tanh(1), abs=1e-12)


def test_a_given_mesh_is_used_exactly():
    solution = pbf.solve(pbf.load("van_der_pol"), mesh=[0, 0.1, 0.3, 0.35, 0.6, 0.8, 1])
    np.testing.assert_allclose(solution.mesh, [0, 0.4, 1.2, 1.4, 2.4, 3.2, 4])
    assert len(solution.sample_times) == 6 * 10


def test_controls_jump_unless_asked_not_to():
    def largest_jump(**options):
        solution = pbf.solve(pbf.load("van_der_pol"), elements=20, **options)
        nodes = solution.mesh[1:-1]
        return np.abs(solution.evaluate("u", nodes) - solution.evaluate("u", nodes - 1e-12)).max()

    assert largest_jump() > 0.05
    assert largest_jump(continuous_controls=True) < 1e-8


@pytest.mark.parametrize("method", pbf.METHODS)
def test_the_measures_agree_with_adaptive_quadrature(method):
    solution = pbf.solve(pbf.load("van_der_pol"), method, degree=3, elements=6, omega=1e-3)

    def integral(function):
        return quad(function, 0, 4, points=solution.mesh, limit=200)[0]

    y1, y2 = (lambda t, name=name: solution.evaluate(name, t) for name in ("y1", "y2"))
    squares = integral(lambda t: sum(value**2 for value in solution.residuals(t).values()))
    assert solution.objective == pytest.approx(integral(lambda t: (y1(t) ** 2 + y2(t) ** 2) / 2))
    assert solution.residual == pytest.approx(squares + y1(0) ** 2 + (y2(0) - 1) ** 2)
    assert solution.element_residuals.sum() == pytest.approx(squares)


def test_the_control_penalty_moves_the_solution_but_stays_out_of_the_objective():
    stated = problem("integral(x^2)", "x' = u; x(0) = 1")
    solution = pbf.solve(stated, elements=10, control_penalty=1.0)
    assert solution.evaluate("x", 1.0) == pytest.approx(1 / cosh(1), abs=1e-6)
    assert solution.objective == pytest.approx((tanh(1) + 1 / cosh(1) ** 2) / 2, abs=1e-6)


@pytest.mark.parametrize("name", ["pendulum_b", "obstacle_above"])
def test_a_warm_start_from_another_mesh_and_method_saves_iterations(name):
    stated = pbf.load(name)
    cold = pbf.solve(stated, elements=37)
    warm = pbf.solve(stated, elements=37, warm_start=pbf.solve(stated, "lgr", elements=20))
    assert warm.objective == pytest.approx(cold.objective, rel=1e-8)
    assert warm.iterations < cold.iterations


def test_a_warm_start_of_other_unknowns_is_refused():
    with pytest.raises(pbf.ProblemError, match="y1, y2, u"):
        pbf.solve(regulator(), elements=4, warm_start=pbf.solve(pbf.load("aly_chan"), elements=4))


def test_the_callback_sees_every_iteration_with_its_trajectory():
    seen = []
    solution = pbf.solve(pbf.load("van_der_pol"), elements=10, callback=seen.append)
    assert [record.number for record in seen] == list(range(solution.iterations + 1))
    assert tuple(seen) == solution.history
    assert seen[-1].tau == pytest.approx(1e-8) and seen[-1].omega == pytest.approx(1e-8)
    assert seen[0].trajectory().evaluate("y2", 2.0) == pytest.approx(1)
    assert seen[-1].trajectory().evaluate("u", 0.5) == pytest.approx(-1, abs=1e-3)


def test_solves_share_no_state():
    names = catalog.names()[:4] * 2

    def coefficients(name):
        return pbf.solve(pbf.load(name), elements=12).trajectory.coefficients

    alone = [coefficients(name) for name in names]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(coefficients, reversed(names)))
    for one, other in zip(alone, reversed(together), strict=True):
        np.testing.assert_array_equal(one, other)


def test_a_solution_pickles_and_evaluates_in_the_shape_of_its_times():
    solution = pickle.loads(pickle.dumps(pbf.solve(regulator(), elements=4, callback=lambda _: 0)))
    assert solution.evaluate("x", np.zeros((2, 3))).shape == (2, 3)
    assert float(solution.evaluate("x", 1)) == pytest.approx(1 / cosh(1))
    assert "solved" in repr(solution) and "<table>" in solution._repr_html_()
    with pytest.raises(pbf.ProblemError, match="x, u"):
        solution.evaluate("y", 0)


@pytest.mark.parametrize(
    ("options", "hint"),
    [
        ({"element": 4}, "Did you mean elements"),
        ({"method": "euler"}, "hermite-simpson"),
        ({"degree": 0}, "degree must be"),
        ({"degree": 2.5}, "whole number"),
        ({"elements": True}, "elements must be"),
        ({"omega": 0}, "omega must be"),
        ({"tau": float("nan")}, "tau must be"),
        ({"mesh": [0, 0.5, 0.5, 1]}, "rise strictly"),
        ({"mesh": "fine"}, "list of"),
        ({"mesh": [0, 1], "elements": 2}, "not both"),
        ({"strict_bounds": "yes"}, "true or false"),
        ({"warm_start": 3}, "earlier Solution"),
        ({"callback": 3}, "callback"),
    ],
)
def test_bad_options_are_refused_with_the_cause(options, hint):
    with pytest.raises(pbf.ProblemError, match=hint):
        pbf.solve(regulator(), **options)
