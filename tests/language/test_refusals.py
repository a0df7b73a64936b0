"""What cannot be said is refused with what to write instead, and what is too large at once."""

import pytest

from pbf_core import ProblemError, loads
from pbf_core.problem import limits
from pbf_core.problem.formulas import families
from tests.problem.support import text

FAMILY = {"states": ["x", "T[1..3]"]}
PHASES = {"tables": "[[phase]]\nuntil = 0.5\n[phase.constants]\nc = 1\n[[phase]]\nname = 'b'\n"}
PAST = {"tables": "[history]\nx = 1"}
STEP = {"tables": "[tables.f]\nx = [0, 1]\ny = [1, 2]\ninterpolation = 'step'"}


@pytest.mark.parametrize(
    ("source", "fix"),
    [
        (text("u = 60*(t >= 12)"), "Write if(t >= 12, 60, 0)"),
        (text("u = 1 if t < 2 else 3*x"), "Write if(t < 2, 1, 3*x)"),
        (text("u = interp(t, [0, 1], [2, 3])"), "[tables.f]"),
        (text(tables="[constants]\nprice = [1, 2]"), "[tables.price]"),
        (text("u = sign(x)"), "tanh"),
        (text(time=[0, "inf"]), "infinite horizon"),
        (text(time=None, tables="time = [0, inf]"), "infinite horizon"),
        (text("u in {0, 1}"), '"0 <= u <= 1"'),
        (text(integer=["u"]), '"0 <= u <= 1"'),
        (text("u = if(x > 1, 0, 1)"), "[[phase]]"),
        (text("u = f(x)", **STEP), '"linear"'),
        (text("u = f", **STEP), "f(t)"),
        (text(tables="[tables.f]\nx = [0, 1, 1]\ny = [1, 2, 3]"), "must rise"),
        (
            text("T[i]' = T[i+1] for i in 1..3", **FAMILY),
            "Line 5, in \"T[i]' = T[i+1] for i in 1..3 (at i = 3)",
        ),
        (text("T' = u", **FAMILY), "T[1]"),
        (text("T[i]' = u", **FAMILY), "for i in 1..N"),
        (text("u = x(t + 1)", **PAST), "ahead"),
        (text("u = x(t - p)", parameters=["p"], **PAST), "sweep"),
        (text("u <= c", **PHASES), 'no value in the phase "b"'),
        (text("after(x, 0.3) = 1", **PHASES), "These are: 0.5"),
        (text("after(x, 0.5) = 1", "x(0.5) = 0", **PHASES), "before(x, 0.5) or after(x, 0.5)"),
        (text(tables=PHASES["tables"] + "subject_to = ['x(1) = 0']"), "top-level"),
        (text(minimize="integral((x - y)^2)", tables="[data]\nt = [0]\ny = [1]"), "sum("),
        (text(tables="[data]\nt = [0, 1]\ny = [1]"), "Write nan"),
        (text("u <= max(1, x)", tables="[constants]\nmax = 2"), "Rename"),
    ],
    ids=lambda given: given if len(given) < 40 else "",
)
def test_the_message_teaches(source, fix):
    with pytest.raises(ProblemError) as caught:
        loads(source)
    assert fix in str(caught.value)


TOO_MUCH = {
    "members": lambda: text(states=["x", "T[1..10^8]"]),
    "copies": lambda: text("u >= i for i in 1..10^8"),
    "phases": lambda: text(tables="[[phase]]\nuntil = 1\n" * (limits.PHASES + 1)),
    "rows": lambda: text(tables=f"[data]\nt = {[0] * (limits.DATA_ROWS + 1)}"),
    "entries": lambda: text(tables=f"[tables.f]\nx = {[*range(300)]}\ny = {[*range(300)]}\nz = []"),
    "bytes": lambda: text(tables="[data]\nt = [" + "0, " * limits.FILE_BYTES_WITH_NUMBERS + "]"),
}


@pytest.mark.parametrize("case", TOO_MUCH)
def test_too_much_is_refused_before_anything_is_written_out(case, monkeypatch):
    monkeypatch.setattr(families.Expander, "_name", None)
    with pytest.raises(ProblemError, match="limit"):
        loads(TOO_MUCH[case]())
