"""Runs the points of a plan on an executor, each as soon as its predecessor is finished."""

import heapq
import queue
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import Future

from pbf_core.solution import Solution
from pbf_core.studies.endings import WORKER_DIED
from pbf_core.studies.plan import Case, Plan
from pbf_core.studies.point import Point

Submit = Callable[[Case, Solution | None], Future[Point]]

_TICK = 0.1  # seconds


def run(
    plan: Plan, finished: Mapping[int, Point], submit: Submit, window: int = 1000
) -> Generator[Point | None, None, None]:
    """Yield each missing point as it finishes, and None now and then while waiting.

    At most `window` points are submitted at a time. Closing the generator cancels the rest.

    Dask blames a worker's death on all the points that were sent to it. So a point that it gives up
    on is run again when nothing else is running, and has failed only if its worker dies then too.
    """
    points = dict(finished)
    ready: list[int] = []
    waiting: dict[int, int] = {}
    for index in range(plan.size):
        if index not in points:
            before = plan.predecessor(index)
            if before is None or before in points:
                ready.append(index)
            else:
                waiting[before] = index
    running: dict[Future[Point], int] = {}
    suspects: list[int] = []
    alone = None
    done: queue.SimpleQueue[Future[Point]] = queue.SimpleQueue()
    try:
        while ready or running or suspects:
            if not ready and not running:
                ready.append(suspects.pop(0))
            if len(ready) == 1 and not running:
                alone = ready[0]
            while ready and len(running) < window:
                index = heapq.heappop(ready)
                future = submit(plan.case(index), _start(plan, index, points))
                running[future] = index
                future.add_done_callback(done.put)
            try:
                future = done.get(timeout=_TICK)
            except queue.Empty:
                yield None
                continue
            index = running.pop(future)
            if not _lost_its_worker(future):
                point = future.result()
            elif index == alone:
                point = Point(index, plan.values(index), None, error=WORKER_DIED)
            else:
                suspects.append(index)
                continue
            points[point.index] = point
            if point.index in waiting:
                heapq.heappush(ready, waiting.pop(point.index))
            yield point
    finally:
        for future in running:
            future.cancel()


def _lost_its_worker(future: Future[Point]) -> bool:
    """By name, since Dask may not be installed."""
    return type(future.exception()).__name__ == "KilledWorker"


def _start(plan: Plan, index: int, points: Mapping[int, Point]) -> Solution | None:
    """Only a solved point is handed on: ringing or locking would infect its neighbour."""
    before = plan.predecessor(index)
    if before is None or points[before].status != "solved":
        return None
    return points[before].solution
