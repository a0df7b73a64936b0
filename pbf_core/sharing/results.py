"""Saved results, which reopen without solving. docs/saved-files.md describes the formats."""

import os
from collections.abc import Callable, Sequence
from typing import Any

from pbf_core.problem import Problem, ProblemError
from pbf_core.solution import Solution
from pbf_core.storage import envelope, files, tables
from pbf_core.storage.fields import Field
from pbf_core.storage.stored_problem import read_problem, store_problem
from pbf_core.storage.stored_solution import read_solution, store_solution
from pbf_core.studies.plan import Plan
from pbf_core.studies.result import Sweep
from pbf_core.studies.stored_sweep import encode_point, read_plan, read_points, sweep_bytes

Result = Solution | Sequence[Solution] | Sweep

_USAGE = "save takes a Solution, a list of solutions or a Sweep, then the path."


def save(result: Result, path: files.PathLike) -> None:
    """Write a solution, a list of solutions or a sweep, with the problem, as one JSON file.

    A name that ends in .csv gets a table instead, which `open_result` cannot reopen.
    """
    if isinstance(result, str | os.PathLike):
        raise ProblemError(_USAGE)
    files.check_result_name(path)
    if not _names_a_table(path):
        files.write_atomically(path, to_bytes(result))
    elif isinstance(result, Sweep):
        result.to_csv(path)
    else:
        tables.write_csv(path, tables.solutions_csv(_solutions(result)))


def open_result(path: files.PathLike, problem: Problem | None = None) -> Any:
    """What was saved: a `Solution`, a list of them, or a `Sweep`. Nothing is solved.

    `problem` is needed only for one made of Python functions, which a file cannot hold.
    """
    data = files.read(path)
    if _names_a_table(path) and not data.lstrip().startswith(b"{"):  # 0.1.0 wrote JSON there
        raise ProblemError(
            f"{str(path)!r} is a table, which holds too little to reopen. To reopen a result, save "
            "it under a name that ends in .json."
        )
    return from_bytes(data, problem)


def to_bytes(result: Result) -> bytes:
    if isinstance(result, Sweep):
        return sweep_bytes(result.plan, map(encode_point, result))
    stored = [
        {"problem": store_problem(each.problem)} | store_solution(each)
        for each in _solutions(result)
    ]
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


def _solutions(result: object) -> list[Solution]:
    given = list(result) if isinstance(result, list | tuple) else [result]
    solutions = [each for each in given if isinstance(each, Solution)]
    if not solutions or len(solutions) < len(given):
        raise ProblemError(_USAGE)
    return solutions


def _names_a_table(path: files.PathLike) -> bool:
    return files.as_path(path).suffix.lower() == ".csv"
