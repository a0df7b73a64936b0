"""The cached solve and its worker processes."""

import os
import sys
import time

import numpy as np
import pytest
from threadpoolctl import threadpool_info

import pbf_core as pbf
from pbf_core.cache import Cache
from ui.solving import ahead, crowd, solves
from ui.solving import pool as pooling
from ui.solving.child import WorkerError
from ui.solving.pool import Pool, Task

OPTIONS = {"degree": 3, "elements": 12, "omega": 1e-6, "tau": 1e-6}


@pytest.fixture
def problem(monkeypatch):
    monkeypatch.setattr(solves, "solutions", Cache(2**24))
    return pbf.load("van_der_pol")


@pytest.fixture(scope="module")
def pool():
    pool = Pool(size=1)
    yield pool
    pool.close()


def call(function, *arguments, limit=100):
    return Task(function, arguments, {}, False, limit)


def finish(pool, task):
    with pool.watch(object(), task) as job:
        assert job.done.wait(100)
    return job.result()


def test_the_cache_forgets_what_was_used_longest_ago():
    cache = Cache(capacity=10)
    cache.put("a", 1, size=4)
    cache.put("b", 2, size=4)
    cache.get("a")
    cache.put("c", 3, size=4)
    assert [cache.get(key) for key in "abc"] == [1, None, 3]
    assert cache.size == 8


def test_the_cache_is_keyed_by_text_and_options(problem):
    first = solves.solve(problem, **OPTIONS)
    assert solves.solve(pbf.loads(problem.text), **OPTIONS) is first
    assert solves.solve(problem, **OPTIONS | {"elements": 13}).elements == 13
    rivals = [OPTIONS | {"method": "lgr", "omega": omega} for omega in (1e-3, 1e-6)]
    one, other = solves.solve_all([(problem, options) for options in rivals])
    assert one is other


def test_the_answer_depends_neither_on_history_nor_on_where_it_is_solved(problem, monkeypatch):
    alone = pbf.solve(problem, **OPTIONS)
    solves.solve(problem, **OPTIONS | {"elements": 11})
    inline = solves.solve(problem, **OPTIONS)
    monkeypatch.setattr(solves, "solutions", Cache(2**24))
    monkeypatch.setattr(solves, "INLINE_SECONDS", 1e-4)
    in_worker = solves.solve(problem, **OPTIONS)
    for solution in (inline, in_worker):
        assert solution.iterations == alone.iterations
        assert np.allclose(
            solution.trajectory.coefficients, alone.trajectory.coefficients, 0, 1e-10
        )


def test_a_crowds_quick_solves_go_to_an_idle_worker(problem, monkeypatch):
    monkeypatch.setattr(crowd, "is_crowded", lambda: True)
    monkeypatch.setattr(solves.pool, "is_prompt", lambda: True)
    monkeypatch.setattr(solves, "describe", lambda _: pytest.fail("solved in the page's thread"))
    assert solves.solve(problem, **OPTIONS).elements == OPTIONS["elements"]


def test_a_crowd_is_many_visitors_at_once_and_not_one_busy_one(monkeypatch):
    monkeypatch.setattr(crowd, "_latest", {})
    monkeypatch.setattr(crowd, "SECONDS", 1000)
    for visitor in [0] * 20 + [*range(crowd.VISITORS)]:
        assert not crowd.is_crowded()
        crowd.note(visitor)
    assert crowd.is_crowded()
    monkeypatch.setattr(crowd, "SECONDS", -1)
    assert not crowd.is_crowded()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ties a process to cores")
@pytest.mark.parametrize("crowded", [True, False])
def test_in_a_crowd_a_worker_leaves_the_server_a_core(pool, monkeypatch, crowded):
    monkeypatch.setattr(crowd, "is_crowded", lambda: crowded)
    cores = len(os.sched_getaffinity(0))
    worker = finish(pool, call(os.getpid))
    assert len(os.sched_getaffinity(worker)) == max(cores - crowded, 1)


def test_neighbours_are_one_stop_away_on_one_slider():
    assert ahead.neighbours((20, (10, 20, 40)), (2, range(2, 7))) == [(40, 2), (10, 2), (20, 3)]
    assert ahead.neighbours((25, (40, 20, 10))) == [(40,), (20,)]


@pytest.mark.parametrize("crowded", [False, True])
def test_solving_ahead_caches_the_same_answer_and_yields_to_a_crowd(problem, monkeypatch, crowded):
    monkeypatch.setattr(crowd, "is_crowded", lambda: crowded)
    monkeypatch.setattr(solves.pool, "is_prompt", lambda: True)
    with ahead._working:  # an earlier page's work is over
        ahead._wanted.clear()
    ahead.prepare([(problem, OPTIONS | {"degree": -1}), (problem, OPTIONS)])
    with ahead._working:
        found = solves.solutions.get(solves.Request.of(problem, OPTIONS).key)
    if crowded:
        assert found is None
    else:
        assert found.objective == pytest.approx(pbf.solve(problem, **OPTIONS).objective, abs=1e-12)


def test_blas_has_one_thread_in_the_server_and_in_a_worker(pool):
    for libraries in (threadpool_info(), finish(pool, call(threadpool_info))):
        assert {library["num_threads"] for library in libraries} == {1}


def test_a_solve_that_ran_out_of_time_is_not_shared(problem):
    assert solves.solve(problem, **OPTIONS, time_limit=0).status == "time_limit"
    assert solves.solutions.size == 0


def test_a_worker_is_another_process_of_low_priority(pool):
    assert finish(pool, call(os.getpid)) != os.getpid()
    if os.name == "posix":
        assert finish(pool, call(os.nice, 0)) == min(os.nice(0) + 10, 19)


def test_an_error_in_a_worker_reaches_the_page(pool):
    with pytest.raises(pbf.ProblemError, match="no built-in problem"):
        finish(pool, call(pbf.load, "nonsense"))


def test_two_visitors_share_one_job(pool):
    task = call(time.sleep, 0.2)
    with pool.watch("same", task) as one, pool.watch("same", task) as other:
        assert one is other
        assert one.done.wait(100)


def test_an_abandoned_solve_stops_and_its_worker_lives_on(pool, problem, monkeypatch):
    monkeypatch.setattr(pooling, "GRACE", 0)
    monkeypatch.setattr(pooling, "PATIENCE", 100)
    worker = finish(pool, call(os.getpid))
    heavy = Task(pbf.solve, (problem,), OPTIONS | {"elements": 5000}, True, 100)
    with pool.watch("heavy", heavy) as job:
        while "iteration" not in job.progress and not job.done.wait(0.005):
            pass
    assert job.done.wait(100)
    with pytest.raises(WorkerError, match="abandoned"):
        job.result()
    assert finish(pool, call(os.getpid)) == worker


def test_a_job_that_hangs_or_crashes_is_reported_and_the_pool_recovers(pool):
    with pytest.raises(WorkerError, match="stopped after"):
        finish(pool, call(time.sleep, 1000, limit=0.1))
    with pytest.raises(WorkerError, match="unexpectedly"):
        finish(pool, call(os._exit, 1))
    assert finish(pool, call(abs, -2)) == 2
