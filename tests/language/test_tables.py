"""Tables agree with SciPy, have the derivatives that they claim, and announce their corners."""

import autograd
import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator, RectBivariateSpline

import pbf_core as pbf
from pbf_core.problem.tables import INTERPOLATIONS, Lookup
from tests.problem.support import hessian, jacobian, problem

RANDOM = np.random.default_rng(0)
X, Y = np.array([0, 0.4, 1, 1.3, 2.5]), np.array([-1, 0, 0.5, 2, 3, 4.5])
V, Z = RANDOM.normal(size=5), RANDOM.normal(size=(5, 6))
INSIDE = RANDOM.uniform([[0], [-1]], [[2.5], [4.5]], (2, 400))


def test_values_of_one_argument_inside_and_outside():
    x = np.linspace(-1, 3, 81)
    assert pbf.Table(X, V)(x) == pytest.approx(CubicSpline(X, V)(x))
    assert pbf.Table(X, V, interpolation="monotone")(x) == pytest.approx(PchipInterpolator(X, V)(x))
    at = np.array([-1, 0, 0.5, 1, 2, 3.0])
    assert pbf.Table([0, 1, 2], [5, 7, 6], None, "step")(at).tolist() == [5, 5, 5, 7, 6, 6]
    assert pbf.Table([0, 1, 2], [5, 7, 6], None, "linear")(at).tolist() == [3, 5, 6, 7, 6, 5]


def test_a_cubic_surface_is_the_tensor_spline():
    assert pbf.Table(X, Y, Z)(*INSIDE) == pytest.approx(RectBivariateSpline(X, Y, Z).ev(*INSIDE))


@pytest.mark.parametrize("kind", INTERPOLATIONS)
def test_a_surface_meets_its_entries_and_only_the_cubic_overshoots(kind):
    table = pbf.Table(X, Y, Z, kind)
    assert table(X[:, None], Y) == pytest.approx(Z)
    rows, columns = X.searchsorted(INSIDE[0]), Y.searchsorted(INSIDE[1])
    corners = np.array([Z[rows - i, columns - j] for i in (0, 1) for j in (0, 1)])
    values = table(*INSIDE)
    assert ((corners.min(0) <= values) & (values <= corners.max(0))).all() == (kind != "cubic")


@pytest.mark.parametrize("kind", INTERPOLATIONS[:3])
def test_derivatives_in_a_file_and_in_python_agree_with_differences(kind):
    f, g = pbf.Table(X, V, None, kind), pbf.Table(X, Y, Z, kind)
    stubs = "[tables.f]\nx = [0, 1]\ny = [0, 1]\n"
    stubs += "[tables.g]\nx = [0, 1]\ny = [0, 1]\nz = [[0, 1], [1, 2]]"
    loaded = problem(minimize="integral(f(x*u) + g(x, u)^2)", tables=stubs)
    loaded = pbf.loads(loaded.with_table("f", f).with_table("g", X, Y, Z, kind).text)

    def cost(p):
        return f(p[0] * p[1]) + g(p[0], p[1]) ** 2

    point, steps = np.array([0.7, 1.1]), 1e-6 * np.eye(2)
    slope, inputs = autograd.grad(cost), np.array([0, *point, 0, 1])
    first, second = ([(h(point + s) - h(point - s)) / 2e-6 for s in steps] for h in (cost, slope))
    assert slope(point) == pytest.approx(first, rel=1e-6)
    assert jacobian(loaded.model.path, inputs)[0, 1:3] == pytest.approx(first, rel=1e-6)
    curvature = hessian(loaded.model.path, inputs, np.ones(2))[1:3, 1:3]
    assert curvature == pytest.approx(np.array(second), rel=1e-5)


def test_rounded_corners_have_no_jump_in_value_slope_or_curvature():
    table, x = pbf.Table(X, V, None, "linear"), np.linspace(0, 2.5, 100001)
    for order in range(3):
        values = Lookup(table, (order,))(x, 0.3)
        assert np.abs(np.diff(values)).max() < 1e-2 * np.ptp(values)


@pytest.mark.parametrize(
    ("formula", "times"),
    [
        ("if(t < k, 1, if(k + 1 <= t < 7, 2, 3))", [3, 4, 7]),
        ("abs(t - k) + max(t, 2*k)", [3, 6]),
        ("max(0, sin(pi*t/k))", [3, 6, 9]),
        ("if((t - k)^2 < 1e-10, 1, 0)", [3 - 1e-5, 3 + 1e-5]),
        ("f(t - k)", [4, 5]),
        ("f(t^2/9)", [3, np.sqrt(18)]),
        ("min(abs(t - 5), 1)", [4, 5, 6]),
    ],
)
def test_the_times_of_jumps_and_corners_follow_the_constants(formula, times):
    tables = '[constants]\nk = 1\n[tables.f]\nx = [0, 1, 2]\ny = [5, 7, 6]\ninterpolation = "step"'
    loaded = problem(time=[0, 10], minimize=f"integral(({formula})*u^2)", tables=tables)
    found = {round(each.offset, 9) for each in loaded.with_constants(k=3).model.breaks}
    assert sorted(time for time in found if 0 < time < 10) == pytest.approx(times, abs=1e-8)


def test_a_jump_can_follow_a_parameter():
    model = problem("x <= if(t/tf < 0.25, 1, 2)", parameters=["tf"], time=[0, "tf"]).model
    assert model.parameters == ("tf",) and model.breaks[0].at(np.array([8.0])) == 2


def test_a_branch_that_is_not_taken_spoils_no_derivative():
    kernel = problem(minimize="integral(if(t < 1, u, u^2*sqrt(t - 1))^2)").model.path
    inputs = np.array([0, 0, 3, 0.5, 1])
    with np.errstate(all="ignore"):
        assert jacobian(kernel, inputs)[0, 2] == 6
        assert hessian(kernel, inputs, np.ones(2))[2, 2] == 2
