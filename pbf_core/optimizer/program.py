"""The kind of program that the optimiser solves.

    minimise  F(x) + Σᵢ ξᵢ² / (2ωᵢ) − τ Σⱼ wⱼ log sⱼ     where  V(x) = ξ + s

The rows of V are equations (s = 0), then inequalities, then linear bounds (ξ = 0). A row with
ωᵢ = 0 must hold exactly. F and V are expected to be scaled to about one.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from pbf_core.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Sparsity:
    """Where the derivatives of a program can be non-zero.

    Most rows come in equal blocks, each on a short run of columns and a few `border` columns:

        ■ ■ ■ · · · · ■      `columns` (blocks, width) are the columns of each block
        ■ ■ ■ · · · · ■      `block_rows` (blocks, rows) have a dense matrix for each block
        · · ■ ■ ■ · · ■      `shared_rows` (blocks, rows) all have the constant `shared_matrix`
        · · ■ ■ ■ · · ■      other rows are listed entry by entry, in `loose_rows, loose_columns`
        ■ · · · · · · ·

    The Hessian is listed entry by entry, each off-diagonal pair once; repeated entries add up.
    Without the border, no row and no Hessian entry may join columns that lie far apart.
    """

    unknowns: int
    rows: int
    border: Ints
    columns: Ints
    block_rows: Ints
    shared_rows: Ints
    shared_matrix: Floats
    loose_rows: Ints
    loose_columns: Ints
    hessian_rows: Ints
    hessian_columns: Ints

    @cached_property
    def all_columns(self) -> Ints:
        return np.concatenate([self.columns.ravel(), self.loose_columns])

    @cached_property
    def shared(self) -> slice:
        """The shared rows, which are consecutive."""
        first = self.shared_rows.item(0) if self.shared_rows.size else 0
        return slice(first, first + self.shared_rows.size)

    def rows_from(self, first: int) -> "Sparsity":
        """The rows from `first` on. They must include the shared ones, and end each block."""
        loose = self.loose_rows >= first
        return replace(
            self,
            rows=self.rows - first,
            block_rows=self.block_rows.compress(self.block_rows[0] >= first, axis=1) - first,
            shared_rows=self.shared_rows - first,
            loose_rows=self.loose_rows[loose] - first,
            loose_columns=self.loose_columns[loose],
        )


class Jacobian(NamedTuple):
    """The Jacobian of V: `blocks` has shape (blocks, rows, width), `loose` one value per entry."""

    sparsity: Sparsity
    blocks: Floats
    loose: Floats

    def times(self, vector: Floats) -> Floats:
        s = self.sparsity
        if len(self.loose):
            product = add_up(s.loose_rows, self.loose * vector[s.loose_columns], s.rows)
        else:
            product = np.zeros(s.rows)
        local = vector[s.columns]
        if s.block_rows.size:
            product[s.block_rows] = (self.blocks @ local[:, :, None])[:, :, 0]
        if s.shared_rows.size:
            local.dot(s.shared_matrix.T, out=product[s.shared].reshape(s.shared_rows.shape))
        return product

    def transposed_times(self, vector: Floats) -> Floats:
        s = self.sparsity
        local = vector[s.shared].reshape(s.shared_rows.shape).dot(s.shared_matrix)
        if s.block_rows.size:
            local += (vector[s.block_rows][:, None] @ self.blocks)[:, 0]
        terms = local.ravel()
        if len(self.loose):
            terms = np.concatenate([terms, self.loose * vector[s.loose_rows]])
        return add_up(s.all_columns, terms, s.unknowns)


def add_up(places: Ints, values: Floats, size: int) -> Floats:
    """A vector of `size` numbers, each the sum of the values that have its place."""
    sums: Any = np.bincount(places, values, size) if len(places) else np.zeros(size)
    return sums


def largest(values: Floats) -> float:
    """The largest of a vector and zero; NaN if it holds one. On short ones, `max` is slower."""
    return max(values.item(values.argmax()), 0.0) if len(values) else 0.0


class Point(Protocol):
    """A program evaluated at some x. Derivatives are computed on request, and only to be read."""

    x: Floats
    objective: float
    rows: Floats

    def is_finite(self) -> bool:
        """Whether the values and the first derivatives all are."""

    def derivatives(self) -> tuple[Floats, Jacobian]:
        """The gradient of F and the Jacobian of V."""

    def hessian(self, objective_weight: float, multipliers: Floats) -> Floats:
        """The entries of the Hessian of objective_weight·F + multipliers·V."""


class Program(Protocol):
    sparsity: Sparsity
    equations: int  # how many rows are equations
    first_bound: int  # the row at which the linear bounds begin
    penalties: Floats  # ω for each row before the bounds
    surplus: Flags  # which of those rows are more than the unknowns can be expected to meet
    give: float  # up to one: how soft the penalties on the way there may be
    barrier: float  # τ
    barrier_weights: Floats  # w for each row after the equations
    row_sizes: Floats  # what counts as large, for each row
    typical: Floats  # what counts as large, for each unknown
    metric: Floats  # a diagonal norm in which a step of typical size has length one

    def at(self, x: Floats) -> Point: ...
