"""Seeded random input gives a problem or a refusal, and the new formulas compute as Python does."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pbf_core import ProblemError
from pbf_core.problem.files.linked import with_csv
from tests.language.fuzzing import is_accepted, source_for
from tests.problem.support import problem, text

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=100)


def test_any_text_gives_a_problem_or_a_refusal():
    accepted = sum(is_accepted(source_for(seed)) for seed in range(300))
    assert 30 < accepted < 270


def combined(parts):
    """Pairs of a formula and the same in Python."""

    def form(ours, theirs=None):
        return st.tuples(parts, parts).map(
            lambda two: (
                ours.format(two[0][0], two[1][0]),
                (theirs or ours).format(two[0][1], two[1][1]),
            )
        )

    return st.one_of(
        *map(form, ("{} - {}", "{}*({})", "min({},{})", "max({}, 0,{})", "abs({} + {})")),
        form("if(t <= 1, {}, {})", "({} if t <= 1 else {})"),
        form("if(0 < t < 1,{},{})", "({} if 0 < t < 1 else {})"),
        form("if(t >= 2, {}, {})", "({} if t >= 2 else {})"),
    )


@seeded
@given(
    st.recursive(
        st.sampled_from(["x", "t", "2", "0.5"]).map(lambda s: (s, s)), combined, max_leaves=6
    ),
    st.sampled_from([0, 0.5, 1, 2, 3]),
)
def test_kinks_and_conditions_agree_with_python(formulas, t):
    expected = sum(i * eval(formulas[1], {"x": -1.25, "t": t}) for i in (1, 2))
    formula = f"sum(i*({formulas[0]}) for i in 1..2)"
    model = problem(
        minimize=f"integral({formula})", tables=f'[guess]\nx = -1.25\nu = "{formula}"'
    ).model
    assert model.path.values(np.array([0, -1.25, 0, t, 1]))[0] == pytest.approx(expected)
    times = np.array([float(t)])
    assert model.function_guesses["u"](times, times, []) == pytest.approx(expected)


CELLS = ["t", "y", "1", "2,5", "0.5", "1.000", "", "-", '"', "#", "é", *",,;;\t \n\n\n"]


@seeded
@given(st.lists(st.sampled_from(CELLS), max_size=25).map("".join), st.sampled_from([None, "f"]))
def test_any_csv_gives_numbers_or_a_refusal(csv, table):
    try:
        assert (
            "= [" in with_csv(text(), f"t,y\n{csv}" if len(csv) % 2 else csv, table)[len(text()) :]
        )
    except ProblemError as error:
        assert len(str(error)) < 400
