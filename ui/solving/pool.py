"""A bounded pool of worker processes whose jobs can be shared, watched and abandoned.

`concurrent.futures` cannot stop a running job, and `multiprocessing` would start its children by
running the current page again, since Streamlit makes each page `__main__`.
"""

import os
import queue
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ui.solving import crowd
from ui.solving.child import WorkerError, WorkerProcess

GRACE = 0.5  # seconds that a job outlives its last watcher, for the next run of the same page
PATIENCE = 2.0  # seconds that a job has to stop by itself before its process is ended
_TICK = 0.05
_SPARE_CORES = max((os.cpu_count() or 1) - 1, 1)  # one is the server's


@dataclass(frozen=True)
class Task:
    """A call of an importable function. If it `reports`, it is given the solver's `callback`."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]
    reports: bool
    time_limit: float


@dataclass(eq=False)
class Job:
    task: Task
    progress: str = "waiting for a free worker"
    done: threading.Event = field(default_factory=threading.Event)
    value: Any = None
    error: Exception | None = None
    watchers: int = 0
    left_at: float = 0.0

    def result(self) -> Any:
        if self.error:
            raise self.error
        return self.value


class Pool:
    def __init__(self, size: int) -> None:
        self._size = size
        self._places = threading.Semaphore(size)
        self._lock = threading.Lock()
        self._idle: list[WorkerProcess] = []
        self._jobs: dict[Hashable, Job] = {}
        self._warm = False

    def warm_up(self, count: int) -> None:
        """Start the first processes ahead of need, since each takes a second to load."""
        with self._lock:
            if not self._warm:
                self._warm = True
                self._idle += [WorkerProcess() for _ in range(count)]

    def is_prompt(self) -> bool:
        """Whether a quick job would end quickly: a worker is idle, and so is a core."""
        with self._lock:
            return bool(self._idle) and len(self._jobs) < min(self._size, _SPARE_CORES)

    def is_running(self, key: Hashable) -> bool:
        return key in self._jobs

    @contextmanager
    def watch(self, key: Hashable, task: Task) -> Iterator[Job]:
        """Start a job, or join the one with this key. It is stopped once nobody watches it."""
        with self._lock:
            if key not in self._jobs:
                self._jobs[key] = Job(task)
                threading.Thread(target=self._run, args=(key, self._jobs[key]), daemon=True).start()
            job = self._jobs[key]
            job.watchers += 1
        try:
            yield job
        finally:
            with self._lock:
                job.watchers -= 1
                job.left_at = time.monotonic()

    def close(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().end()

    def _drop_if_abandoned(self, key: Hashable, job: Job) -> bool:
        with self._lock:
            abandoned = not job.watchers and time.monotonic() - job.left_at > GRACE
            if abandoned and self._jobs.get(key) is job:
                del self._jobs[key]
            return abandoned

    def _run(self, key: Hashable, job: Job) -> None:
        try:
            while not self._places.acquire(timeout=_TICK):
                if self._drop_if_abandoned(key, job):
                    return
            try:
                job.value = self._run_in_process(key, job)
            finally:
                self._places.release()
        except Exception as error:
            job.error = error
        finally:
            with self._lock:
                if self._jobs.get(key) is job:
                    del self._jobs[key]
            job.done.set()

    def _run_in_process(self, key: Hashable, job: Job) -> Any:
        with self._lock:
            self._idle = [process for process in self._idle if process.child.poll() is None]
            process = self._idle.pop() if self._idle else WorkerProcess()
        try:
            return self._follow(key, job, process)
        finally:
            with self._lock:
                self._idle.append(process)

    def _follow(self, key: Hashable, job: Job, process: WorkerProcess) -> Any:
        task = job.task
        job.progress = "starting"
        process.send((task.function, task.arguments, task.keywords, task.reports))
        deadline, stopping = time.monotonic() + task.time_limit, False
        while time.monotonic() < deadline:
            process.leave_a_core(crowd.is_crowded())
            if not stopping and self._drop_if_abandoned(key, job):
                process.send(None)
                deadline, stopping = time.monotonic() + PATIENCE, True
            try:
                kind, content = process.answers.get(timeout=_TICK)
            except queue.Empty:
                continue
            if kind == "progress":
                job.progress = content
            elif kind == "error":
                raise content
            elif stopping:
                raise WorkerError("The computation was abandoned.")
            else:
                return content
        process.end()
        raise WorkerError(f"The computation was stopped after {task.time_limit:g} seconds.")
