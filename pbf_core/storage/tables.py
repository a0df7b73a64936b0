"""CSV that a spreadsheet opens as data: text never becomes a formula, and numbers stay numbers."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from pbf_core.arrays import Floats
from pbf_core.problem import ProblemError
from pbf_core.solution import Solution
from pbf_core.storage import files

Runs = Sequence[tuple[Mapping[str, object], Solution]]

_ROWS = 400  # for each solution, at least
# Where the list separator is a semicolon, a spreadsheet also starts a cell after one.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])")


def csv_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return stream.getvalue()


def csv_bytes(text: str) -> bytes:
    """Excel reads UTF-8 only after a byte-order mark, which plain ASCII can do without."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def write_csv(path: files.PathLike, text: str) -> None:
    files.write_atomically(path, csv_bytes(text))


def trajectories_csv(runs: Runs) -> str:
    return csv_text(*trajectory_rows(runs))


def trajectory_rows(
    runs: Runs, at: ArrayLike | None = None
) -> tuple[list[str], list[list[object]]]:
    """The heads, and a row for each run and time. A run's labels, such as its method, come first.

    Unless the times are given, an inner node has a row from each side, so that a plot shows jumps.
    """
    labels = list(dict.fromkeys(name for given, _ in runs for name in given))
    names = list(dict.fromkeys(name for _, each in runs for name in each.trajectory.names))
    rows: list[list[object]] = []
    for given, solution in runs:
        trajectory = solution.trajectory
        each = max(math.ceil(_ROWS / solution.elements), trajectory.degree + 2)
        with np.errstate(all="ignore"):
            times = trajectory.sample_times(each) if at is None else _checked(at, solution)
            values = dict(zip(trajectory.names, trajectory.values(times).tolist(), strict=True))
        first = [given.get(label) for label in labels] + [solution.status]
        columns = [values.get(name, [None] * len(times)) for name in names]
        rows += [[*first, *row] for row in zip(times.tolist(), *columns, strict=True)]
    heads = [f"run.{head}" if head in ("t", *names) else head for head in (*labels, "status")]
    return [*heads, "t", *names], rows


def _checked(given: ArrayLike, solution: Solution) -> Floats:
    try:
        times = np.asarray(given, dtype=float).ravel()
    except (TypeError, ValueError):
        raise ProblemError("times must be numbers, such as [0, 0.5, 1].") from None
    start, end = solution.horizon
    if not (np.abs(times - np.clip(times, start, end)) <= 1e-6 * (end - start)).all():
        raise ProblemError(f"times must lie in the horizon, from {start:.8g} to {end:.8g}.")
    return times


def solutions_csv(solutions: Sequence[Solution]) -> str:
    return trajectories_csv([({"method": solution.method}, solution) for solution in solutions])


def _cell(value: object) -> str:
    """A number that is missing or not finite is an empty cell: "-inf" would be a formula."""
    if isinstance(value, bool):
        return str(value).lower()
    if value is None or isinstance(value, float | Real):
        return str(value) if value is not None and math.isfinite(value) else ""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value))
    return _FORMULA.sub(r"\1'", text)
