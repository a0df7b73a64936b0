"""Solve a built-in problem or a problem file."""

import argparse
import json
from typing import Any

import pbf_core as pbf
from pbf_core import scene
from pbf_core.analysis.errors import signed_gap
from pbf_core.cli.dispatch import BAD_INPUT, INTERRUPTED, deliver
from pbf_core.cli.problem_arguments import add_problem_arguments, problem_and_options
from pbf_core.cli.progress import progress_line
from pbf_core.sharing import notebook
from pbf_core.solving import solve
from pbf_core.storage import files
from pbf_core.storage.strict_json import json_ready
from pbf_core.studies.endings import is_interrupted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--output", metavar="FILE.json", help="save the result, to reopen later")
    parser.add_argument("--csv", metavar="FILE.csv", help="write the trajectory here")
    parser.add_argument("--plot", metavar="FILE.png", help="draw the solution here; or .svg")
    parser.add_argument(
        "--animation", metavar="FILE.gif", help="write the scene here; .svg or .png for a still"
    )


def run(arguments: argparse.Namespace) -> int:
    problem, options = problem_and_options(arguments)
    outputs = arguments.output, arguments.csv, arguments.plot, arguments.animation
    files.check_outputs(arguments.problem, *outputs)
    if arguments.plot:
        notebook.check_picture(arguments.plot)
    if arguments.animation:
        scene.check_output(problem, arguments.animation)
    if arguments.output:
        files.check_result_name(arguments.output)
    with progress_line() as callback:
        solution = solve(problem, callback=callback, **options)
    are_written = deliver(
        "solve",
        json.dumps(json_ready(_fields(solution))) if arguments.json else _report(solution),
        (arguments.output, lambda path: pbf.save(solution, path)),
        (arguments.csv, solution.to_csv),
        (arguments.plot, lambda path: notebook.save_picture(solution, path)),
        (arguments.animation, lambda path: scene.save(solution, path)),
    )
    if is_interrupted(solution):
        return INTERRUPTED
    if not are_written:
        return BAD_INPUT
    return 0 if solution.status == "solved" else 1


def _fields(solution: pbf.Solution) -> dict[str, Any]:
    names = (
        "status", "message", "objective", "residual", "iterations", "bound_violation",
        "parameters", "method", "degree", "elements", "omega", "tau", "unknowns", "seconds",
    )  # fmt: skip
    fields = {name: getattr(solution, name) for name in names} | {"gap": signed_gap(solution)}
    if solution.fit:
        fields["standard_errors"] = solution.fit.standard_errors
    if solution.phases:
        fields["phases"] = [phase._asdict() for phase in solution.phases]
    return fields


def _report(solution: pbf.Solution) -> str:
    gap = signed_gap(solution)
    penalty = f"ω = {solution.omega:.2g}, " if solution.method == "pbf" else ""
    mesh = solution.mesh_summary
    rows = [
        ("problem", solution.problem.title),
        ("method", f"{solution.method}, {mesh}, {penalty}τ = {solution.tau:.2g}"),
        ("status", solution.status),
        ("objective", f"{solution.objective:.10g}"),
        *([("signed gap", f"{gap:+.2g}")] if gap is not None else []),
        ("residual", f"{solution.residual:.2g}"),
        ("bound violation", f"{solution.bound_violation:.2g}"),
        *((f"parameter {name}", _parameter(solution, name)) for name in solution.parameters),
        *(("phase", f"{p.name}, from {p.start:.8g} to {p.end:.8g}") for p in solution.phases),
        ("iterations", f"{solution.iterations} in {solution.seconds:.3g} s"),
    ]
    width = max(len(name) for name, _ in rows)
    # A title from someone else's file must not be able to steer the terminal.
    lines = [f"{name:<{width}}  {''.join(filter(str.isprintable, cell))}" for name, cell in rows]
    notes = [solution.fit.message] if solution.fit and solution.fit.message else []
    return "\n".join([*lines, "", solution.message, *notes])


def _parameter(solution: pbf.Solution, name: str) -> str:
    if solution.fit:
        return solution.describe_parameter(name)
    return f"{solution.parameters[name]:.10g}"
