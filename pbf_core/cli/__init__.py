"""The `pbf` command.

Each of `COMMANDS` is a module here whose docstring is its help, with `add_arguments(parser)` and
`run(arguments)`, which returns the exit status. Bad input raises `ProblemError`.

This file imports next to nothing at its top: until `main` runs, Ctrl+C shows a traceback.
"""

import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

# Each command, and its module.
COMMANDS = {
    "app": "app",
    "list": "listing",
    "solve": "solve",
    "sweep": "sweep",
    "reproduce": "reproduce",
    "handouts": "handouts",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    with _leaving_at_once_on_ctrl_c():
        from pbf_core.cli import console, dispatch

        console.spell_what_cannot_be_encoded()
        parser = dispatch.parser_for(words, COMMANDS)
    return dispatch.run(parser, words)


@contextmanager
def _leaving_at_once_on_ctrl_c() -> Iterator[None]:
    """An import can swallow a KeyboardInterrupt, or turn it into an ImportError."""

    def leave(number: int, _: object) -> None:
        os.write(2, b"pbf: interrupted.\n")
        os._exit(128 + number)

    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    try:
        if is_ours:
            signal.signal(signal.SIGINT, leave)
    except ValueError:  # not the main thread
        is_ours = False
    try:
        yield
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
