"""What a `Solution` does for a notebook. These need the layers above it, so it loads them late."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from pbf_core import catalog
from pbf_core.analysis.sensitivity import sensitivities
from pbf_core.problem import ProblemError
from pbf_core.problem.messages import did_you_mean, listing, quote
from pbf_core.solution import Solution
from pbf_core.storage import files, tables

__all__ = ["check_picture", "plot", "save_picture", "sensitivities", "table", "to_csv"]

_PICTURES = (".png", ".svg")


def plot(solution: Solution, names: Sequence[str]) -> Any:
    from pbf_core.plotting.output import altair_chart

    return altair_chart(_figure(solution, names))


def check_picture(path: files.PathLike) -> None:
    if files.as_path(path).suffix.lower() not in _PICTURES:
        raise ProblemError(f"{files.as_path(path).name!r} must end in .png or .svg.")


def save_picture(solution: Solution, path: files.PathLike) -> None:
    from pbf_core.plotting.output import image

    check_picture(path)
    is_png = files.as_path(path).suffix.lower() == ".png"
    files.write_atomically(path, image(_figure(solution, ()), "png" if is_png else "svg"))


def table(solution: Solution, times: ArrayLike | None) -> list[dict[str, Any]]:
    heads, rows = tables.trajectory_rows([({"method": solution.method}, solution)], times)
    return [dict(zip(heads, row, strict=True)) for row in rows]


def to_csv(solution: Solution, path: files.PathLike | None, times: ArrayLike | None) -> str:
    text = tables.csv_text(
        *tables.trajectory_rows([({"method": solution.method}, solution)], times)
    )
    if path is not None:
        tables.write_csv(path, text)
    return text


def _figure(solution: Solution, names: Sequence[str]) -> Any:
    from pbf_core.plotting import families, overview

    functions = solution.trajectory.names
    for name in names:
        if not isinstance(name, str) or not families.members(name, functions):
            known = list(families.grouped(functions))
            advice = did_you_mean(str(name), known)
            raise ProblemError(
                f"{quote(str(name))} cannot be plotted.{advice} Name any of these, each as an "
                f"argument of its own: {listing(known, 30)}."
            )
    exact = catalog.exact_solution(solution.problem, solution.trajectory)
    return overview.overview(solution, names, [exact] if exact else [])
