"""What every linear solver is told, and what it can do."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from pbf_core.arrays import Floats, Ints

Solve = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Entries:
    """Where a symmetric matrix can be non-zero.

    Each off-diagonal pair is listed once, either way round, and repeated entries add up. The
    unknowns are numbered so that, without those in `border`, the matrix is as narrow as it gets.
    """

    size: int
    rows: Ints
    columns: Ints
    border: Ints

    @cached_property
    def order(self) -> Ints | None:
        """The unknowns with the border last; None if that is how they are numbered."""
        if not len(self.border) or self.border.min() == self.size - len(self.border):
            return None
        return np.concatenate([np.delete(np.arange(self.size), self.border), self.border])

    @cached_property
    def position(self) -> Ints:
        """The place of each unknown in that order."""
        return np.arange(self.size) if self.order is None else self.order.argsort()

    @cached_property
    def lower_triangle(self) -> tuple[Ints, Ints]:
        """The row and the column of each entry in that order, the row never the smaller."""
        rows, columns = self.rows, self.columns
        if self.order is not None:
            rows, columns = self.position[rows], self.position[columns]
        return np.maximum(rows, columns), np.minimum(rows, columns)

    @cached_property
    def bandwidth(self) -> int:
        rows, columns = self.lower_triangle
        gaps = rows - columns
        if len(self.border):
            gaps *= rows < self.size - len(self.border)
        return int(gaps.max(initial=0))


class LinearSolver(Protocol):
    def assemble(self, values: Floats) -> Any:
        """The matrix with one value for each entry, stored as this solver likes it."""

    def diagonal(self, matrix: Any) -> Floats: ...

    def factorise(self, matrix: Any, shift: Floats | None, keep: bool = True) -> Solve | None:
        """A solver for matrix + diag(shift), or None. It may overwrite `matrix` unless `keep`."""
