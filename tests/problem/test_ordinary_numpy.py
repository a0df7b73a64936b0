"""Functions written with plain NumPy are traced, and have the derivatives that differences give."""

import math
import pickle
from dataclasses import dataclass
from functools import cache

import autograd
import autograd.numpy as anp
import autograd.scipy.special
import numpy as np
import pytest
import scipy.linalg
import scipy.special
from numpy.linalg import inv
from scipy import interpolate

import pbf_core as pbf
from pbf_core.problem.kernels.compiled import CompiledKernel
from pbf_core.problem.python.kernel import StackedKernel
from pbf_core.problem.tracing import tape
from tests.problem.support import assert_same_model, hessian, jacobian, problem

pytestmark = pytest.mark.filterwarnings("error")

A = np.array([[0.0, 1.0], [-2.0, -0.3]])
KNOTS = np.linspace(-1, 3, 7)
HEIGHTS = np.sin(2 * KNOTS)
TABLE = pbf.Table(KNOTS, HEIGHTS)
CURVES = {
    "cubic": interpolate.CubicSpline(KNOTS, HEIGHTS),
    "pchip": interpolate.PchipInterpolator(KNOTS, HEIGHTS),
    "b-spline": interpolate.make_interp_spline(KNOTS, HEIGHTS),
    "smoothing": interpolate.UnivariateSpline(KNOTS, HEIGHTS, k=1, s=0),
    "interp1d": interpolate.interp1d(KNOTS, HEIGHTS),
    "filled": interpolate.interp1d(KNOTS / 5, HEIGHTS, "cubic", bounds_error=False, fill_value=2),
    "poly1d": np.poly1d([1, -2, 3]),
    "fitted": np.polynomial.Polynomial.fit(KNOTS, HEIGHTS, 3),
}
PLANAR = interpolate.CubicSpline(KNOTS, np.column_stack([HEIGHTS, KNOTS**2]))


def mass(x):
    return np.array([[2, np.cos(x)], [np.cos(x), 1 + x**2]])


def filled(x, u, t):
    rates = np.zeros(3)
    rates[0] = x * u
    rates[1:] += np.sin([x, t])
    matrix = A.copy()
    matrix[0, 0] = u
    return rates @ rates + np.trace(matrix @ matrix)


def accumulated(x, u, t):
    total = np.zeros_like(t)
    total += x * u
    total *= t
    return total


def stacked(x, u, t):
    matrices = np.moveaxis(np.array([[2 + x, u], [u, 3 + t]]), [0, 1], [-2, -1])
    return np.linalg.solve(matrices, np.stack([x, u], axis=-1)[..., None])[..., 0, 0]


def branching(x, u, t):
    if x > 0.5 and not u < 0.3:
        return x**3
    return math.sqrt(u - 0.1) if t <= 0.6 else max(x * u, 0.2, t / 3)


@dataclass(frozen=True)
class Arm:
    length: float = 2

    def inertia(self, x):
        return self.length * mass(x)

    def __call__(self, x, u, t):
        return inv(self.inertia(x))[0] @ [u, t]


FORMULAS = {
    "solve": lambda x, u, t: np.linalg.solve(mass(x), [u, 1])[1],
    "zero pivot": lambda x, u, t: scipy.linalg.solve([[0, 1 + x], [u + 1, t]], np.array([u, 1]))[0],
    "solve 7": lambda x, u, t: np.linalg.solve(np.eye(7) * (1 + x) + u, np.arange(7) * t)[2],
    "det": lambda x, u, t: np.linalg.det(mass(x) + u),
    "hypot": lambda x, u, t: np.hypot(x, u) + math.hypot(x, u, t),
    "interp": lambda x, u, t: np.interp(x * t, KNOTS, HEIGHTS) * np.interp(u, [0.4, 0.6], [1, 3]),
    "moving knots": lambda x, u, t: np.interp(t, [0, 0.5, 1], [x, u, x * u]),
    "matrix and list": lambda x, u, t: (A @ [x * u, t])[1] ** 2,
    "quadratic": lambda x, u, t: np.array([x, u]).T @ A @ np.array([x, u]),
    "einsum": lambda x, u, t: np.einsum("i,ij,j", [x, u], A, [t, u]),
    "norm": lambda x, u, t: np.linalg.norm(np.cross([x, u, t], [1, 2, x])),
    "reductions": lambda x, u, t: np.mean([x, u]) * np.max([x, t]) + np.array([x, u, t]).std(),
    "joined": lambda x, u, t: np.hstack([x, np.r_[u, 2], [t]]).prod(),
    "where": lambda x, u, t: np.where((x > 0.5) & ~(t >= 0.7), np.sqrt(x - 0.5), u * u),
    "select": lambda x, u, t: np.select([x < 0.4, u < 0.5], [x * x, u * x], t),
    "mask": lambda x, u, t: (x > u) * x**2 + np.clip(u * t, 0.1, 0.3),
    "rare": lambda x, u, t: np.log1p(x) * np.arcsinh(u) + np.cbrt(x) * np.arccosh(1 + t),
    "special": lambda x, u, t: scipy.special.erf(x * u) * scipy.special.expit(t) + np.expm1(u),
    "periodic": lambda x, u, t: (3 * t % 1) * np.logaddexp(x, u) + np.floor(4 * t) * x,
    "piecewise": lambda x, u, t: np.piecewise(x, [x < 0.5], [np.square, np.exp]) * round(3 * t),
    "average": lambda x, u, t: np.average([x, u], weights=[1, t]) * float(t > 0.5),
    "matrix power": lambda x, u, t: np.linalg.matrix_power(mass(x), -2)[0, 1],
    "splev": lambda x, u, t: interpolate.splev(x * t, interpolate.splrep(KNOTS, HEIGHTS)),
    "table": lambda x, u, t: TABLE(x * u),
    "planar": lambda x, u, t: PLANAR(x * t)[..., 0] * PLANAR(u, 1)[..., 1],
    "autograd.numpy": lambda x, u, t: anp.sum(anp.array([x, u]) ** 3, axis=0) * anp.exp(t),
    **{name: lambda x, u, t, curve=curve: u * curve(x * t) for name, curve in CURVES.items()},
    **{each.__name__: each for each in (filled, accumulated, stacked, branching)},
    "object": Arm(),
}


