"""Past each limit the refusal names it; well inside real use, nothing is refused."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pbf_core import ProblemError, loads
from pbf_core.problem import limits
from tests.problem.support import problem, text


def many(pattern, count):
    return [pattern.format(index) for index in range(count)]


def table(name, pattern, count):
    return "\n".join([f"[{name}]", *many(pattern, count)])


def samples(pattern, count):
    return " + ".join(many(pattern, count))


TOO_MUCH = {
    "file": lambda: text(tables="#" * limits.FILE_BYTES),
    "formula": lambda: text("x = " + "u+" * limits.FORMULA_CHARACTERS + "u"),
    "brackets": lambda: text("x = " + "(" * 5000 + "u" + ")" * 5000),
    "signs": lambda: text("x = " + "-" * 5000 + "u"),
    "tower": lambda: text("x = " + "u^" * 5000 + "u"),
    "constant tower": lambda: text("x <= 9^9^9^9"),
    "hidden tower": lambda: text("x = u/9^9^9^9"),
    "tower in a constant": lambda: text(tables='[constants]\nk = "9^9^9^9"'),
    "tower in a guess": lambda: text(tables='[guess]\nx = "9^9^9^9"'),
    "product": lambda: text("x = u*1e90*1e90"),
    "digits": lambda: text("x <= " + "9" * 10_000),
    "integer": lambda: text(tables="[constants]\nk = " + "9" * 10_000),
    "hexadecimal": lambda: text(tables="[constants]\nk = 0x" + "f" * 10_000),
    "nested lists": lambda: "a = " + "[" * 50_000,
    "dotted key": lambda: "a" + ".a" * 50_000 + " = 1",
    "name": lambda: text(states=["x" * 100]),
    "title": lambda: text(title="a" * 1000),
    "chain": lambda: text("x" + " <= u" * 5000),
    "primes": lambda: text("x" + "'" * 50 + " = u"),
    "functions": lambda: text(states=many("x{}", limits.FUNCTIONS)),
    "parameters": lambda: text(parameters=many("p{}", limits.PARAMETERS + 1)),
    "hidden parameters": lambda: text(*many("x <= x({}e-3)", limits.PARAMETERS + 1)),
    "constraints": lambda: text(*many("x <= {}", limits.CONSTRAINTS)),
    "constants": lambda: text(tables=table("constants", "k{} = 1", limits.CONSTANTS + 1)),
    "definitions": lambda: text(tables=table("definitions", "d{} = 1", limits.DEFINITIONS + 1)),
    "point values": lambda: text(minimize=samples("x({}e-4)", limits.POINT_VALUES + 1)),
    "integrals": lambda: text(*many("integral(u^{}) = 1", limits.INTEGRALS + 1)),
    "guess": lambda: text(tables=f"[guess]\nx = {[0] * 3000}\nu = {[0] * 3000}"),
    "dense Hessian": lambda: text(minimize=f"({samples('x({}e-3)', 1000)})^2"),
}


@pytest.mark.parametrize("case", TOO_MUCH)
def test_too_much_is_refused_briefly(case):
    with pytest.raises(ProblemError, match="limit") as caught:
        loads(TOO_MUCH[case]())
    assert len(str(caught.value)) < 500


def test_the_number_of_operations_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "OPERATIONS", 500)
    with pytest.raises(ProblemError, match="500 operations"):
        problem(f"x = {samples('(u + {})^3', 100)}")


@settings(derandomize=True, deadline=None, database=None, max_examples=30)
@given(st.lists(st.sampled_from(["({})", "sin({})", "2*abs({})", "(1 - {})"]), min_size=30))
def test_the_depth_limit_is_sharp(wrappers):
    formula = "u"
    for wrapper in wrappers:
        formula = wrapper.format(formula)
    if len(wrappers) < limits.FORMULA_DEPTH:
        assert "u" in problem(f"x = {formula}").latex()
    else:
        with pytest.raises(ProblemError, match="nested deeper"):
            problem(f"x = {formula}")


def test_a_fit_to_a_thousand_measurements_loads():
    fit = problem(minimize=samples("(x({0}e-3) - 0.{0})^2", limits.POINT_VALUES))
    assert len(fit.model.static.hessian_pattern) == limits.POINT_VALUES


def test_a_chain_of_as_many_functions_as_allowed_loads():
    states = limits.FUNCTIONS - 1
    lines = [f"x{i}' = sin(x{i - 1} - x{i})*exp(-x{i})/(1 + u^2)" for i in range(1, states)]
    chain = problem(states=many("x{}", states), subject_to=["x0' = u", *lines])
    assert len(chain.model.functions) == limits.FUNCTIONS
