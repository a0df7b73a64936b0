"""A file gives the same problem however it was saved, and a problem gives its file back."""

import pickle
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pbf_core import ProblemError, loads
from pbf_core.problem import Reference
from tests.problem.support import assert_same_model, problem, text

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)

CLEAN = """\
# Café "au lait", it's hot
title = "Café"
states = ["theta"]
controls = ["u"]
time = [-1, 1]
minimize = "integral(mu*u^2)"
subject_to = [
  "theta'' = u - theta",  # the swing
  "theta(-1) = 0", "theta'(1) = k", "-1 <= u <= 1",
]
[constants]
mu = 0.5   # per second
k = "2*mu"
[ranges]
mu = [0, "pi"]
[guess]
theta = [-1, 1]
[reference]
objective = 1.5
"""
CHANGES = {
    "curly double quotes": lambda source: re.sub(r'"(.*?)"', r"“\1”", source),
    "German quotes": lambda source: re.sub(r'"(.*?)"', r"„\1“", source),
    "curly single quotes": lambda source: re.sub(r'"(.*?)"', r"‘\1’", source),
    "straight single quotes": lambda source: source.replace('"', "'"),
    "curly primes": lambda source: source.replace("'", "’"),
    "minus signs": lambda source: source.replace("-", "−"),
    "hard spaces": lambda source: source.replace(" ", "\u00a0"),
    "Greek": lambda source: source.replace("theta", "θ").replace("mu", "μ"),
    "British": lambda source: source.replace("minimize", "Minimise"),
    "signs": lambda source: source.replace("<=", "≤").replace("^2", "²").replace("*", "·"),
}


@seeded
@given(
    st.lists(st.sampled_from(list(CHANGES)), unique=True, max_size=4),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
)
def test_every_variant_is_the_same_problem(changes, line_end, encoding):
    source = CLEAN
    for change in changes:
        source = CHANGES[change](source)
    loaded = loads(source.replace("\n", line_end).encode(encoding))
    assert loaded.title == "Café"
    assert_same_model(loaded.model, loads(CLEAN).model)
    changed = loaded.with_constants(mu=0.25).with_guess(theta=2)
    assert loads(changed.text) == changed


def test_windows_1252():
    source = CHANGES["curly double quotes"](CLEAN).replace("-", "–").replace("^2", "²")
    loaded = loads(source.replace("'", "’").replace("mu", "µ").encode("cp1252"))
    assert loaded.title == "Café"
    assert_same_model(loaded.model, loads(CLEAN).model)


@pytest.mark.parametrize(
    "saved",
    [
        text(title="Маятник").encode("cp1251"),
        text(title="倒立摆").encode("gbk"),
        text(title="表ソケット").encode("cp932"),
        text(title="Café").encode() + b"# \xe9",
    ],
)
def test_another_code_page_is_refused_and_not_garbled(saved):
    with pytest.raises(ProblemError, match="Line [67] .* UTF-8"):
        loads(saved)


def test_a_markdown_fence_and_a_quoted_reference():
    quoted = CLEAN.replace("1.5", '"1.5"')
    assert loads(f"```toml\n{quoted}```\n") == loads(CLEAN)


def test_quotes_inside_a_title_survive_a_repair():
    source = text(title='The “big” one, "really"', tables="[constants]\nk = −1")
    assert loads(source).title == 'The “big” one, "really"'


def test_the_attributes():
    loaded = loads(CLEAN)
    assert (loaded.states, loaded.controls) == (("theta", "theta'"), ("u",))
    assert loaded.constants == {"mu": 0.5, "k": 1}
    assert loaded.ranges == {"mu": (0, pytest.approx(3.141592653589793))}
    assert loaded.reference == Reference(1.5)
    assert loaded.text == CLEAN


def test_changed_text_keeps_comments_and_drops_the_reference():
    loaded = loads(CLEAN)
    assert loaded.with_constants(mu=0.5).reference == loaded.with_guess(u=1).reference
    changed = loaded.with_constants(mu=2)
    assert changed.text == CLEAN.replace("0.5", "2.0").partition("[reference]")[0]
    assert (changed.reference, changed.constants["k"], loaded.constants["k"]) == (None, 4, 1)
    assert loaded.with_constants(mu=2, k=1).constants == {"mu": 2, "k": 1}
    with pytest.raises(TypeError):  # It would not reach the solver.
        loaded.constants["k"] = 4


LAYOUTS = [
    "[constants]\nk = 1",
    "constants = {k = 1}\nguess = {x = 1}\nreference = {objective = 1}",
    "constants.k = 1\nreference.objective = 1\nguess.x = 1\nreference.source = 'a'",
    "[Reference]\nobjective = 1\n[Guess]\nx = 1 # one\n[Constants]\n'k' = 1",
]
numbers = st.floats(-1e50, 1e50)


@seeded
@given(
    st.sampled_from(LAYOUTS),
    numbers,
    st.none() | numbers | st.just("k*t") | st.lists(numbers, min_size=1, max_size=3),
)
def test_text_and_pickle_give_this_very_problem(layout, constant, guess):
    changed = problem("u <= k", tables=layout).with_constants(k=constant).with_guess(x=guess, u=1)
    assert loads(changed.text) == pickle.loads(pickle.dumps(changed)) == changed


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda loaded: loaded.with_constants(muu=1), 'Did you mean "mu"'),
        (lambda loaded: loaded.with_constants(mu=float("nan")), "finite"),
        (lambda loaded: loaded.with_constants(mu=np.float32("inf")), "finite"),
        (lambda loaded: loaded.with_constants(mu="2"), "a number"),
        (lambda loaded: loaded.with_guess(thetta=1), 'Did you mean "theta"'),
        (lambda loaded: loaded.with_guess(u=abs), "a number"),
    ],
)
def test_bad_changes(change, expected):
    with pytest.raises(ProblemError, match=expected):
        change(loads(CLEAN))


@settings(seeded, max_examples=200)
@given(st.integers(0, len(CLEAN)), st.integers(0, 4), st.text("\"'“”[]{},=#.\\\n 1xθ−", max_size=3))
def test_a_damaged_file_loads_or_is_refused(position, removed, added):
    try:
        loaded = loads(CLEAN[:position] + added + CLEAN[position + removed :])
    except ProblemError as error:
        assert 20 < len(str(error)) < 600
    else:
        assert loads(loaded.text) == loaded


@pytest.mark.parametrize("values", ["[0,1,2,\n3,4]", "[\n0, # or 0,5\n1,\n2,\n3,\n4]"])
def test_a_list_over_several_lines_is_not_taken_for_decimal_commas(values):
    plain = problem(tables="[guess]\nx = [0, 1, 2, 3, 4]").model.function_guesses["x"]
    broken = problem(tables=f"[guess]\nx = {values}").model.function_guesses["x"]
    times = np.linspace(0, 1, 9)
    assert np.array_equal(broken(times, times, []), plain(times, times, []))
