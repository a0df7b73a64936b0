"""Each mistake is refused with its line and its fix."""

from pathlib import Path

import pytest

from pbf_core import ProblemError, loads
from pbf_core.problem import read_file
from tests.problem.support import text

FREE = {"parameters": ["tf"], "time": [0, "tf"]}


def refusal(source):
    with pytest.raises(ProblemError) as caught:
        loads(source)
    return str(caught.value)


@pytest.mark.parametrize(
    ("line", "fix"),
    [
        ("2x = u", "Write 2*x"),
        ("2(x + 1) = u", "Write 2*(…)"),
        ("x²u = 1", "Put * there"),
        ("xu = 1", "Did you mean x*u"),
        ("k(x + 1) = u", "write k*(…)"),
        ("x(t - 1) = u", "[history]"),
        ("u <= 0,5", "Write 0.5"),
        ("x(0,5) = 1", "Write 0.5"),
        ("u <= 1,000", "or 1000 if the comma marks thousands"),
        ("u <= 1 000", "side by side"),
        ("u <= 0·5", "decimal point or a product"),
        ("u <= 1½", "operator is missing"),
        ("x(0) = 0, x(1) = 1", "its own pair of quotes"),
        ("u < 1", "Write <="),
        ("0 <= u >= 1", "one way"),
        ("x + u", '"= 0"'),
        ("k <= 3", "no unknown"),
        ("t <= 3", "no unknown"),
        ("u' = 1", "list u under states"),
        ("k' = x", "Remove the prime"),
        ("(x*u)' = 1", "straight after a name"),
        ("dx/dt = u", "as x'"),
        ("x(2) = 0", "outside the horizon, time = [0, 1]"),
        ("x(-1e-3) = 0", "outside the horizon"),
        ("x = sine(u)", 'Did you mean "sin'),
        ("X = u", 'Did you mean "x"'),
        ("x = e^u", "exp(x)"),
        ("x = sin u", "Write sin(u)"),
        ("x = sin²(u)", "sin(x)^2"),
        ("x = atan2(u)", "two arguments"),
        ("integral(u, 0, 1) = 1", "whole horizon"),
        ("|u| <= 1", "abs(x)"),
        ("u <= inf", "Leave out"),
        ("(x + 1 = u", "not closed"),
        ("x) = u", "closes nothing"),
        ("x = u +", "missing after"),
        ("x = u/(k - 2)", "division by zero"),
        ("x = sqrt(-k)*u", "not a real number"),
        ("x = (-8)^(1/3)", "not a real number"),
        ("0*u >= 1", "never hold"),
        ("2 <= u <= 1", "at least 2 and at most 1"),
        ("x = __import__('os')", "starts with a letter"),
        ("x = u.real", "point belongs in a number"),
    ],
)
def test_a_bad_line_is_quoted_with_its_fix(line, fix):
    message = refusal(text(line, tables="[constants]\nk = 2"))
    assert f'"{line}"' in message and fix in message