def with_cost(cost, **more):
    parts = {"states": ["x"], "controls": ["u"], "time": (0, 1), "running_cost": cost}
    return pbf.from_functions(**parts | more)


def is_traced(kernel):
    return not isinstance(kernel, StackedKernel)


@pytest.mark.parametrize("name", FORMULAS)
def test_values_and_derivatives_under_a_free_final_time(name):
    formula = FORMULAS[name]
    free = {"parameters": ["tf"], "time": (0, "tf")}
    kernel = with_cost(lambda at: formula(at.x, at.u, at.t), **free).model.path
    assert is_traced(kernel)
    for point in np.random.default_rng(2).uniform(0.15, 0.95, (5, 6)):
        steps = 1e-6 * np.eye(6)
        with np.errstate(invalid="ignore"):
            direct = point[5] * formula(*point[[1, 2, 4]])
            first, second = jacobian(kernel, point)[0], hessian(kernel, point, np.ones(1))
            slopes = [kernel.values(point + h) - kernel.values(point - h) for h in steps]
            bends = [jacobian(kernel, point + h) - jacobian(kernel, point - h) for h in steps]
            assert kernel.values(point)[0] == pytest.approx(direct, rel=1e-10)
        assert first == pytest.approx(np.ravel(slopes) / 2e-6, rel=1e-5, abs=1e-7)
        assert second == pytest.approx(np.vstack(bends) / 2e-6, rel=1e-5, abs=1e-6)


def test_adding_in_place_leaves_the_unknown_alone():
    def cost(at):
        force = at.u
        force += at.x
        return force * at.u

    written = problem(minimize="integral((u + x)*u)")
    assert_same_model(written.model, with_cost(cost, dynamics=lambda at: at.u).model)


def test_an_array_of_times_gives_an_array_of_values():
    coded = with_cost(
        lambda at: at.u**2,
        parameters=["tf"],
        time=(0, "tf"),
        dynamics=lambda at: at.u,
        terminal_cost=lambda at: np.sum((at.x(np.linspace(0, at.tf, 3)) - [1, 2, 4]) ** 2),
        point_equations=lambda at: [at.x([0, "tf"]) - at.tf, at.x(0) * at.x(at.tf)],
    )
    written = problem(
        *("x(0) = tf", "x(tf) = tf", "x(0)*x(tf) = 0"),
        parameters=["tf"],
        time=[0, "tf"],
        minimize="integral(u^2) + (x(0) - 1)^2 + (x(tf/2) - 2)^2 + (x(tf) - 4)^2",
    )
    assert_same_model(written.model, coded.model)


def test_two_hundred_readings_have_a_diagonal_hessian():
    times = np.linspace(0, 1, 200)
    static = with_cost(
        None, terminal_cost=lambda at: np.sum((at.x(times) - times) ** 2)
    ).model.static
    assert static.hessian_pattern.tolist() == [[k, k] for k in range(200)]


