"""Solve a problem over a grid of one or two settings."""

import argparse
import json
import sys
import warnings
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import pbf_core as pbf
from pbf_core.cli.dispatch import BAD_INPUT, deliver
from pbf_core.cli.problem_arguments import add_problem_arguments, problem_and_options
from pbf_core.storage import files
from pbf_core.storage.strict_json import json_ready
from pbf_core.studies.executors import dask_cluster, local_processes
from pbf_core.studies.point import Point
from pbf_core.studies.sweeping import UnsavedWarning

_DIED = "pbf sweep: a worker died, perhaps for lack of memory."
_EXAMPLES = """\
An axis is a constant of the problem, degree, elements, omega, tau or method:
  eta=0.5,1,2              a list
  eta=0..2:5               5 values, evenly spaced
  elements=10..160:5:log   5 values, each the same multiple of the last
  degree=1..6              every whole number
  omega=1e-10..1e-2        every power of ten
  method=all               or method=pbf,lgr
Write c.omega for a constant that has an option's name, and solver.omega for the option.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog, parser.formatter_class = _EXAMPLES, argparse.RawDescriptionHelpFormatter
    add_problem_arguments(parser)
    parser.add_argument("axes", nargs="+", type=_axis, metavar="AXIS=VALUES", help="one or two")
    parser.add_argument("--output", metavar="FILE.json", help="save here, and resume from here")
    parser.add_argument("--csv", metavar="FILE.csv", help="write the table here")
    parser.add_argument("--json", action="store_true", help="print the table as a JSON array")
    parser.add_argument("--cold", action="store_true", help="start every point from the guess")
    parser.add_argument("--workers", type=_count, metavar="N", help="default: one for each core")
    parser.add_argument("--dask", metavar="ADDRESS", help="a Dask scheduler, or `local`")
    parser.add_argument("--quiet", action="store_true", help="show no progress")


def run(arguments: argparse.Namespace) -> int:
    problem, options = problem_and_options(arguments)
    axes = dict(arguments.axes)
    if len(axes) < len(arguments.axes):
        raise pbf.ProblemError("The same axis is given twice. Put its values in one list.")
    files.check_outputs(arguments.problem, arguments.output, arguments.csv)
    options |= {"warm_start": not arguments.cold, "progress": None if arguments.quiet else _report}
    try:
        with (
            _executor(arguments) as executor,
            warnings.catch_warnings(record=True, action="always") as caught,
        ):
            result = pbf.sweep(problem, axes, executor, arguments.output, **options)
    except (KeyboardInterrupt, BrokenExecutor) as error:
        if arguments.output:
            print("The finished points are saved. Run this again to resume.", file=sys.stderr)
        if isinstance(error, KeyboardInterrupt):
            raise
        print(_DIED, file=sys.stderr)
        return 1
    report = json.dumps(json_ready(result.table())) if arguments.json else str(result)
    are_written = deliver("sweep", report, (arguments.csv, result.to_csv))
    for warning in caught:
        if warning.category is UnsavedWarning:
            print(f"pbf sweep: {warning.message}", file=sys.stderr)
            are_written = False
    if not result.complete:
        if not any("worker died" in str(warning.message) for warning in caught):
            raise KeyboardInterrupt
        print(_DIED, file=sys.stderr)
    if not are_written:
        return BAD_INPUT
    return 0 if result.complete and all(point.status == "solved" for point in result) else 1


def _executor(arguments: argparse.Namespace) -> AbstractContextManager[Any]:
    if arguments.dask:
        return dask_cluster(arguments.dask, arguments.workers)
    return local_processes(arguments.workers) if arguments.workers else nullcontext()


def _report(point: Point, finished: int, total: int) -> None:
    reason = "" if point.converged else f". {''.join(filter(str.isprintable, point.message))}"
    print(f"[{finished}/{total}] {point.label}: {point.status}{reason}", file=sys.stderr)


def _axis(text: str) -> tuple[str, str]:
    name, equals, values = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(
            f"expected AXIS=VALUES without spaces, such as eta=0.5,1,2, not {text!r}"
        )
    return name, values


def _count(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 1000):
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 to 1000, not {text!r}")
    return int(text)
