"""From the words of a command line to a command, and from its errors to an exit status."""

import argparse
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module, metadata

from pbf_core.problem import ProblemError

BAD_INPUT = 2
INTERRUPTED = 130


def parser_for(words: Sequence[str], modules: Mapping[str, str]) -> argparse.ArgumentParser:
    """If the words name a command, only that one is loaded."""
    about = "Optimal control by the Penalty-Barrier Finite element method."
    parser = argparse.ArgumentParser(prog="pbf", description=about, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"PBF Lab {_version()}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name in words[:1] if words and words[0] in modules else modules:
        module = import_module(f"{__package__}.{modules[name]}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def run(parser: argparse.ArgumentParser, words: Sequence[str]) -> int:
    name = " ".join(["pbf", *words[:1]])
    try:
        arguments = parser.parse_args(words)
        if arguments.command is None:
            parser.print_help(sys.stderr)
            return BAD_INPUT
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # as in `pbf list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ProblemError, OSError) as error:
        print(f"{name}: {error}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print(f"{name}: out of memory. Try fewer elements.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(f"{name}: interrupted.", file=sys.stderr)
        return INTERRUPTED
    return status


def deliver(
    command: str, report: str, *outputs: tuple[str | None, Callable[[str], object]]
) -> bool:
    """Print the report and write each output that has a path, whichever of them fails.

    Returns whether all were written.
    """
    are_written = True
    try:
        print(report, flush=True)
    finally:
        for path, write in outputs:
            try:
                if path:
                    write(path)
            except ProblemError as error:
                print(f"pbf {command}: {error}", file=sys.stderr)
                are_written = False
    return are_written


def _version() -> str:
    try:
        return metadata.version("pbf-lab")
    except metadata.PackageNotFoundError:
        return "(not installed)"
