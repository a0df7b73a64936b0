"""Families, phases and delays mean what they would if they were written out by hand."""

import numpy as np
import pytest

import pbf_core as pbf
from tests.problem.support import assert_same_model, problem

CHAIN = {
    "states": ["y[0..N-1]"],
    "minimize": "integral(sum(i*y[i]^2 for i in 0..N-1) + u^2)",
    "subject_to": ["y[0]' = u", "y[i]' = y[i-1] for i in 1..N-1", "y[j](0) = j/N for j in 0..N-1"],
}
PHASES = """
[constants]
k = 2
twice = "2*c"
[definitions]
push = "twice*u"
[[phase]]
name = "slow"
until = 0.5
[phase.constants]
c = 1
[phase.definitions]
e = "x"
[[phase]]
name = "fast"
[phase.constants]
c = "k"
[phase.definitions]
e = "3*x"
"""


def test_a_family_is_its_members_and_follows_its_size():
    family = problem(**CHAIN, tables="[constants]\nN = 2").with_constants(N=3)
    lines = ["a' = u", "b' = a", "c' = b", "a(0) = 0", "b(0) = 1/3", "c(0) = 2/3"]
    plain = problem(states=[*"abc"], minimize="integral(b^2 + 2*c^2 + u^2)", subject_to=lines)
    assert family.states == ("y[0]", "y[1]", "y[2]") and family.sizes == ("N",)
    assert_same_model(family.model, plain.model)
    earlier = pbf.solve(family.with_constants(N=2), elements=3)
    assert pbf.solve(family, elements=3, warm_start=earlier).status == "solved"
    with pytest.raises(pbf.ProblemError, match="whole number"):
        family.with_constants(N=2.5)


def test_a_guess_for_a_family_yields_to_one_for_a_member():
    family = problem(**CHAIN, tables='[constants]\nN = 3\n[guess]\n"y[1]" = 9\n"y[i]" = "i + t"')
    at = np.array([0.5])
    guesses = family.model.function_guesses
    assert [guesses[name](at, at, [])[0] for name in family.states] == [0.5, 9, 2.5]


@pytest.mark.parametrize(
    "word", ["min", "max", "if", "sum", "for", "in", "before", "after", "data"]
)
def test_a_new_word_stays_the_users_own(word):
    renamed = problem(states=[word], subject_to=[f"{word}' = u*{word}", f"{word}(0) = 1"])
    assert_same_model(renamed.model, problem(subject_to=["x' = u*x", "x(0) = 1"]).model)
    constant = problem(f"x <= 2*{word}", tables=f'[constants]\n{word} = 3\nk = "{word} + 1"')
    assert constant.model.bounds[0].value == 6 and constant.constants["k"] == 4


def test_constants_and_definitions_follow_the_phases():
    lines = ["x' = push", "x(0) = 0", "e(1) = 3"]
    phased = problem(subject_to=lines, tables=PHASES)
    assert dict(phased.constants) == {"k": 2}
    for k in (2, 3):  # The least effort is 1/∫(2c)² dt.
        solution = pbf.solve(phased.with_constants(k=k), elements=2)
        assert solution.objective == pytest.approx(1 / (2 + 2 * k**2), rel=1e-6)


def test_only_after_frees_a_state():
    def jumps(line):
        return problem(line, tables=PHASES).model.phases[1].jumps

    assert jumps("after(x, 0.5) = 1") == ("x",)
    assert jumps("before(x, 0.5) = 1") == jumps("after(e, 0.5) = 1") == ()


def test_a_delay_of_a_definition_delays_all_that_it_holds():
    tables = '[constants]\nd = 1\n[definitions]\ne = "t*x(t - 1)"\n[history]\nx = "abs(t + d)"'
    model = problem("u = e(t - d)", time=[0, 5], tables=tables).with_constants(d=2).model
    (delay,) = model.delays
    assert delay.lag == 3 and delay.history(np.array([-3.0])) == 1
    assert [each.offset for each in model.breaks] == [1]
    assert model.path.values(np.array([0, 0, 0, 7, 4, 1.0]))[2] == -14


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("y[i]' = y[i-1] for i in 1..N", r"\dot{y}_{i} = y_{i - 1} \quad (i = 1,\dots,N)"),
        ("u = sum(y[i] for i in 0..N)*t", r"(\sum_{i = 0}^{N} y_{i}\right)\,t"),
        ("u = if(t < 1, 2, 3)", r"2 & \text{if } t < 1 \cr 3 & \text{otherwise}"),
        ("max(y[0]) <= min(u, 2)", r"\max_{t} y_{0} \le \min(u, 2)"),
        ("after(y[0], 0.5) = 1", r"y_{0}({0.5}^{+}) = 1"),
    ],
)
def test_typesetting(line, expected):
    tables = "[constants]\nN = 1\n[[phase]]\nuntil = 0.5\nname = 'a $b'\n[[phase]]"
    latex = problem(states=["y[0..N]"], subject_to=["y[1] = y[0]", line], tables=tables).latex()
    assert expected in latex and "$" not in latex
