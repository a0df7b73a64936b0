"""Progress, Ctrl+C, and files that cannot be written."""

import io
import json
import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

import pbf_core as pbf
from pbf_core.cli import main, progress
from tests.studies.support import RAMP, work_inline_in

SOLVE = ["solve", "ramp.toml", "--elements", "3"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    work_inline_in(tmp_path, monkeypatch)
    (tmp_path / "ramp.toml").write_text(RAMP)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_long_solve_shows_progress_on_a_terminal_and_then_erases_it(monkeypatch):
    def slow(*arguments, **options):
        solution, deadline = pbf.solve(*arguments, **options), time.monotonic() + 30
        while "objective" not in terminal.getvalue() and time.monotonic() < deadline:
            time.sleep(0.01)
        return solution

    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr("pbf_core.cli.solve.solve", slow)
    assert main(SOLVE) == 0
    *_, last, blank, rest = terminal.getvalue().split("\r")
    assert "3 elements, objective" in last and len(blank) > len(last) and not (blank + rest).strip()


@pytest.mark.parametrize(("stream", "quiet"), [(Terminal, 600), (io.StringIO, 0)])
def test_a_short_solve_and_a_pipe_show_none(monkeypatch, stream, quiet):
    monkeypatch.setattr("sys.stderr", errors := stream())
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet)
    assert (main(SOLVE), errors.getvalue()) == (0, "")


@pytest.mark.parametrize(("message", "status"), [("Interrupted.", 130), ("Out of memory.", 1)])
def test_the_best_answer_so_far_is_printed_and_saved(monkeypatch, capsys, message, status):
    def cut_short(*arguments, **options):
        return replace(pbf.solve(*arguments, **options), status="failed", message=message)

    monkeypatch.setattr("pbf_core.cli.solve.solve", cut_short)
    assert main([*SOLVE, "--json", "--output", "r.json"]) == status
    assert json.loads(capsys.readouterr().out)["message"] == message
    assert pbf.open_result("r.json").message == message


@pytest.mark.parametrize("words", [SOLVE, ["sweep", *SOLVE[1:2], "a=1", *SOLVE[2:]]])
@pytest.mark.parametrize(("lost", "kept"), [("r.json", "r.csv"), ("r.csv", "r.json")])
def test_a_full_disk_loses_one_file_and_nothing_else(monkeypatch, capsys, words, lost, kept):
    def rename(source, target, rename=os.replace):
        if target.name == lost and b"solved" in source.read_bytes():
            raise OSError(28, "No space left on device")
        rename(source, target)

    monkeypatch.setattr(os, "replace", rename)
    assert main([*words, "--output", "r.json", "--csv", "r.csv"]) == 2
    out, err = capsys.readouterr()
    assert "solved" in out and f"'{lost}' cannot be written: No space" in err
    assert "solved" in Path(kept).read_text()


CTRL_C_WHILE_LOADING = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def press(event, details):
    if event == "import" and details[0] == "numpy":
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(press)
from pbf_core.cli import main
main(["solve", "ramp.toml"])
"""


def test_ctrl_c_during_start_up_shows_no_traceback():
    environment = os.environ | {"PYTHONPATH": str(Path(pbf.__file__).parents[1])}
    command = [sys.executable, "-c", CTRL_C_WHILE_LOADING]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "pbf: interrupted.\n")
