"""Runs the points of a plan on an executor, each as soon as its predecessor is finished."""

import heapq
import queue
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import Future

from pbf_core.solution import Solution
from pbf_core.studies.plan import Case, Plan
from pbf_core.studies.point import Point

Submit = Callable[[Case, Solution | None], Future[Point]]

_TICK = 0.1  # seconds


def run(
    plan: Plan, finished: Mapping[int, Point], submit: Submit, window: int = 1000
) -> Generator[Point | None, None, None]:
    """Yield each missing point as it finishes, and None now and then while waiting.

    At most `window` points are submitted at a time. Closing the generator cancels the rest.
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
    running: set[Future[Point]] = set()
    done: queue.SimpleQueue[Future[Point]] = queue.SimpleQueue()
    try:
        while ready or running:
            while ready and len(running) < window:
                index = heapq.heappop(ready)
                future = submit(plan.case(index), _start(plan, index, points))
                running.add(future)
                future.add_done_callback(done.put)
            try:
                future = done.get(timeout=_TICK)
            except queue.Empty:
                yield None
                continue
            running.remove(future)
            point = future.result()
            points[point.index] = point
            if point.index in waiting:
                heapq.heappush(ready, waiting.pop(point.index))
            yield point
    finally:
        for future in running:
            future.cancel()


def _start(plan: Plan, index: int, points: Mapping[int, Point]) -> Solution | None:
    """Only a solved point is handed on: ringing or locking would infect its neighbour."""
    before = plan.predecessor(index)
    if before is None or points[before].status != "solved":
        return None
    return points[before].solution
