"""Settings of the server's process that a class needs."""

import ctypes
import gc
import platform
import threading
import time

import pyarrow as pa
import scipy.linalg  # noqa: F401  (its BLAS must be loaded before it can be limited)
from threadpoolctl import threadpool_limits

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # from glibc's malloc.h
_SPARE = 4 * 2**20  # bytes
_TRIM_EVERY = 5.0  # seconds


def tune() -> None:
    # The matrices are small, and the threads of several visitors would only fight for the cores.
    threadpool_limits(1)
    # Each run of a page is a new thread. Allocators that give each thread a heap of its own keep
    # the peak of every one, so the server would grow with the number of visitors.
    pa.set_memory_pool(pa.system_memory_pool())
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(_M_ARENA_MAX, 1)
        # That comes too late if a whole class arrives at a new server, so no heap may keep much.
        libc.mallopt(_M_TRIM_THRESHOLD, _SPARE)
        libc.mallopt(_M_MMAP_THRESHOLD, _SPARE)
        threading.Thread(target=_trim, args=(libc,), daemon=True).start()
    # A finished run is cyclic garbage with all its arrays. Python collects that only once it is a
    # quarter of all objects, so those of the libraries are taken out of the count.
    gc.freeze()
    gc.collect()


def _trim(libc: ctypes.CDLL) -> None:
    """Give back what a busy moment left free in the middle of the heap."""
    while True:
        time.sleep(_TRIM_EVERY)
        libc.malloc_trim(0)
