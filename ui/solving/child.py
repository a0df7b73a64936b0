"""The server's handle on one worker process."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import pbf_core
from ui.solving import worker


class WorkerError(RuntimeError):
    """A job was ended from outside, so it has no result."""


class WorkerProcess:
    def __init__(self) -> None:
        roots = [Path(__file__).parents[2], Path(pbf_core.__file__).parents[1]]
        threads = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
        environment = os.environ | dict.fromkeys(threads, "1")
        environment["PYTHONPATH"] = os.pathsep.join([*map(str, roots), *filter(None, sys.path)])
        self.child = subprocess.Popen(
            [sys.executable, "-P", worker.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
        )
        self.answers: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.child.stdout
        with suppress(Exception), self.child.stdout:
            while True:
                self.answers.put(pickle.load(self.child.stdout))
        self.end()
        lost = WorkerError("The computation ended unexpectedly, perhaps for lack of memory.")
        self.answers.put(("error", lost))

    def send(self, message: object) -> None:
        assert self.child.stdin
        with suppress(OSError):  # `_listen` reports a process that has died
            worker.send(self.child.stdin, message)

    def leave_a_core(self, leave: bool) -> None:
        """Keep off one core, or use all again. Only Linux can.

        A low priority is not enough: the server's threads hand Python's lock to each other all the
        time, and each hand-over that finds no idle core has to wait.
        """
        if sys.platform == "linux":
            cores = sorted(os.sched_getaffinity(0))
            with suppress(OSError):
                os.sched_setaffinity(self.child.pid, cores[leave:] or cores)

    def end(self) -> None:
        self.child.kill()
        self.child.wait()
