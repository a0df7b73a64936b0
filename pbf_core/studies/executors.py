"""Where the points of a sweep are solved."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from multiprocessing import resource_tracker
from typing import Any

from pbf_core.problem import ProblemError

_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_IDLE_SECONDS = 20  # after which a worker leaves; on Windows, also one whose parent was killed


@contextmanager
def local_processes(workers: int | None = None, at_most: int = 1000) -> Iterator[Executor]:
    """Fresh processes, one for each core by default, which end with the block.

    Unlike the standard library's, loky's workers do not run the main script again, and can be sent
    functions that were defined in a notebook.
    """
    import loky

    count = max(1, min(workers or loky.cpu_count(), at_most))
    pool = loky.ProcessPoolExecutor(
        count, timeout=_IDLE_SECONDS, env=_ONE_THREAD, initializer=_serve, initargs=(os.getpid(),)
    )
    try:
        yield _Uncancelled(pool)
    finally:
        pool.shutdown(kill_workers=True)


class _Uncancelled(Executor):
    """Killing loky's workers fails with a traceback if one of its futures was cancelled."""

    def __init__(self, pool: Executor) -> None:
        self._pool = pool

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future:
        with _ctrl_c_held_back():
            future: Any = self._pool.submit(function, *arguments, **keywords)
        future.cancel = lambda: False
        return future


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A worker that starts meanwhile inherits this, and so shows no traceback while it loads."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # starting it later would let the signal through again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(parent: int) -> None:
    """A worker leaves Ctrl+C to its parent, and does not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_cluster(address: str, workers: int | None = None) -> Iterator[Executor]:
    """The scheduler at this address, or for "local" a new cluster on this machine alone."""
    try:
        from distributed import Client
    except ImportError:
        raise ProblemError(
            'Dask is not installed. In a clone, run: pip install ".[dask]"'
        ) from None
    local = {"n_workers": workers, "threads_per_worker": 1, "host": "127.0.0.1"}
    # The scheduler serves HTTP even without a dashboard, so that too stays on this machine.
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    # So do the workers, and in Dask 2024.8 on every interface unless they are given an address.
    local["worker_dashboard_address"] = "127.0.0.1:0"
    try:
        client = (
            Client(**local, dashboard_address=None, scheduler_kwargs=quiet, set_as_default=False)
            if address == "local"
            else Client(address, set_as_default=False)
        )
    except (OSError, ValueError) as error:
        raise ProblemError(f"No Dask scheduler answers at {address!r}: {error}") from None
    with client:
        yield as_executor(client)


def as_executor(given: Any) -> Executor:
    """A Dask client is not an executor itself, but has one."""
    executor = given.get_executor(pure=False) if hasattr(given, "get_executor") else given
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise ProblemError(
            f"executor must be a concurrent.futures executor or a Dask client, not {given!r}."
        )
    return executor
