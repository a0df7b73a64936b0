"""`pbf sweep`, and the files that `pbf solve` writes."""

import csv
import json

import pytest

import pbf_core as pbf
from pbf_core.cli import main
from tests.studies.support import RAMP, work_inline_in


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    work_inline_in(tmp_path, monkeypatch)
    (tmp_path / "ramp.toml").write_text(RAMP)


def command(words):
    return main(words.split())


def test_the_table_goes_to_standard_output_and_progress_to_standard_error(capsys):
    assert command("sweep ramp.toml a=-1..2:4 --set T=2 --elements 3 --json --csv t.csv") == 0
    out, err = capsys.readouterr()
    rows = json.loads(out)
    assert [row["objective"] for row in rows] == pytest.approx([0.5, 0, 0.5, 2], abs=1e-6)
    assert rows[0]["gap"] is None and "[4/4] a = 2: solved" in err
    with open("t.csv") as table:
        assert [float(row["a"]) for row in csv.DictReader(table)] == [-1, 0, 1, 2]


def test_a_failed_point_gives_status_one_and_its_reason(capsys):
    assert command("sweep ramp.toml a=1,50 --elements 3 --cold") == 1
    out, err = capsys.readouterr()
    assert "1 solved, 1 infeasible" in out and "a = 50: infeasible. " in err


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("sweep ramp.toml b=1,2", "cannot be swept"),
        ("sweep ramp.toml a=1 a=2", "given twice"),
        ("sweep ramp.toml a=1 --csv ramp.toml", "already uses"),
        ("sweep ramp.toml a=1 --csv out.json --output out.json", "already uses"),
        ("solve ramp.toml --output ramp.toml", "already uses"),
        ("solve ~/ramp.toml --output ramp.toml", "already uses"),
        ("solve ramp.toml --csv nowhere/x.csv", "folder does not exist"),
    ],
)
def test_bad_input(capsys, monkeypatch, tmp_path, words, complaint):
    for home in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(home, str(tmp_path))
    assert command(words) == 2
    out, err = capsys.readouterr()
    assert out == "" and complaint in err
    assert pbf.load("ramp.toml").title == "Ramp"


def test_solve_saves_its_result_and_trajectory():
    assert command("solve ramp.toml --set a=-2 --elements 3 --output r.json --csv r.csv") == 0
    assert pbf.open_result("r.json").evaluate("u", 0.5) == pytest.approx(-2)
    with open("r.csv") as table:
        assert float(list(csv.DictReader(table))[-1]["x"]) == pytest.approx(-2)
