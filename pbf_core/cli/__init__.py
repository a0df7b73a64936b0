"""The `pbf` command.

Each of `COMMANDS` is a module here whose docstring is its help, with `add_arguments(parser)` and
`run(arguments)`, which returns the exit status. Bad input raises `ProblemError`.
"""

import argparse
import codecs
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module, metadata

from pbf_core.problem import ProblemError

# Each command, and its module.
COMMANDS = {
    "app": "app",
    "list": "listing",
    "solve": "solve",
    "sweep": "sweep",
    "reproduce": "reproduce",
}
BAD_INPUT = 2
INTERRUPTED = 130

_IN_ASCII = {
    "ω": "omega", "τ": "tau", "ε": "epsilon", "λ": "lambda", "π": "pi", "∫": "integral ",
    "−": "-", "–": "-", "—": "-", "×": "x", "·": "*", "≤": "<=", "≥": ">=", "²": "^2", "∞": "inf",
    "‘": "'", "’": "'", "′": "'", "“": '"', "”": '"', "…": "...", "→": "->", "≈": "~",
}  # fmt: skip


def main(argv: Sequence[str] | None = None) -> int:
    _write_on_any_console()
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.command is None:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # as in `pbf list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ProblemError, OSError) as error:
        print(f"pbf {arguments.command}: {error}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print(f"pbf {arguments.command}: out of memory. Try fewer elements.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(f"pbf {arguments.command}: interrupted.", file=sys.stderr)
        return INTERRUPTED
    return status


def _parser() -> argparse.ArgumentParser:
    about = "Optimal control by the Penalty-Barrier Finite element method."
    parser = argparse.ArgumentParser(prog="pbf", description=about, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"PBF Lab {_version()}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, module_name in COMMANDS.items():
        module = import_module(f"{__name__}.{module_name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _version() -> str:
    try:
        return metadata.version("pbf-lab")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def _write_on_any_console() -> None:
    """Spell out what a console cannot encode, such as ω on Windows, instead of crashing."""

    def spell(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        characters = error.object[error.start : error.end]
        return "".join(_IN_ASCII.get(each) or ascii(each)[1:-1] for each in characters), error.end

    codecs.register_error("pbf-spell", spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="pbf-spell")
