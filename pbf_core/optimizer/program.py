"""The kind of program that the optimiser solves.

    minimise  F(x) + Σᵢ ξᵢ² / (2ωᵢ) − τ Σⱼ wⱼ log sⱼ     where  V(x) = ξ + s

The rows of V are equations (s = 0), then inequalities, then linear bounds (ξ = 0). A row with
ωᵢ = 0 must hold exactly. F and V are expected to be scaled to about one.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, isfinite
from typing import Any, NamedTuple, Protocol

import numpy as np

from pbf_core.arrays import Flags, Floats, Ints

PIECE = 50_000  # numbers


def pieces(blocks: int, rows: int, width: int) -> list[slice]:
    """Runs of blocks to work on in turn, so that intermediate results stay in the cache."""
    count = ceil(blocks * max(rows, width) * width / PIECE) or 1
    size = ceil(blocks / count)
    return [slice(first, first + size) for first in range(0, blocks, size)]


@dataclass(frozen=True, eq=False)
class Sparsity:
    """Where the derivatives of a program can be non-zero.

    Most rows come in equal blocks, each on a short run of columns and a few `border` columns:

        ■ ■ ■ · · · · ■      `columns` (blocks, width) are the columns of each block
        ■ ■ ■ · · · · ■      `block_rows` (blocks, rows) have a dense matrix for each block
        · · ■ ■ ■ · · ■      `shared_rows` (blocks, rows) all have the constant `shared_matrix`
        · · ■ ■ ■ · · ■      other rows are listed entry by entry, in `loose_rows, loose_columns`
        ■ · · · · · · ·

    Each block's columns are those of the one before plus `stride`, and leave no gaps, but for the
    `common` last ones of the program. Those are in every block and in the border.

    The Hessian has entries at the `curved_slots` of each block, and loose ones at `curved_columns`.
    Each off-diagonal pair is listed once, and repeated entries add up. Without the border, nothing
    may join columns that lie further apart than those of a block.
    """

    unknowns: int
    rows: int
    border: Ints
    columns: Ints
    stride: int
    common: int
    block_rows: Ints
    shared_rows: Ints
    shared_matrix: Floats
    loose_rows: Ints
    loose_columns: Ints
    curved_slots: tuple[Ints, Ints]
    curved_columns: tuple[Ints, Ints]

    @cached_property
    def pieces(self) -> list[slice]:
        return pieces(len(self.columns), self.block_rows.shape[1], self.columns.shape[1])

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


class Hessian(NamedTuple):
    """`blocks` has shape (blocks, curved slots), and `loose` one value per entry."""

    sparsity: Sparsity
    blocks: Floats
    loose: Floats

    def entries(self) -> tuple[Ints, Ints, Floats]:
        """The rows, the columns and the values of all entries."""
        s = self.sparsity
        rows, columns = (
            np.concatenate([s.columns.take(slots, axis=1).ravel(), loose])
            for slots, loose in zip(s.curved_slots, s.curved_columns, strict=True)
        )
        return rows, columns, np.concatenate([self.blocks.ravel(), self.loose])

    def times(self, vector: Floats) -> Floats:
        rows, columns, values = self.entries()
        product = add_up(rows, values * vector[columns], len(vector))
        return product + add_up(columns, values * vector[rows] * (rows != columns), len(vector))

    def finite(self) -> "Hessian":
        """With zeros for the entries that are not finite."""
        if isfinite(np.vdot(self.blocks, self.blocks) + self.loose.dot(self.loose)):
            return self
        blocks, loose = (np.where(np.isfinite(part), part, 0.0) for part in self[1:])
        return Hessian(self.sparsity, blocks, loose)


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

    def hessian(self, multipliers: Floats) -> Hessian:
        """That of F + multipliers·V."""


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
