"""The kind of program that the optimiser solves.

    minimise  F(x) + Σᵢ ξᵢ² / (2ωᵢ) − τ Σⱼ wⱼ log sⱼ     where  V(x) = ξ + s

The rows of V are equations (s = 0), then inequalities, then linear bounds (ξ = 0). A row with
ωᵢ = 0 must hold exactly. F and V are expected to be scaled to about one.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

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


@dataclass(frozen=True, eq=False)
class Jacobian:
    """The Jacobian of V: `blocks` has shape (blocks, rows, width), `loose` one value per entry."""

    sparsity: Sparsity
    blocks: Floats
    loose: Floats

    def times(self, vector: Floats) -> Floats:
        s = self.sparsity
        product = add_up(s.loose_rows, self.loose * vector[s.loose_columns], s.rows)
        local = vector[s.columns]
        product[s.block_rows] = (self.blocks @ local[:, :, None])[:, :, 0]
        product[s.shared_rows] = local @ s.shared_matrix.T
        return product

    def transposed_times(self, vector: Floats) -> Floats:
        s = self.sparsity
        local = (vector[s.block_rows][:, None, :] @ self.blocks)[:, 0, :]
        local += vector[s.shared_rows] @ s.shared_matrix
        terms = np.concatenate([local.ravel(), self.loose * vector[s.loose_rows]])
        return add_up(s.all_columns, terms, s.unknowns)


def add_up(places: Ints, values: Floats, size: int) -> Floats:
    """A vector of `size` numbers, each the sum of the values that have its place."""
    return np.bincount(places, values, size).astype(float, copy=False)


class Point(Protocol):
    """A program evaluated at some x. Derivatives are computed on request."""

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
