"""Solving what the next move of a slider will need, while the server has nothing else to do."""

import threading
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import pbf_core as pbf
from ui import address
from ui.solving import crowd, solves
from ui.solving.child import WorkerError

_wanted: deque[tuple[pbf.Problem, Mapping[str, Any]]] = deque(maxlen=40)  # the latest first
_working = threading.Lock()


def neighbours(*sliders: tuple[float, Sequence[float]]) -> list[tuple[Any, ...]]:
    """The settings that are one stop away on one slider. Each slider is (value, stops)."""
    here = [value for value, _ in sliders]
    found = []
    for place, (value, stops) in enumerate(sliders):
        above = min((stop for stop in stops if stop > value), default=None)
        below = max((stop for stop in stops if stop < value), default=None)
        steps = [stop for stop in (above, below) if stop is not None]
        found += [(*here[:place], stop, *here[place + 1 :]) for stop in steps]
    return found


def prepare(cases: Sequence[tuple[pbf.Problem, Mapping[str, Any]]]) -> None:
    """Return at once, and have one worker put these solves in the cache unless it is needed."""
    if address.is_dragging():
        _wanted.clear()  # the browser needs the other core, and the hand skips stops
        return
    _wanted.extendleft(reversed(cases))
    if cases and _working.acquire(blocking=False):
        threading.Thread(target=_work, daemon=True).start()


def _work() -> None:
    try:
        while _wanted and solves.pool.is_prompt() and not crowd.is_crowded():
            # A page that asks for a bad case will report it, and a drag may empty the queue.
            with suppress(pbf.ProblemError, WorkerError, IndexError):
                _solve(solves.Request.of(*_wanted.popleft()))
    finally:
        _working.release()


def _solve(request: solves.Request) -> None:
    if solves.solutions.get(request.key) is None:
        with solves.pool.watch(request.key, request.task) as job:
            job.done.wait()
        if (solution := job.result()).status != "time_limit":
            solves.share(request, solution)
