"""A process that computes for the server at low priority. It imports no Streamlit.

Messages are pickles between the server and its own child, over the child's standard streams. The
server sends a task, (function, arguments, keywords, reports), or None to stop the current one. The
worker answers with any number of ("progress", text) and then one ("result", value) or
("error", exception).
"""

import os
import pickle
import queue
import signal
import sys
import threading
import time
from typing import IO, Any

REPORT_EVERY = 0.1  # seconds


def describe(iteration: Any) -> str:
    return f"iteration {iteration.number} on {iteration.elements} elements"


def send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def _listen(tasks: queue.SimpleQueue[tuple[Any, threading.Event]]) -> None:
    stop = threading.Event()
    try:
        while True:
            if (task := pickle.load(sys.stdin.buffer)) is None:
                stop.set()
            else:
                stop = threading.Event()
                tasks.put((task, stop))
    finally:
        os._exit(0)  # the server has gone


def _perform(task: Any, stop: threading.Event, answers: IO[bytes]) -> None:
    function, arguments, keywords, reports = task
    reported = 0.0

    def report(iteration: Any) -> bool:
        nonlocal reported
        if time.monotonic() - reported > REPORT_EVERY:
            reported = time.monotonic()
            send(answers, ("progress", describe(iteration)))
        return stop.is_set()

    try:
        extra = {"callback": report} if reports else {}
        send(answers, ("result", function(*arguments, **keywords, **extra)))
    except Exception as error:
        send(answers, ("error", error))


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server
    if sys.platform != "win32":
        os.nice(10)
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    import pbf_core.studies.point  # noqa: F401  (loaded now, while nobody waits)

    tasks: queue.SimpleQueue[tuple[Any, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(tasks,), daemon=True).start()
    while True:
        _perform(*tasks.get(), answers)


if __name__ == "__main__":
    main()
