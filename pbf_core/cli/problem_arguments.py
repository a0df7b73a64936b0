"""The arguments that `pbf solve` and `pbf sweep` share: a problem, and how to solve it."""

import argparse
import math
from typing import Any

import pbf_core as pbf

_OPTIONS: dict[str, tuple[type, str]] = {
    "degree": (int, "of the polynomials on each element"),
    "elements": (int, "of a uniform mesh; without it, the solver chooses and refines the mesh"),
    "omega": (float, "the penalty parameter of PBF"),
    "tau": (float, "the barrier parameter"),
    "tolerance": (float, "that the refinement aims at"),
    "max_iterations": (int, "of the optimiser"),
    "time_limit": (float, "in seconds"),
}


def add_problem_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="NAME_OR_FILE", help="`pbf list` shows the names")
    parser.add_argument("--method", choices=list(pbf.METHODS), default="pbf")
    for name, (kind, about) in _OPTIONS.items():
        metavar = "N" if kind is int else "X"
        parser.add_argument("--" + name.replace("_", "-"), type=kind, metavar=metavar, help=about)
    parser.add_argument(
        "--strict-bounds", action="store_true", help="make simple bounds hold at every instant"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=_assignment,
        metavar="NAME=VALUE",
        help="change a constant of the problem; may be repeated",
    )


def problem_and_options(arguments: argparse.Namespace) -> tuple[pbf.Problem, dict[str, Any]]:
    problem = pbf.load(arguments.problem)
    if arguments.set:
        problem = problem.with_constants(**dict(arguments.set))
    names = ("method", "strict_bounds", *_OPTIONS)
    options = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    return problem, options


def _assignment(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        if name.strip() and math.isfinite(number := float(value)):
            return name.strip(), number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected NAME=NUMBER, such as eta=2.5, not {text!r}")
