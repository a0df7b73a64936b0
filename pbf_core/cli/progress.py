"""One line on the terminal that tells how a long solve is going."""

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pbf_core.solution.records import Iteration

QUIET_SECONDS = 1.0  # a solve that is over by then shows nothing
_REDRAW_SECONDS = 0.2


@contextmanager
def progress_line() -> Iterator[Callable[[Iteration], None] | None]:
    """Gives the solve's callback, or None off a terminal. The line is erased at the end.

    A thread draws it, so that the clock also runs during a long set-up or a long iteration.
    """
    if not sys.stderr.isatty():
        yield None
        return
    started, is_over, state = time.monotonic(), threading.Event(), "setting up"

    def note(iteration: Iteration) -> None:
        nonlocal state
        state = (
            f"iteration {iteration.number}, {iteration.elements} elements, "
            f"objective {iteration.objective:.7g}"
        )

    def draw() -> None:
        wait, width = QUIET_SECONDS, 0
        while not is_over.wait(wait):
            wait, width = _REDRAW_SECONDS, shutil.get_terminal_size().columns - 1
            line = f"{time.monotonic() - started:.0f} s: {state}. Ctrl+C stops."
            print("\r" + line[: width - 2].ljust(width - 2), end="", file=sys.stderr, flush=True)
        if width:  # the two spare columns are for the ^C that a terminal echoes
            print("\r" + " " * width, end="\r", file=sys.stderr, flush=True)

    drawer = threading.Thread(target=draw, daemon=True)
    drawer.start()
    try:
        yield note
    finally:
        is_over.set()
        drawer.join()
