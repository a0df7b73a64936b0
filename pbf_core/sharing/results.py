"""Saved results, which reopen without solving. docs/saved-files.md describes the formats."""

from collections.abc import Callable, Sequence
from typing import Any

from pbf_core.problem import Problem, ProblemError
from pbf_core.solution import Solution
from pbf_core.storage import envelope, files
from pbf_core.storage.fields import Field
from pbf_core.storage.stored_problem import read_problem, store_problem
from pbf_core.storage.stored_solution import read_solution, store_solution
from pbf_core.studies.plan import Plan
from pbf_core.studies.result import Sweep
from pbf_core.studies.stored_sweep import encode_point, read_plan, read_points, sweep_bytes

Result = Solution | Sequence[Solution] | Sweep


def save(result: Result, path: files.PathLike) -> None:
    """Write a solution, a list of solutions or a sweep, with the problem, as one JSON file."""
    files.write_atomically(path, to_bytes(result))


def open_result(path: files.PathLike, problem: Problem | None = None) -> Any:
    """What was saved: a `Solution`, a list of them, or a `Sweep`. Nothing is solved.

    `problem` is needed only for one made of Python functions, which a file cannot hold.
    """
    return from_bytes(files.read(path), problem)


def to_bytes(result: Result) -> bytes:
    if isinstance(result, Sweep):
        return sweep_bytes(result.plan, map(encode_point, result))
    solutions = list(result) if isinstance(result, list | tuple) else [result]
    stored = [
        {"problem": store_problem(each.problem)} | store_solution(each)
        for each in solutions
        if isinstance(each, Solution)
    ]
    if not stored or len(stored) < len(solutions):
        raise ProblemError("save takes a Solution, a list of solutions or a Sweep, then the path.")
    content = {"single": isinstance(result, Solution), "solutions": stored}
    return envelope.seal(envelope.RESULT, envelope.encode(content))


def from_bytes(
    data: bytes,
    problem: Problem | None = None,
    *,
    check_plan: Callable[[Plan], object] = lambda plan: None,
    check_solutions: Callable[[int], object] = lambda count: None,
) -> Any:
    """The two checks may refuse a sweep's plan or a count of solutions before these are read."""
    kind, value = envelope.unseal(data)
    content = Field(value)
    if kind == envelope.SWEEP:
        plan = read_plan(content["plan"], problem)
        check_plan(plan)
        return read_points(content["points"], plan)
    records = content["solutions"].each()
    if not records:
        content["solutions"].refuse("one solution or more")
    check_solutions(len(records))
    solutions = [read_solution(each, read_problem(each["problem"], problem)) for each in records]
    return solutions[0] if content["single"].flag() and len(solutions) == 1 else solutions
