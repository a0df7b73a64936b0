"""Ctrl+C inside a solve, and a Dask worker that dies."""

from concurrent.futures import Future
from dataclasses import replace

import pytest

import pbf_core as pbf
from tests.studies.support import Inline, run

AXES = {"a": [1, 2, 3]}


def end_at_two(monkeypatch, message):
    def solve(problem, **options):
        solution = pbf.solve(problem, **options)
        is_hit = problem.constants["a"] == 2
        return replace(solution, status="failed", message=message) if is_hit else solution

    monkeypatch.setattr("pbf_core.studies.point.solve", solve)


def test_ctrl_c_in_a_solve_stops_a_serial_sweep_and_its_point_is_not_kept(monkeypatch, tmp_path):
    end_at_two(monkeypatch, "Interrupted. This is the best answer so far.")
    with pytest.raises(KeyboardInterrupt):
        run(AXES, output=tmp_path / "s.json", executor=(inline := Inline()))
    assert inline.indices == [0, 1]
    assert [point.index for point in pbf.open_result(tmp_path / "s.json")] == [0]


def test_a_point_that_ran_out_of_memory_is_kept_and_tried_again(monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        end_at_two(patch, "Out of memory.")
        run(AXES, output=tmp_path / "s.json")
    assert list(pbf.open_result(tmp_path / "s.json").statuses()) == ["solved", "failed", "solved"]
    again = run(AXES, output=tmp_path / "s.json", executor=(inline := Inline()))
    assert inline.indices == [1] and set(again.statuses()) == {"solved"}


class Dying(Inline):
    """Point 1 always kills its worker, and takes the point that waits behind it along once."""

    def submit(self, function, case, start):
        from distributed import KilledWorker

        if case.index == 1 or (case.index == 2 and 2 not in self.indices):
            self.indices.append(case.index)
            (future := Future()).set_exception(KilledWorker("solve_point", None, 3))
            return future
        return super().submit(function, case, start)


@pytest.mark.parametrize("warm_start", [True, False])
def test_a_killed_dask_worker_costs_only_its_point(tmp_path, warm_start):
    pytest.importorskip("distributed", reason="the dask extra is not installed")
    keywords = {"output": tmp_path / "s.json", "warm_start": warm_start}
    sweep = run({"a": [1, 2, 3, 4]}, executor=Dying(), **keywords)
    assert sweep.complete and "worker died" in sweep[1].message
    # In a chain, point 2 runs alone, so the death is rightly put down to it.
    third = "failed" if warm_start else "solved"
    assert list(sweep.statuses()) == ["solved", "failed", third, "solved"]
    assert set(run({"a": [1, 2, 3, 4]}, **keywords).statuses()) == {"solved"}
