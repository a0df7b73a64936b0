"""Formulas mean what they mean on the blackboard, in any spelling."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pbf_core import ProblemError
from tests.problem.support import assert_same_model, problem

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)


def value(formula, x=3.0):
    """Through the generated code."""
    model = problem(minimize=f"integral({formula})").model
    return model.path.values(np.array([0, x, 0, 0, 1]))[0]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("-x^2", -9),
        ("2^-1", 0.5),
        ("2^3^2", 512),
        ("2**-x**2", 2**-9),
        ("-2^-2*x", -0.75),
        ("x/2/3", 0.5),
        ("x/2*3", 4.5),
        ("1 - x - 1", -3),
        ("2*-x", -6),
        ("1 - -x", 4),
        ("+x", 3),
        ("(-x)^3", -27),
        ("1.5e1 + .5 + 2. + 1E-1", 17.6),
        ("atan2(1,x)", math.atan2(1, 3)),
        ("sin(x)^2 + cos(x)^2", 1),
        ("x^0 + x^12", 1 + 3**12),
    ],
)
def test_precedence(formula, expected):
    assert value(formula) == pytest.approx(expected, rel=1e-14)
    as_constant = problem(tables=f'[constants]\nk = "{formula.replace("x", "n")}"\nn = 3')
    assert as_constant.constants["k"] == pytest.approx(expected, rel=1e-14)


def combined(parts):
    signs = st.sampled_from(["+", "-", "*", "/", "*-", "- -"])
    return st.one_of(
        st.builds("{} {} {}".format, parts, signs, parts),
        st.builds("({})**{}".format, parts, st.sampled_from(["2", "3", "-1", "-2"])),
        st.builds("{}({})".format, st.sampled_from(["", "-", "atan", "abs"]), parts),
    )


@seeded
@given(st.recursive(st.sampled_from(["x", "2.0", "0.37", "x**2"]), combined, max_leaves=8))
def test_arithmetic_agrees_with_python(formula):
    try:
        expected = eval(formula, {"x": 1.2345, "atan": math.atan})
    except ZeroDivisionError:
        return
    if abs(expected) < 1e9:
        assert value(formula, 1.2345) == pytest.approx(expected, rel=1e-9, abs=1e-9)


PIECES = [
    *"x u t k pi sin abs sqrt atan2 integral x(0) x' 0 1 2.5 1e308 9^9 θ _ __import__".split(),  # noqa: SIM905
    *"+ - * / ^ ** ( ) ( ) , ' = <= >= < . [ ² ′ − · ½ ∞ \\ \u0307 \n".split(" "),  # noqa: SIM905
]


@seeded
@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join) | st.text(max_size=20))
def test_any_line_loads_or_is_refused(line):
    try:
        loaded = problem(f"{line} <= x", tables="[constants]\nk = 2")
    except ProblemError as error:
        assert len(str(error)) < 600
    else:
        assert r"\le x" in loaded.latex()


@pytest.mark.parametrize(
    ("pasted", "clean"),
    [
        ("x′ − u² == 0", "x' - u^2 = 0"),
        ("x’ = 2×u · x ÷ 3", "x' = 2*u*x/3"),
        ("x″ = u", "x'' = u"),
        ("x’’ = u", "x'' = u"),
        ("ẋ = u⁻¹", "x' = u^-1"),
        ("ẍ = u", "x'' = u"),
        ("−π\u00a0≤\u2009u ≤ π/2", "-pi <= u <= pi/2"),
        ("u ≥ 2·10⁻³", "u >= 0.002"),
        ("u =< ½", "u <= 0.5"),
        ("ln(x) + arctan(u) = √(x)", "log(x) + atan(u) = sqrt(x)"),
        ("𝑥(0) = λ + µ + k₁", "x(0) = lambda + mu + k1"),
        ("∫(u\u200b) = 1", "integral(u) = 1"),
        ("x'(t) = u(t)^2", "x' = u^2"),
    ],
)
def test_pasted_forms_equal_the_clean_ones(pasted, clean):
    tables = '[constants]\nlambda = 2\n"μ" = 3\nk1 = 5'
    assert_same_model(problem(pasted, tables=tables).model, problem(clean, tables=tables).model)


@pytest.mark.parametrize(
    "name", ["lambda", "gamma", "E", "I", "S", "N", "beta", "θ", "out", "w", "c0", "ln", "größe"]
)
def test_any_name_is_ordinary(name):
    renamed = problem(states=[name], subject_to=[f"{name}' = u*{name}", f"{name}(0) = 1"])
    assert renamed.states == (name,)
    assert_same_model(renamed.model, problem(subject_to=["x' = u*x", "x(0) = 1"]).model)