def test_misfits_may_be_written_for_one_reading():
    fit = pbf.from_functions(
        states=["y"],
        parameters=["k"],
        time=(0, 2),
        dynamics=lambda at: -at.k * at.y,
        data={"t": [0, 1, 1.5, 2], "seen": [1, math.exp(-0.7), math.nan, math.exp(-1.4)]},
        misfits=lambda at: math.asinh(at.y) - math.asinh(at.seen),
    )
    assert pbf.solve(fit, elements=4).parameters["k"] == pytest.approx(0.7, abs=1e-4)


def scaled(at):
    return np.linalg.solve(at.m * mass(at.x), [at.u, 1])[0] if at.m < 5 else at.u ** int(at.m)


def test_new_constants_compile_nothing_unless_they_change_the_formula(monkeypatch):
    first, compiled = with_cost(scaled, constants={"m": 2}), []
    monkeypatch.setattr(
        tape, "CompiledKernel", lambda *a, **k: compiled.append(a) or CompiledKernel(*a, **k)
    )
    point = np.full(5, 0.5)
    heavier = pickle.loads(pickle.dumps(first.with_constants(m=4)))
    assert heavier.model.path.values(point) == pytest.approx(first.model.path.values(point) / 2)
    assert not compiled
    assert first.with_constants(m=6).model.path.values(point) == 0.5**6


def test_tracing_leaves_no_symbol_behind():
    class Model:
        @staticmethod
        @cache
        def gain(k):
            return 2 * k

        def cost(self, at):
            self.last = at.u
            return self.gain(at.k) * at.u

    model = Model()
    kernel = with_cost(model.cost, constants={"k": 3}).model.path
    assert is_traced(kernel) and kernel.values(np.ones(5)) == 6
    assert model.last.dtype == float and type(Model.gain(3.0)) is float


def test_a_tie_has_the_mean_slope():
    kernel = with_cost(lambda at: np.maximum(at.u, 0)).model.path
    assert jacobian(kernel, np.zeros(5))[0, 2] == 0.5


def test_what_only_autograd_can_follow_still_works():
    cubed = autograd.elementwise_grad(lambda x: x**4 / 4)
    coded = with_cost(
        lambda at: cubed(at.u) * np.sinc(0 * at.t),
        dynamics=lambda at: at.u,
        point_equations=lambda at: cubed(at.x([0, 1])) - 1,
    )
    written = problem("x(0)^3 = 1", "x(1)^3 = 1", minimize="integral(u^3)")
    assert not is_traced(coded.model.path)
    assert_same_model(written.model, coded.model)


def test_large_matrices_go_to_autograd_if_it_can_take_them():
    weights = np.random.default_rng(0).normal(size=(300, 2))

    def network(at, xp):
        return weights[:, 0] @ xp.tanh(weights @ xp.array([at.x, at.u]))

    whole = with_cost(lambda at: network(at, anp)).model.path
    assert not is_traced(whole)
    entrywise = with_cost(lambda at: network(at, np) * math.cos(0 * at.x)).model.path
    assert jacobian(entrywise, np.ones(5)) == pytest.approx(jacobian(whole, np.ones(5)))


def converging(at):
    x = at.x
    while abs(x) > 1e-3:
        x = x / 2
    return x


@pytest.mark.parametrize(
    ("cost", "expected"),
    [
        (lambda at: float(at.u) ** 2, "turns an unknown into a plain number"),
        (lambda at: scipy.special.airy(at.u)[0], "calls airy on an unknown"),
        (lambda at: np.linalg.eigvalsh(mass(at.x))[0], "calls eigvalsh on an unknown"),
        (lambda at: at.x - np.mean(at.x), "mixes the points"),
        (lambda at: at.u.cumsum(), "mixes the points"),
        (lambda at: np.gradient(at.x, at.t), "mixes the points"),
        (lambda at: at.u - at.u[0], "mixes the points"),
        (lambda at: at.u + np.random.default_rng().random(), "random numbers"),
        (lambda at: np.linalg.solve(mass(at.x), [at.uu, 1])[0], 'Did you mean "u"'),
        (lambda at: np.linalg.solve(mass(at.x), [at.u, 1, 2])[0], "mismatch"),
        (lambda at: at.x(0), r"at\.x\(0\) in point_equations"),
        (converging, "too many branches"),
    ],
)
def test_a_refusal_names_the_cause(cost, expected):
    with pytest.raises(pbf.ProblemError, match=f"^running_cost .*{expected}"):
        with_cost(cost)


def test_a_solve_sees_the_variables_of_the_script_as_they_are_now():
    target = np.array([1.0])
    coded = with_cost(
        lambda at: at.dot.x**2 + at.u**2, point_equations=lambda at: [at.x(0), at.x(1) - target[0]]
    )
    target[0] = 3
    assert pbf.solve(coded, elements=2).objective == pytest.approx(9, rel=1e-5)
