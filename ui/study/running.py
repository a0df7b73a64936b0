"""A visitor's sweep, which runs in the background while the page watches it."""

import threading
import time
from collections.abc import Hashable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial

import pbf_core as pbf
from pbf_core.cache import Cache
from pbf_core.studies import schedule
from pbf_core.studies.plan import Case, Plan
from pbf_core.studies.point import Point, solve_point
from ui import hosting
from ui.solving.child import WorkerError
from ui.solving.pool import Task
from ui.solving.solves import JOBS_PER_VISITOR, pool

UNWATCHED_SECONDS = 15.0  # after which the sweep of a visitor who has left is paused

# All sweeps together take turns on half of the fewest workers that the pool can have. The other
# half is then always free for other visitors' single solves.
_turns = ThreadPoolExecutor(JOBS_PER_VISITOR, thread_name_prefix="sweep")
_known: Cache[dict[int, Point]] = Cache(capacity=32 * 2**20)


class Run:
    """`note` says why an unfinished sweep waits to be continued, and is empty if it does not."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.note = ""
        self._points = dict(_known.get(self._key) or {})
        self._halt = threading.Event()
        self._halt.set()
        self._watched_at = time.monotonic()

    @property
    def _key(self) -> Hashable:
        return self.plan.problem.text, self.plan.axes, self.plan.options, self.plan.chain

    @property
    def finished(self) -> int:
        return len(self._points)

    @property
    def is_running(self) -> bool:
        return not self._halt.is_set()

    def sweep(self) -> pbf.Sweep:
        return pbf.Sweep.of(self.plan, self._points.copy())

    def start(self) -> None:
        """Begin, or go on from the finished points."""
        if not self.is_running and self.finished < self.plan.size:
            pool.warm_up(JOBS_PER_VISITOR)
            self.note, self._halt, self._watched_at = "", threading.Event(), time.monotonic()
            threading.Thread(target=self._work, args=(self._halt,), daemon=True).start()

    def stop(self, note: str = "Stopped.") -> None:
        self.note = note
        self._halt.set()

    def wait(self, seconds: float) -> None:
        """Return early if the sweep ends. Waiting also shows that somebody still watches."""
        self._watched_at = time.monotonic()
        self._halt.wait(seconds)

    def _work(self, halt: threading.Event) -> None:
        submit = partial(_turns.submit, partial(_solve, halt))
        steps = schedule.run(self.plan, self._points.copy(), submit, JOBS_PER_VISITOR)
        deadline = time.monotonic() + hosting.SWEEP_SECONDS
        try:
            with closing(steps), suppress(CancelledError):
                for point in steps:
                    if halt.is_set() or time.monotonic() > self._watched_at + UNWATCHED_SECONDS:
                        break
                    if point:
                        self._points[point.index] = point
                    if self.finished < self.plan.size and (note := self._limit(deadline)):
                        self.note = note
                        break
        except Exception as error:
            self.note = f"The sweep broke off: {error}."
        finally:
            self._share()
            halt.set()

    def _limit(self, deadline: float) -> str:
        if time.monotonic() > deadline:
            return f"Paused after the limit of {hosting.SWEEP_SECONDS / 60:g} minutes."
        if self._unknowns() > hosting.SWEEP_UNKNOWNS:
            return f"Stopped at the limit of {hosting.SWEEP_UNKNOWNS:,} unknowns in one sweep."
        return ""

    def _unknowns(self) -> int:
        return sum(point.solution.unknowns for point in self.sweep() if point.solution)

    def _share(self) -> None:
        """What ran out of time or lost its worker depends on the load, so it stays private."""
        points = self._points.copy()
        if all(point.solution and point.status != "time_limit" for point in points.values()):
            _known.put(self._key, points, 60 * self._unknowns() + 40_000 * (len(points) + 1))


def _solve(halt: threading.Event, case: Case, start: pbf.Solution | None) -> Point:
    # A warm start may be tried again from the guess, and each try has the whole time limit.
    task = Task(solve_point, (case, start), {}, True, 2 * hosting.SOLVE_SECONDS + 20)
    with pool.watch(object(), task) as job:
        while not job.done.wait(0.05):
            if halt.is_set() or not threading.main_thread().is_alive():
                raise CancelledError
    try:
        point: Point = job.result()
    except WorkerError as error:
        point = Point(case.index, case.values, None, error=str(error))
    return point
