"""Results, warm starts, failures and stopping."""

import csv
import pickle
from concurrent.futures import Executor, Future
from random import Random
from threading import Timer

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.studies.trends import Curve
from tests.studies.support import COARSE, Inline, bits, ramp, run

GRID = {"a": [0.5, 1, 2], "T": [1, 2]}


def test_a_grid_has_the_known_optima_in_order():
    sweep = run(GRID)
    assert [point.values for point in sweep][:2] == [{"a": 0.5, "T": 1}, {"a": 0.5, "T": 2}]
    assert sweep.metric("objective") == pytest.approx(np.outer([0.25, 1, 4], [1, 0.5]), rel=1e-6)
    assert sweep.slope("objective") == pytest.approx({1: 2, 2: 2}, abs=1e-5)
    assert sweep.complete and sweep.summary() == "6 of 6 points: 6 solved"
    assert bits(pickle.loads(pickle.dumps(sweep))) == bits(sweep)
    with pytest.raises(pbf.ProblemError, match='Did you mean "objective"'):
        sweep.metric("objectiv")


def test_the_gap_and_the_control_error_are_measured_where_the_optimum_is_known():
    chain = pbf.load("hanging_chain")
    sweep = run({"omega": "1e-7..1e-5"}, chain, elements=10, degree=5)
    assert (sweep.metric("gap") < 0).all()
    assert sweep.slope("gap") == pytest.approx(1, abs=0.02)
    assert sweep.slope("residual") == pytest.approx(2, abs=0.02)
    assert (sweep.metric("control_error") < 1e-2).all()


def test_a_curve_runs_along_the_numeric_axis_whichever_comes_first():
    curves = run({"method": "pbf, trapezoidal", "a": [2, 1]}).curves("objective")
    assert [curve.member for curve in curves] == ["pbf", "trapezoidal"]
    assert curves[1].x.tolist() == [1, 2] and curves[1].y == pytest.approx([1, 4], rel=1e-6)


def test_methods_alone_have_no_slope():
    with pytest.raises(pbf.ProblemError, match="axis of numbers"):
        run({"method": "all"}).slope("iterations")


@pytest.mark.parametrize(
    ("logs", "y", "slope"),
    [
        ((False, False), [4, 31, np.nan, 301], 3),
        ((True, True), [-1, 1e-2, 0, 1e-4], -2),
        ((True, False), [0, 5, np.nan, 10], 5),
        ((True, True), [1, 0, np.nan, 0], np.nan),
    ],
)
def test_trends(logs, y, slope):
    curve = Curve(None, np.array([1.0, 10, 50, 100]), np.array(y, float), ("solved",) * 4)
    assert curve.trend(*logs).slope == pytest.approx(slope, nan_ok=True)


def test_warm_starts_save_iterations_and_keep_the_answers():
    problem, axes = pbf.load("pendulum_a"), {"g": "8..10:5"}
    warm, cold = (run(axes, problem, elements=20, degree=5, warm_start=on) for on in (True, False))
    assert [point.warm for point in warm] == [False] + [True] * 4
    assert not any(point.warm for point in cold)
    assert warm.metric("iterations").sum() < cold.metric("iterations").sum()
    assert warm.metric("objective") == pytest.approx(cold.metric("objective"), rel=1e-6)


def test_chains_follow_the_constant_and_never_the_method():
    sweep = run({"a": "1..2:5", "method": "pbf, lgr"}, chain=3)
    assert [point.warm for point in sweep][::2] == [False, True, True, False, True]
    assert not any(point.warm for point in run({"method": "all"}))


class Shuffling(Executor):
    """Hands results back in a seeded disorder."""

    random = Random(1)

    def submit(self, function, *arguments):
        future = Future()
        Timer(self.random.random() / 20, future.set_result, [function(*arguments)]).start()
        return future


def test_the_order_of_finishing_changes_nothing():
    assert bits(run(GRID, executor=Shuffling())) == bits(run(GRID))


def test_failed_points_are_kept_and_marked_and_do_not_seed_their_neighbours():
    sweep = run({"T": [1, -1, 2, 0.01, 4]})
    assert [point.converged for point in sweep] == [True, False, True, False, True]
    assert sweep[1].solution is None and "time" in sweep[1].message
    assert sweep[3].status == "infeasible"
    assert not sweep[2].warm and not sweep[4].warm
    assert sweep.metric("objective") == pytest.approx(
        [1, np.nan, 0.5, np.nan, 0.25], nan_ok=True, rel=1e-6
    )
    rows = list(csv.DictReader(sweep.to_csv().splitlines()))
    assert (rows[1]["T"], rows[1]["status"], rows[1]["objective"]) == ("-1.0", "failed", "")


def test_an_exception_in_a_users_function_fails_only_its_point():
    def cost(at):
        if at.k == 2:
            raise ZeroDivisionError("no twos")
        return (at.u - at.k) ** 2

    problem = pbf.from_functions(controls=["u"], constants={"k": 1}, time=(0, 1), running_cost=cost)
    sweep = run({"k": [1, 2, 3]}, problem)
    assert [point.status for point in sweep] == ["solved", "failed", "solved"]
    assert "no twos" in sweep[1].message


def test_progress_is_reported_and_can_stop_the_sweep():
    seen = []
    sweep = run(GRID, progress=lambda point, done, total: seen.append((done, total)) or done == 2)
    assert seen == [(1, 6), (2, 6)]
    assert len(sweep) == 2 and not sweep.complete
    assert np.isnan(sweep.metric("objective")).sum() == 4


def test_ctrl_c_without_an_output_returns_the_finished_points():
    def interrupt(point, done, total):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.warns(UserWarning, match="3 of 6"):
        assert len(run(GRID, progress=interrupt)) == 3


def test_a_notebook_shows_the_table_and_a_title_as_text():
    sweep = pbf.sweep(ramp("<script>x</script>"), {"a": [3]}, Inline(), **COARSE)
    assert "<script>" not in sweep._repr_html_() and "<td>solved</td>" in sweep._repr_html_()
    assert "1 of 1 points" in repr(sweep) and "objective" in str(sweep)


@pytest.mark.parametrize(
    ("keywords", "complaint"),
    [
        ({"executor": 4}, "executor must be"),
        ({"chain": 0}, "chain"),
        ({"degre": 2}, "degree"),
        ({"progress": True}, "progress must be"),
    ],
)
def test_bad_arguments(keywords, complaint):
    with pytest.raises(pbf.ProblemError, match=complaint):
        run(GRID, **keywords)
