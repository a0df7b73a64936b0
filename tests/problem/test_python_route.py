"""A problem stated as Python functions is the same as its file."""

import pickle

import autograd.numpy as anp
import numpy as np
import pytest

import pbf_core as pbf
from tests.problem.support import assert_same_model, jacobian, problem

pytestmark = pytest.mark.filterwarnings("error")


def running_cost(at):
    return at.u**2 + at.k * anp.cos(at.t) * at.x**2


def dynamics(at):
    return [at.u]


def start(at):
    return at.x(0) - 1


SIMPLE = {
    "states": ["x"],
    "controls": ["u"],
    "constants": {"k": 2},
    "time": (0, 1),
    "running_cost": running_cost,
    "dynamics": dynamics,
    "point_equations": start,
}


def simple(**changes):
    return pbf.from_functions(**SIMPLE | changes)


def simple_file(*lines):
    objective = "integral(u^2 + k*cos(t)*x^2)"
    return problem(*lines, minimize=objective, tables="[constants]\nk = 2")


def test_the_whole_class_agrees_with_its_file():
    written = problem(
        states=["x", "v"],
        algebraic=["w"],
        parameters=["t0", "tf", "p"],
        time=["t0", "tf"],
        minimize=None,
        maximize="x(tf/2 + 0.1)*p - integral(u^2*exp(-t)) + tanh(integral(sqrt(1 + v^2)))",
        subject_to=[
            *("x' = v*sin(w)", "exp(v')*x - k*u/p = 0", "atan2(w, x) = t", "x^2 + u^2 <= 4 + t"),
            *("x(t0) = v(tf)^2", "u(tf) >= p", "-1 <= u <= k", "p >= 0"),
        ],
        tables="[constants]\nk = 3",
    )
    coded = pbf.from_functions(
        states=["x", "v"],
        controls=["u"],
        algebraic=["w"],
        parameters=["t0", "tf", "p"],
        constants={"k": 3},
        time=("t0", "tf"),
        maximize=True,
        running_cost=lambda at: -(at.u**2) * anp.exp(-at.t),
        terminal_cost=lambda at: at.x(at.tf / 2 + 0.1) * at.p + anp.tanh(at.length),
        integrals={"length": lambda at: anp.sqrt(1 + at.v**2)},
        dynamics=lambda at: {"x": at.v * anp.sin(at.w)},
        equations=lambda at: [
            anp.exp(at.dot.v) * at.x - at.k * at.u / at.p,
            anp.arctan2(at.w, at.x) - at.t,
        ],
        inequalities=lambda at: {"disc": 4 + at.t - at.x**2 - at.u**2},
        point_equations=lambda at: at.x("t0") - at.v(at.tf) ** 2,
        point_inequalities=lambda at: [at.u("tf") - at.p],
        bounds={"u": (-1, "k"), "p": (0, np.inf)},
    )
    assert_same_model(written.model, coded.model)
    assert coded.model.path_inequalities == ("disc",)
    assert coded.text is None


def test_sparsity_is_found():
    coded, written = simple().model.path, simple_file("x(0) = 1").model.path
    assert coded.jacobian_pattern.tolist() == written.jacobian_pattern.tolist()
    assert coded.hessian_pattern.tolist() == written.hessian_pattern.tolist()


def test_a_branch_that_no_probe_takes_keeps_its_derivative():
    kernel = simple(dynamics=lambda at: anp.where(at.t > 0.99, at.u, 0.0)).model.path
    assert jacobian(kernel, np.array([0, 0, 0, 1, 1.0]))[1, 2] == -1


def test_point_functions_need_not_be_vectorised():
    def summed(at):
        return anp.sum(anp.array([at.x(0), at.x(1)]) ** 2 - np.array([1, 2]))

    written = simple_file("x(0)^2 - 1 + x(1)^2 - 2 = 0")
    assert_same_model(written.model, simple(point_equations=summed).model)


def test_no_point_functions_and_equal_bounds():
    coded = simple(point_equations=None, bounds={"u": (2, 2)})
    assert_same_model(simple_file("2 <= u <= 2").model, coded.model)


def test_a_value_that_is_not_finite_stays_in_its_row():
    kernel = simple(inequalities=lambda at: anp.sqrt(at.x)).model.path
    with np.errstate(all="ignore"):
        finite = np.isfinite(jacobian(kernel, np.array([1, -1, 1, 0, 1.0])))
    assert finite.all(axis=1).tolist() == [True, True, False]


def f(dy, y, z, t):
    return anp.sum(y**2, axis=0) / 2


