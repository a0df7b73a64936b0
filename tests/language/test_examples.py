"""One file for each addition reaches a reference that does not come from this solver."""

import pickle
import re
from pathlib import Path

import pytest

import pbf_core as pbf

FILES = sorted((Path(__file__).parent / "problems").glob("*.toml"))
TUTORIAL = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")
WORKED = re.findall(r"```toml\n([^`]*\[reference\][^`]*)```", TUTORIAL)
SLOW = ("tables_time_to_climb", "tables_engine_curve", "phases_delta_iii")


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_it_loads_typesets_and_survives_a_round_trip(path):
    problem = pbf.load(path)
    assert pickle.loads(pickle.dumps(problem)) == problem
    latex = problem.latex()
    assert latex.count("{") == latex.count("}") and "[i" not in latex


@pytest.mark.parametrize("path", [f for f in FILES if f.stem not in SLOW], ids=lambda f: f.stem)
def test_it_solves_with_no_options(path):
    problem = pbf.load(path)
    solution = pbf.solve(problem)
    assert solution.status == "solved", solution.message
    assert solution.objective == pytest.approx(problem.reference.objective, rel=1e-5)


@pytest.mark.parametrize("source", WORKED, ids=range(len(WORKED)))
def test_the_tutorials_examples(source):
    problem = pbf.loads(source)
    solution = pbf.solve(problem)
    assert solution.status == "solved", solution.message
    assert solution.objective == pytest.approx(problem.reference.objective, rel=1e-5)
