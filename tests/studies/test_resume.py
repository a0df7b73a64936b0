"""The output file: a sweep goes on from wherever it was interrupted."""

import os

import pytest

import pbf_core as pbf
from tests.studies.support import Inline, bits, ramp, run

AXES = {"T": [1, -1, 2, 3], "degree": [1, 2]}


@pytest.fixture(scope="module")
def whole():
    return bits(run(AXES))


@pytest.mark.parametrize("stop_at", [1, 3, 6, 8])
def test_a_resumed_sweep_solves_only_the_rest_and_ends_the_same(tmp_path, whole, stop_at):
    path, executor = tmp_path / "sweep.json", Inline()
    first = run(AXES, output=path, progress=lambda point, done, total: done == stop_at)
    assert bits(pbf.open_result(path)) == bits(first)
    assert bits(run(AXES, output=path, executor=executor)) == whole
    assert sorted([point.index for point in first] + executor.indices) == list(range(8))
    assert bits(pbf.open_result(path)) == whole


def test_the_file_is_whole_at_every_moment_of_writing(tmp_path, monkeypatch):
    path, sizes, rename = tmp_path / "sweep.json", [], os.replace

    def look_then_rename(source, target):
        sizes.append(len(pbf.open_result(path)) if path.exists() else -1)
        rename(source, target)

    monkeypatch.setattr(os, "replace", look_then_rename)
    run(AXES, output=path)
    assert sizes[:2] == [-1, 0] and sizes == sorted(sizes)
    assert os.listdir(tmp_path) == ["sweep.json"]


def test_ctrl_c_is_passed_on_once_the_points_are_saved(tmp_path):
    def interrupt(point, done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(AXES, output=tmp_path / "sweep.json", progress=interrupt)
    assert len(pbf.open_result(tmp_path / "sweep.json")) == 1


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"axes": {"a": [1, 3]}}, "other axes or values"),
        ({"elements": 5}, "elements = 4 instead of 5"),
        ({"warm_start": False}, "chain = 10 instead of 1"),
        ({"problem": ramp().with_constants(T=2)}, "other constants"),
    ],
)
def test_another_sweeps_file_is_refused_and_left_alone(tmp_path, changes, complaint):
    path = tmp_path / "sweep.json"
    run({"a": [1, 2]}, output=path)
    before = path.read_bytes()
    with pytest.raises(pbf.ProblemError, match=complaint):
        run(**{"axes": {"a": [1, 2]}, "output": path} | changes)
    assert path.read_bytes() == before


def test_other_files_are_never_overwritten(tmp_path):
    notes, result = tmp_path / "notes.txt", tmp_path / "result.json"
    notes.write_text("my thesis")
    pbf.save(run({"a": [1]})[0].solution, result)
    for path, complaint in [
        (notes, "not a saved result or sweep"),
        (result, "a saved result, not a sweep"),
        (tmp_path / "table.csv", "--csv"),
        (tmp_path / "missing" / "sweep.json", "cannot be written"),
        (tmp_path, "cannot be written"),
    ]:
        executor = Inline()
        with pytest.raises(pbf.ProblemError, match=complaint):
            run({"a": [1]}, output=path, executor=executor)
        assert executor.indices == []
    assert notes.read_text() == "my thesis"


def test_a_problem_of_python_functions_resumes_and_reopens_with_the_problem(tmp_path):
    parts = {"controls": ["u"], "constants": {"k": 1}, "time": (0, 1)}
    problem = pbf.from_functions(**parts, running_cost=lambda at: (at.u - at.k) ** 2 + at.k)
    path = tmp_path / "sweep.json"
    run({"k": [2, 3]}, problem, output=path, progress=lambda *_: True)
    assert run({"k": [2, 3]}, problem, output=path).metric("objective") == pytest.approx([2, 3])
    assert pbf.open_result(path, problem)[1].solution.problem.constants == {"k": 3}
    with pytest.raises(pbf.ProblemError, match="problem=the_problem"):
        pbf.open_result(path)
    with pytest.raises(pbf.ProblemError, match="another problem"):
        run({"a": [2, 3]}, output=path)
    edited = pbf.from_functions(**parts, running_cost=lambda at: (at.u - at.k) ** 2 + 2 * at.k)
    with pytest.raises(pbf.ProblemError, match="another problem"):
        run({"k": [2, 3]}, edited, output=path)
