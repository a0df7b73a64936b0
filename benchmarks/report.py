"""What the solver's benchmarks share."""

from collections.abc import Iterable

import pbf_core as pbf
from pbf_core import catalog


def names_in(group: str) -> list[str]:
    """The paper's own eleven, without the further orders of its first problem; or the outside."""
    names = (name for name in catalog.names() if catalog.entry(name).group == group)
    return [name for name in names if not name.startswith("singular_quadratic_m")]


def relative_error(objective: float, problem: pbf.Problem) -> float:
    """Absolute where the reference is zero."""
    assert problem.reference is not None
    return abs(objective - problem.reference.objective) / (abs(problem.reference.objective) or 1)


def print_header(*titles: str) -> None:
    print_row(titles)
    print_row("---" for _ in titles)


def print_row(cells: Iterable[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
