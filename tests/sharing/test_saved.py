"""Saved results come back exactly, and a bad file gets a message."""

import json
import os
import pickle
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pbf_core as pbf
from pbf_core.sharing import results
from pbf_core.storage import envelope, tables
from tests.catalog.sample import SAMPLE
from tests.studies.support import COARSE, SEEDED, ramp

FIXTURES = Path(__file__).with_name("fixtures")
TROUBLES = Path(__file__).parents[1] / "troubles"
SAVED = {name: (FIXTURES / f"{name}_v1.json").read_bytes() for name in ("result", "sweep")}


def same(first, second):
    """Field by field and to the last bit, with NaN equal to NaN.

    The optimiser's last point only speeds up a warm start, and is not part of a saved result.
    """
    stored = (replace(each, problem=None, optimum=None) for each in (first, second))
    np.testing.assert_equal(*map(asdict, stored))
    return first.problem == second.problem


def refuse(word):
    raise AssertionError(f"{word} is not JSON")


@pytest.mark.parametrize(
    "name", ["out_of_reach", "no_bound_on_time", "root_at_zero", "more_equations_than_states"]
)
def test_a_solve_of_any_status_comes_back_exactly_from_strict_json(name, tmp_path):
    solution = pbf.solve(pbf.load(TROUBLES / f"{name}.toml"), **COARSE, max_iterations=40)
    pbf.save(solution, tmp_path / "r.json")
    json.loads((tmp_path / "r.json").read_text(), parse_constant=refuse)
    assert same(pbf.open_result(tmp_path / "r.json"), solution)


@pytest.mark.parametrize("name", SAMPLE)
def test_every_kind_of_problem_comes_back_exactly(name):
    solution = pbf.solve(pbf.load(name), **COARSE, max_iterations=2)
    assert same(results.from_bytes(results.to_bytes(solution)), solution)


def test_numbers_that_are_not_finite_come_back():
    problem = pbf.loads('controls=["u"]\ntime=[0,1]\nminimize="integral(log(-1-u^2))"')
    solution = pbf.solve(problem, **COARSE)
    data = results.to_bytes(solution)
    json.loads(data, parse_constant=refuse)
    assert np.isnan(solution.objective) and same(results.from_bytes(data), solution)


def test_several_solutions_come_back_as_a_list_without_a_solve(monkeypatch):
    solutions = [pbf.solve(ramp(), method, **COARSE) for method in pbf.METHODS]
    solutions += [pbf.solve(ramp("ω").with_constants(a=2), tolerance=1e-3)]
    solutions += [pbf.solve(ramp(), mesh=[0, 0.1, 1])]
    monkeypatch.setattr("pbf_core.solving.Monitor", None)
    opened = results.from_bytes(results.to_bytes(solutions))
    assert len(opened) == 6 and all(map(same, opened, solutions))
    assert isinstance(results.from_bytes(results.to_bytes(solutions[:1])), list)


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    (path := tmp_path / "r.json").write_bytes(SAVED["result"])

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(pbf.ProblemError, match="No space left"):
        pbf.save(pbf.solve(ramp(), **COARSE), path)
    assert path.read_bytes() == SAVED["result"] and os.listdir(tmp_path) == ["r.json"]


@pytest.mark.skipif(os.name == "nt", reason="on Windows any name after ~ is taken for a user's")
def test_a_name_that_starts_with_a_tilde_is_an_ordinary_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pbf.save(results.from_bytes(SAVED["result"]), "~old.json")
    assert os.listdir() == ["~old.json"] and pbf.open_result("~old.json").status == "solved"


def test_what_is_no_path_is_refused():
    with pytest.raises(pbf.ProblemError, match="path, not a value of type NoneType"):
        pbf.open_result(None)


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (b"", "not a saved result"),
        (pickle.dumps({"format": "pbf-result"}), "not a saved result"),
        (b'{"a": 1}', "not a saved result"),
        (b'{"a":' * 100_000, "not valid JSON"),
        (SAVED["result"][:-40], "cut short"),
        (SAVED["result"].replace(b'"version": 1', b'"version": 2'), "Update PBF Lab"),
        (SAVED["result"].replace(b'"solved"', b'"failed"'), "changed after it was saved"),
        (SAVED["sweep"].replace(b'"chain":10', b'"chain":NaN'), "not valid JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files(data, complaint):
    with pytest.raises(pbf.ProblemError, match=complaint):
        results.from_bytes(data)


def test_a_file_survives_an_editor_that_changes_only_its_layout():
    text = json.dumps(json.loads(SAVED["sweep"]), indent=2, ensure_ascii=False).replace(
        "\n", "\r\n"
    )
    for encoding in ("utf-8-sig", "utf-16"):
        assert len(results.from_bytes(text.encode(encoding))) == 3


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 3)):
            yield from places(value[key], (*path, key))


ODD = [
    None, True, -1, 0, 3, 10**400, 1e308, 0.5, "NaN", "x", "\ud800", [], [[1]], [1, 0], {},
    {"x": 1},
]  # fmt: skip
SPOTS = [(name, at) for name in SAVED for at in places(json.loads(SAVED[name])["content"]) if at]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@settings(SEEDED, max_examples=250)
@given(st.sampled_from(SPOTS), st.sampled_from([*ODD, "delete"]))
def test_an_edit_with_a_mended_checksum_is_refused_or_harmless(spot, value):
    name, (*path, last) = spot
    document = json.loads(SAVED[name])
    holder = document["content"]
    for key in path:
        holder = holder[key]
    if value == "delete":
        del holder[last]
    else:
        holder[last] = value
    try:
        opened = results.from_bytes(
            envelope.seal(document["format"], envelope.encode(document["content"]))
        )
    except pbf.ProblemError:
        return
    if isinstance(opened, pbf.Sweep):
        assert str(opened) and opened.to_csv() and opened.curves("objective")
        opened = [point.solution for point in opened if point.solution]
    for solution in opened if isinstance(opened, list) else [opened]:
        assert solution._repr_html_() and results.to_bytes(solution)
        assert solution.residuals(solution.sample_times)
        assert tables.solutions_csv([solution])
