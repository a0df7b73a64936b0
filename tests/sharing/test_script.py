"""An exported script runs, gives the same numbers and draws them."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

import pbf_core as pbf
from pbf_core.sharing.script import View, solve_script, sweep_script
from tests.studies.support import COARSE, bits, ramp, run, work_inline_in

TITLE = "'''); raise SystemExit(\"<b>\") # \\"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    work_inline_in(tmp_path, monkeypatch)


def execute(source):
    names = {}
    exec(source, names)
    nodes = list(ElementTree.parse("view.svg").iter())
    marks = [node for node in nodes if node.get("aria-roledescription", "").endswith(" mark")]
    return names, [node.text for node in nodes], marks


@pytest.mark.parametrize("view", ["solution", "phase", "equations", "costates", "simulation"])
def test_the_script_of_a_solve(view):
    problem = ramp(TITLE).with_constants(a=-2)
    shown = [pbf.solve(problem, method, **COARSE, strict_bounds=True) for method in ("pbf", "lgr")]
    source = solve_script(shown, view)
    names, words, marks = execute(source)
    assert [each.objective for each in names["runs"].values()] == [each.objective for each in shown]
    assert names["runs"]["lgr"].options == shown[1].options
    assert TITLE in words and len(marks) >= 2 and source.count("\n") < 50


def test_a_built_in_problem_is_loaded_by_its_name():
    assert "pbf.load('fuller')" in solve_script([pbf.solve(pbf.load("fuller"), **COARSE)])


@pytest.mark.parametrize(
    ("axes", "view", "count"),
    [
        ({"a": [1, 2], "T": [1, 2, -1]}, View("family", ["u"], held={"T": 2.0}), 2),
        ({"a": [1, 2], "T": [1, 2, -1]}, View("heat", ["objective"], log_y=True), 4),
        ({"method": "pbf, lgr", "a": [1, 2]}, View("metric", ["objective"], True, True), 2),
        ({"method": "pbf, lgr"}, View("metric", ["iterations"]), 1),
    ],
    ids=["family", "heat", "curves", "methods"],
)
def test_the_script_of_a_sweep(axes, view, count):
    sweep = run(axes, ramp(TITLE), warm_start=view.kind != "heat")
    names, words, marks = execute(sweep_script(sweep.plan, view))
    assert bits(names["sweep"]) == bits(sweep)
    assert TITLE in words and len(marks) == count and Path("sweep.csv").exists()