def c(dy, y, z, t):
    control = z[0] - 1
    return [dy[0] - y[1], dy[1] - (-y[0] + y[1] * (1 - y[0] ** 2) + control), z[0] + z[1] - 2]


def b(first):
    return first - np.array([0, 1])


def van_der_pol():
    return pbf.from_standard_form(f, c, b, y=2, z=2, time=(0, 4), instants=[0])


def test_the_standard_form_agrees_with_its_file():
    written = problem(
        states=["y1", "y2"],
        controls=["z1", "z2"],
        time=[0, 4],
        minimize="integral((y1^2 + y2^2)/2)",
        subject_to=[
            *("y1' = y2", "y2' = -y1 + y2*(1 - y1^2) + z1 - 1", "z1 + z2 = 2"),
            *("y1(0) = 0", "y2(0) = 1", "z1 >= 0", "z2 >= 0"),
        ],
    )
    coded = pickle.loads(pickle.dumps(van_der_pol()))
    assert_same_model(written.model, coded.model)
    assert coded.model.path_equations == ("c[0]", "c[1]", "c[2]")


def test_the_horizon_may_be_an_array():
    coded = pbf.from_standard_form(f, c, b, y=2, z=2, time=np.array([0, 4]), instants=[0])
    assert_same_model(van_der_pol().model, coded.model)


def test_the_standard_form_solves_to_the_reference():
    solution = pbf.solve(van_der_pol(), elements=20, degree=4)
    reference = pbf.load("van_der_pol").reference.objective
    assert solution.objective == pytest.approx(reference, rel=2e-3)


@pytest.mark.parametrize("method", ["pbf", "lgr"])
def test_both_routes_solve_alike(method):
    coded, written = (
        pbf.solve(each, method=method, elements=5, degree=4)
        for each in (simple(), simple_file("x(0) = 1"))
    )
    assert coded.status == written.status == "solved"
    assert coded.objective == pytest.approx(written.objective, rel=1e-10)


def test_constants_and_guesses_change_and_pickle():
    changed = pickle.loads(
        pickle.dumps(simple().with_constants(k=5).with_guess(x=np.cos, u=[0, 2]))
    )
    assert_same_model(simple_file("x(0) = 1").with_constants(k=5).model, changed.model)
    guesses, times = changed.model.function_guesses, np.array([0.25])
    assert guesses["x"](times, times, []) == np.cos(0.25)
    assert guesses["u"](times, times, []) == 0.5
    assert list(changed.with_guess(x=None).model.function_guesses) == ["u"]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"running_cost": lambda at: anp.sum(at.u**2)}, "running_cost mixes the points"),
        ({"running_cost": lambda at: [at.u, at.x]}, "running_cost must return one value"),
        ({"running_cost": lambda at: at.uu}, 'running_cost .*Did you mean "u"'),
        ({"running_cost": lambda at: None}, "running_cost must return real numbers"),
        ({"running_cost": None}, "objective is missing"),
        ({"equations": lambda at: at.u[:2]}, r"equations returns a row of shape \(2,\)"),
        ({"inequalities": lambda at: at.u >= 0}, "inequalities .*Return residuals"),
        ({"dynamics": lambda at: [at.u, at.u]}, "one derivative for each state"),
        ({"dynamics": lambda at: {"y": at.u}}, "one derivative for each state"),
        ({"dynamics": 3}, "dynamics must be a function"),
        ({"point_equations": lambda at: at.x - 1}, r"point_equations .*at\.x\(0\)"),
        ({"point_equations": lambda at: at.x(2)}, "point_equations.*outside the horizon"),
        ({"point_equations": lambda at: at.x(at.x(0))}, "must be linear"),
        ({"bound": {}}, 'Did you mean "bounds"'),
        ({"bounds": {"u": (1, 0)}}, "cannot both hold"),
        ({"bounds": {"u": (np.zeros(2), 1)}}, "bound of u must be a number"),
        ({"bounds": {"w": (0, 1)}}, "no unknown"),
        ({"guess": {"xx": 1}}, 'Did you mean "x"'),
        ({"controls": ["x"]}, "declared twice"),
        ({"time": (1, 0)}, "after the start"),
    ],
)
def test_mistakes_name_the_function(changes, expected):
    with pytest.raises(pbf.ProblemError, match=expected):
        simple(**changes)


def test_mistakes_in_the_standard_form_use_its_letters():
    with pytest.raises(pbf.ProblemError, match="^b raised TypeError"):
        pbf.from_standard_form(f, c, b, y=2, z=2, time=(0, 4))
