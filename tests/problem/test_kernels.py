"""Generated derivatives against autograd, against differences, and at awkward points."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import autograd
import autograd.numpy as anp
import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.problem.formulas.syntax import FUNCTIONS
from tests.catalog.sample import SAMPLE
from tests.problem.support import hessian, input_counts, jacobian, problem, text

X = 1  # The row of x in the path kernel's inputs.


def cost(formula, **keys):
    return problem(minimize=f"integral({formula})", **keys).model.path


def at(x, u):
    return np.array([0, x, u, 0, 1.0])


AUTOGRAD = {
    name: getattr(anp, re.sub("^a(?=sin|cos|tan)", "arc", name))
    for name in FUNCTIONS
    if name != "integral"
}
ONE_ARGUMENT = [name for name in AUTOGRAD if FUNCTIONS[name] == 1]


@pytest.mark.parametrize(
    "formula",
    [
        *(f"{name}(x*u)" for name in ONE_ARGUMENT),
        *(f"u*{name}(-x/u)" for name in ONE_ARGUMENT if name not in ("log", "sqrt")),
        *("atan2(x, -u)", "atan2(-x*u, u)", "atan2(x, x)*u", "atan2(2, x) + atan2(u, -3)"),
        *("x^u", "2^x*u^-3", "x^x", "u*x^-0.5", "(x + u)^11", "sqrt(x + u)^-3"),
        *("x*x/(2*u*x)", "sqrt(x^2 + u^2)^4", "x^2.5 - x^2.5*u + x - x", "1/(1/x + 1/u)"),
    ],
)
def test_derivatives_agree_with_autograd(formula):
    def exact(point):
        return eval(formula.replace("^", "**"), {**AUTOGRAD, "x": point[0], "u": point[1]})

    kernel = cost(formula)
    for point in np.array([[0.4, 0.7], [0.05, 3.0]]):
        inputs = at(*point)
        first, second = autograd.grad(exact)(point), autograd.hessian(exact)(point)
        assert kernel.values(inputs)[0] == pytest.approx(exact(point), rel=1e-13)
        assert jacobian(kernel, inputs)[0, 1:3] == pytest.approx(first, rel=1e-12)
        assert hessian(kernel, inputs, np.ones(2))[1:3, 1:3] == pytest.approx(second, rel=1e-11)


def test_a_solve_with_every_function_imports_no_sympy():
    terms = " + ".join(["atan2(x, 2)", *(f"{name}(0.5 + x/9)" for name in ONE_ARGUMENT)])
    source = text("x(0) = 0", minimize=f"integral(u^2 + ({terms})/9)")
    script = (
        "import sys, pbf_core as pbf\n"
        f"print(pbf.solve(pbf.loads({source!r})).status, 'sympy' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["solved", "False"]


@pytest.mark.parametrize("name", SAMPLE)
def test_catalogue_derivatives_agree_with_differences(name):
    model, random = pbf.load(name).model, np.random.default_rng(0)
    for kind, count in input_counts(model).items():
        kernel, inputs = getattr(model, kind), random.uniform(0.5, 1, count)
        active = count - 2 * (kind == "path" and not model.has_free_time)
        weights = random.normal(size=len(kernel.values(inputs)))
        steps = 1e-5 * np.eye(count)[:, :active]
        ahead, behind = inputs[:, None] + steps, inputs[:, None] - steps
        first = (kernel.values(ahead) - kernel.values(behind)) / 2e-5
        second = np.tensordot(weights, jacobian(kernel, ahead) - jacobian(kernel, behind), 1) / 2e-5
        for exact, estimate in (
            (jacobian(kernel, inputs), first),
            (hessian(kernel, inputs, weights), second),
        ):
            scale = 1 + np.abs(estimate).max(axis=1, keepdims=True)
            assert (np.abs(exact[:, :active] - estimate) <= 1e-5 * scale).all()


def test_patterns_are_exact():
    kernel = pbf.load("van_der_pol").model.path  # Inputs: y1', y2', y1, y2, u.
    first = [[0, 2], [0, 3], [1, 0], [1, 3], [2, 1], [2, 2], [2, 3], [2, 4]]
    assert kernel.jacobian_pattern.tolist() == first
    assert kernel.hessian_pattern.tolist() == [[2, 2], [3, 2], [3, 3]]


@pytest.mark.parametrize(
    ("formula", "curvature"),
    [("x^2", 2), ("x^n", 0), ("x^(n + 1)", 2), ("abs(x)", 0), ("abs(x)^2", 2), ("abs(x)^3", 0)]
    + [("sqrt(x^2 + u^2)^2", 2), ("x^2.5", 0)],
)
def test_derivatives_at_zero(formula, curvature):
    kernel = cost(formula, tables="[constants]\nn = 1")
    assert jacobian(kernel, at(0, 0))[0, X] == (formula == "x^n")
    assert hessian(kernel, at(0, 0), np.ones(2))[X, X] == curvature


def test_a_cubed_norm_has_a_gradient_at_zero():
    assert not jacobian(cost("sqrt(x^2 + u^2)^3"), at(0, 0))[0].any()


@pytest.mark.parametrize("formula", ["sqrt(x)^2", "exp(log(x))", "0*log(x)", "sqrt(x) - sqrt(x)"])
def test_no_simplification_widens_the_domain(formula):
    with np.errstate(all="ignore"):
        assert np.isnan(cost(formula).values(at(-1, 1))[0])


@pytest.mark.parametrize("x", [0, -1])
def test_a_value_that_is_not_finite_stays_in_its_row(x):
    model = problem("1/x + sqrt(x)*u >= 0", "x*u^2 <= 1", "log(x(0)) = 0", "x(0)^2 = 1").model
    with np.errstate(all="ignore"):
        for kernel, inputs, finite in (
            (model.path, at(x, 1), [True, True, False, True]),
            (model.static, np.array([x], float), [True, False, True]),
        ):
            rows = np.column_stack([kernel.values(inputs), jacobian(kernel, inputs)])
            assert np.isfinite(rows).all(axis=1).tolist() == finite


def test_results_are_new_arrays_and_inputs_are_kept():
    kernel, inputs = cost("x"), np.ones((5, 3))
    kernel.values(inputs)[:] = kernel.jacobian(inputs)[0] = 7
    assert (inputs == 1).all() and (kernel.values(inputs)[0] == 1).all()


def test_definitions_that_double_do_not_swell():
    chain = "\n".join(f'd{i + 1} = "sin(d{i}) + d{i}*d{i}/9"' for i in range(100))
    kernel = cost("d100", tables=f'[definitions]\nd0 = "x*u"\n{chain}')
    value, slope = 0.06, 0.3
    for _ in range(100):
        value, slope = np.sin(value) + value**2 / 9, slope * (np.cos(value) + 2 * value / 9)
    assert jacobian(kernel, at(0.2, 0.3))[0, X] == pytest.approx(slope, rel=1e-9)


def test_constants_share_code_but_not_values_across_threads():
    base = problem(minimize="integral(k^2*u)", tables="[constants]\nk = 1")
    with ThreadPoolExecutor(4) as pool:
        kernels = list(pool.map(lambda k: base.with_constants(k=k).model.path, range(40)))
    assert [kernel.values(at(0, 1))[0] for kernel in kernels] == [k**2 for k in range(40)]
    assert len({id(kernel.values.__code__) for kernel in kernels}) == 1