@pytest.mark.parametrize(
    ("source", "parts"),
    [
        (text("u >= 2", "u <= 1"), ['"u >= 2"', '"u <= 1"']),
        (text("x(2*tf) = 1", **FREE), ["outside the horizon"]),
        (text("x(3) = 1", "tf <= 2", **FREE), ["the time 3 is outside"]),
        (text("tf <= 0", **FREE), ["after the start", "its bounds"]),
        (text("x(tf) = 1"), ["Line 5", 'parameters = ["tf"]']),
        (text(time=[1, 1]), ["after the start"]),
        (text(time=[0, "x"]), ["numbers, constants and parameters"]),
        (text(time=1), ["time must be two values"]),
        (text(time=None), ["time = [0, 1]"]),
        (text(minimize="x^2"), ['"x^2"', "integral(...)", "x(1)"]),
        (text(maximize="x(1)"), ["exactly one"]),
        (text(controls=["u", "w"]), ['control "w"', "never used"]),
        (text(controls=["u", "x"]), ['"x" is declared twice']),
        (text(states=["x, v"]), ['"x, v"', "own quotes"]),
        (text(states=["t"]), ["t is time"]),
        (text(states=[], controls=[]), ["no unknown function"]),
        (text(state=["x"]), ['Did you mean "states"']),
        (text(constraints=[]), ['Did you mean "subject_to"']),
        (text(g=9.81), ["[constants]"]),
        (text(format=2), ["format = 2", "Upgrade"]),
        (text(Format=2, phases=3), ["format = 2", "Upgrade"]),
        (text(Format=2), ["format = 2", "Upgrade"]),
        (text(format="1"), ["version number"]),
        (text(tables='[definitions]\na = "b"\nb = "2*a"'), ["circular (a → b → a)"]),
        (text(tables='[constants]\na = "a + 1"'), ["circular"]),
        (text(tables='[constants]\na = "2*x"'), ["[definitions]"]),
        (text(tables="[constants]\na = nan"), ["finite number"]),
        (text(tables="[constants]\na = true"), ["a number or a formula"]),
        (text(tables="[guess]\nxx = 1"), ['"xx"', 'Did you mean "x"']),
        (text(tables='[guess]\nx = "log(t - 0.5)"'), ["log(t - 0.5)", "not finite"]),
        (text(tables='[guess]\nx = "u"'), ["u, which has no guess"]),
        (text(tables="[guess]\nx = []"), ["list of values"]),
        (text(tables="[guess]\nx = [0, 0,5, 1]"), ["Line 7", "decimal comma"]),
        (text(tables="[guess]\nx = [−1, 0,5, 1]"), ["Line 7", "decimal comma"]),
        (text(tables="[guess]\nx = [0,\u00a00,5,\u00a01]"), ["Line 7", "decimal comma"]),
        (text(tables="[guess]\nx = [\n0, # a\n0,5,\n1,\n]"), ['Line 9, "0,5,"', "decimal comma"]),
        (text(tables="[guess]\nx = [0, 1,\n 0,5, 1]"), ["Line 8", "decimal comma"]),
        (text(tables="[guess]\ntf = [1, 2]", **FREE), ["one number"]),
        (text(tables="[ranges]\nk = [0, 1]"), ["[ranges]", '"k" is not a constant']),
        (text(tables="[constants]\nk = 1\n[ranges]\nk = [2, 1]"), ["low to high"]),
        (text(tables='[reference]\nsource = "a"'), ["objective = 1.5"]),
        (text(minimize=None, tables='[constants]\nminimize = "x(1)"'), ["Move it above"]),
        (text(tables="[constants]\ng = 9,81"), ['Line 7, "g = 9,81"', "decimal point"]),
        (text(tables="[constants]\ng = .5"), ["digit on each side"]),
        (text(tables="[constants]\ng = 1/3"), ["double quotes"]),
        (text(tables="[constants]\ng = 1\ng = 2"), ["Line 8", "twice"]),
        ("time = [0, tf]", ['"time = [0, tf]"', "double quotes"]),
        ('title = "open\nstates = ["x"]', ["Line 1", "quote is not closed"]),
        ('subject_to = ["x = 1" "u = 2"]', ["comma between"]),
        ("subject_to = [“x = 1” “u = 2”]", ["comma"]),
        ('subject_to = [\n"x = 1"\n"u = 2"]', ["Line 3", "end of the line before"]),
        ('subject_to = ["x = 1",\n', ['close it with "]"']),
        ('minimize = "\\sin(x)"', ["backslashes"]),
        ("cart.toml", ["A line is key = value"]),
        ("title: mine", ["not a colon"]),
        (" \n", ["empty"]),
        (b"%PDF-1.7", ["a PDF"]),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x81", ["UTF-8"]),
        (None, ["str or bytes"]),
    ],
    ids=lambda given: given[-1] if isinstance(given, list) else "",
)
def test_a_bad_file_is_explained(source, parts):
    message = refusal(source)
    assert all(part in message for part in parts), message


def test_a_start_outside_a_bound_quotes_both_lines():
    with pytest.raises(ProblemError, match=r'"x\(0\) = 2" and "x <= 1"'):
        read_file(Path(__file__).parents[1] / "troubles" / "start_outside_bound.toml")


def test_a_missing_file_and_a_folder(tmp_path):
    (tmp_path / "rocket.toml").write_text(text())
    with pytest.raises(ProblemError, match='no file .* Did you mean "rocket.toml"'):
        read_file(tmp_path / "roket.toml")
    with pytest.raises(ProblemError, match="is a folder"):
        read_file(tmp_path)
