"""Solve a built-in problem or a problem file."""

import argparse
import json
import math
from typing import Any

import pbf_core as pbf
from pbf_core.analysis.errors import signed_gap
from pbf_core.sharing import files, tables

_OPTIONS: dict[str, tuple[type, str]] = {
    "degree": (int, "of the polynomials on each element"),
    "elements": (int, "of a uniform mesh; without it, the solver chooses and refines the mesh"),
    "omega": (float, "the penalty parameter of PBF"),
    "tau": (float, "the barrier parameter"),
    "tolerance": (float, "that the refinement aims at"),
    "max_iterations": (int, "of the optimiser"),
    "time_limit": (float, "in seconds"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--output", metavar="FILE.json", help="save the result, to reopen later")
    parser.add_argument("--csv", metavar="FILE.csv", help="write the trajectory here")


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
        type=assignment,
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


def run(arguments: argparse.Namespace) -> int:
    problem, options = problem_and_options(arguments)
    files.check_outputs(arguments.problem, arguments.output, arguments.csv)
    solution = pbf.solve(problem, **options)
    if arguments.output:
        pbf.save(solution, arguments.output)
    if arguments.csv:
        files.write_atomically(arguments.csv, tables.csv_bytes(tables.solutions_csv([solution])))
    print(json.dumps(finite(_fields(solution))) if arguments.json else _report(solution))
    return 0 if solution.status == "solved" else 1


def assignment(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        if name.strip() and math.isfinite(number := float(value)):
            return name.strip(), number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected NAME=NUMBER, such as eta=2.5, not {text!r}")


def _fields(solution: pbf.Solution) -> dict[str, Any]:
    names = (
        "status", "message", "objective", "residual", "iterations", "bound_violation",
        "parameters", "method", "degree", "elements", "omega", "tau", "unknowns", "seconds",
    )  # fmt: skip
    return {name: getattr(solution, name) for name in names} | {"gap": signed_gap(solution)}


def finite(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    if isinstance(value, dict):
        return {name: finite(item) for name, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _report(solution: pbf.Solution) -> str:
    gap = signed_gap(solution)
    penalty = f"ω = {solution.omega:.2g}, " if solution.method == "pbf" else ""
    mesh = f"{solution.elements} elements of degree {solution.degree}"
    rows = [
        ("problem", solution.problem.title),
        ("method", f"{solution.method}, {mesh}, {penalty}τ = {solution.tau:.2g}"),
        ("status", solution.status),
        ("objective", f"{solution.objective:.10g}"),
        *([("signed gap", f"{gap:+.2g}")] if gap is not None else []),
        ("residual", f"{solution.residual:.2g}"),
        ("bound violation", f"{solution.bound_violation:.2g}"),
        *((f"parameter {name}", f"{value:.10g}") for name, value in solution.parameters.items()),
        ("iterations", f"{solution.iterations} in {solution.seconds:.3g} s"),
    ]
    width = max(len(name) for name, _ in rows)
    # A title from someone else's file must not be able to steer the terminal.
    lines = [f"{name:<{width}}  {''.join(filter(str.isprintable, cell))}" for name, cell in rows]
    return "\n".join([*lines, "", solution.message])
