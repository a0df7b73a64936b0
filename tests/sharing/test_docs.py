"""The examples, tables and limits in the docs on sweeps, saving and the API are true."""

import re
from importlib import import_module
from pathlib import Path

import pytest

import pbf_core as pbf
from pbf_core.cli import main
from pbf_core.problem.limits import FILE_BYTES
from pbf_core.sharing import links
from pbf_core.studies.axes import read_axes
from tests.app.running import open_page
from tests.studies.support import COARSE, ramp, run, work_inline_in
from ui import hosting

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def names_in(table):
    return [
        name
        for row in re.findall(r"^\| (`.*?) \|", table, re.M)
        for name in re.findall(r"`(\w+)", row)
    ]


MOVE = blocks("tutorial", "toml")[0]
SCRIPTS = [
    pytest.param(block, id=f"{name}-{number}")
    for name in (
        "tutorial",
        "phases-delays-data",
        "sweeps",
        "saved-files",
        "python-api",
        "solver",
        "catalog",
        "architecture",
        "../README",
    )
    for number, block in enumerate(blocks(name, "python"))
]
COMMANDS = re.findall(r"^\$ pbf (.*move.*|sweep .*)", page("tutorial") + page("cli"), re.M)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    work_inline_in(tmp_path, monkeypatch)
    (tmp_path / "move.toml").write_text(MOVE)


@pytest.mark.parametrize("source", SCRIPTS)
def test_each_script_passes_its_own_assertions(source):
    assert "assert" in source
    if "distributed" not in source:
        exec(source, {})
        return
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    local = {"n_workers": 1, "processes": False, "protocol": "tcp://", "host": "127.0.0.1"}
    with distributed.LocalCluster(
        **local, dashboard_address=None, scheduler_kwargs=quiet
    ) as cluster:
        exec(source, {"scheduler_address": cluster.scheduler_address})


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_succeeds(command):
    assert main(command.split()) == 0


def test_the_tutorials_study():
    fixed = {"text": links.pack(MOVE), "auto": False, "elements": 10}
    sweep = open_page("study", **fixed, vary2="c.umax").session_state["_run"].sweep()
    assert [point.values for point in sweep if not point.converged] == [{"T": 1, "umax": 3}]
    assert sweep.slope("objective")[10] == pytest.approx(-3, abs=1e-3)


def test_the_table_of_ranges():
    rows = re.findall(r"^\| `(\w+)` \| `(.*)` \| (.*) \|$", page("sweeps"), re.M)
    assert len(rows) == 8
    for name, typed, listed in rows:
        (axis,) = read_axes(pbf.load("bryson_denham"), {name: typed})
        assert listed == ", ".join(v if isinstance(v, str) else f"{v:g}" for v in axis.values)


def test_the_table_of_limits():
    stated = [float(n.replace(",", "")) for n in re.findall(r"\| ([\d,]+) \|", page("limits"))]
    actual = [value for name, value in vars(hosting).items() if name.isupper() and name[0] != "_"]
    assert stated == [*actual, links.LINK_CHARACTERS, FILE_BYTES]


def test_the_api_page_has_every_export_and_names_nothing_that_is_missing():
    api, solution = page("python-api"), pbf.solve(ramp(), **COARSE)
    assert [name for name in pbf.__all__ if not re.search(rf"`(pbf\.)?{name}\b", api)] == []
    sections = dict(part.split("\n", 1) for part in api.split("\n## "))
    sweep_table = page("sweeps").partition("## The result")[2]
    for owner, table in (
        (pbf, sections["Functions"]),
        (solution.problem, sections["`Problem`"]),
        (solution, sections["`Solution`"]),
        (solution.trajectory, sections["`Trajectory`"]),
        (solution.history[0], sections["`Iteration`"]),
        (run({"a": [1]}), sweep_table),
    ):
        assert names_in(table) and all(hasattr(owner, name) for name in names_in(table))
    for module, functions in re.findall(r"^\| `([a-z.]+)` \| (`\w+\(.*?) \|", api, re.M):
        owner = import_module(f"pbf_core.{module}")
        assert all(hasattr(owner, name) for name in re.findall(r"`(\w+)", functions))
