"""The commands, flags, JSON fields and exit statuses of release 026f917."""

import json
import runpy
import shlex
import sys

import pytest

import pbf_core as pbf
from pbf_core.cli import main
from tests.promises.released import BRYSON_DENHAM, recorded

SOLVER = (
    "--method --degree --elements --omega --tau --tolerance --strict-bounds --max-iterations"
    " --time-limit --set"
)
FLAGS = {
    "": "--version app list solve sweep reproduce",
    "app": "--port --address --no-browser",
    "list": "--json",
    "solve": f"{SOLVER} --json --output --csv",
    "sweep": f"{SOLVER} --output --csv --json --cold --workers --dask --quiet",
    "reproduce": "--json",
}
EVERY_SOLVER_FLAG = (
    "--method pbf --degree 4 --elements 8 --omega 1e-10 --tau 1e-10 --tolerance 1e-4"
    " --strict-bounds --max-iterations 200 --time-limit 600 --set l=0.125"
)


@pytest.fixture
def printed(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        assert main(shlex.split(line)) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("command", FLAGS)
def test_every_flag_is_offered(command, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["pbf", *command.split(), "--help"])
    with pytest.raises(SystemExit, match="0"):
        runpy.run_module("pbf_core.cli", run_name="__main__")
    assert set(FLAGS[command].split()) <= set(capsys.readouterr().out.split())


def test_list(printed):
    entries = printed("list --json")
    assert set(recorded("problems")) <= {entry["name"] for entry in entries}
    assert {"name", "group", "title", "teaches"} <= set(entries[0])


def test_solve(printed, tmp_path):
    fields = printed(f"solve bryson_denham {EVERY_SOLVER_FLAG} --json --output a.json --csv a.csv")
    assert {
        "status", "message", "objective", "gap", "residual", "bound_violation", "parameters",
        "method", "degree", "elements", "omega", "tau", "unknowns", "iterations", "seconds",
    } <= set(fields)  # fmt: skip
    assert (fields["status"], fields["degree"], fields["elements"]) == ("solved", 4, 8)
    assert fields["objective"] == pytest.approx(BRYSON_DENHAM, abs=1e-4)
    assert pbf.open_result("a.json").objective == fields["objective"]
    assert (tmp_path / "a.csv").read_text().startswith("method,status,t,x,v,u\n")


def test_sweep(printed, tmp_path):
    solver = EVERY_SOLVER_FLAG.replace("--degree 4", "")
    own = "--output a.json --csv a.csv --json --cold --workers 1 --quiet"
    rows = printed(f"sweep bryson_denham degree=3..4 {solver} {own}")
    assert [(row["degree"], row["warm"]) for row in rows] == [(3, False), (4, False)]
    assert rows[1]["objective"] == pytest.approx(BRYSON_DENHAM, abs=1e-4)
    assert pbf.open_result("a.json").complete and (tmp_path / "a.csv").is_file()


def test_reproduce(printed):
    report = printed("reproduce van_der_pol --json")
    [experiment] = report["experiments"]
    assert report["version"] == 1
    assert {"name", "title", "section", "setup", "plots", "tables"} <= set(experiment)
    assert {"subject", "paper", "ours", "verdict", "why", "value"} <= set(experiment["findings"][0])
    assert {
        "label", "elements", "status", "message", "objective", "gap", "residual", "iterations",
        "seconds",
    } <= set(experiment["runs"][0])  # fmt: skip


def test_exit_statuses():
    assert main(["solve", "bryson_denham", "--elements", "4", "--max-iterations", "1"]) == 1
    assert main(["solve", "no_such_problem"]) == 2
