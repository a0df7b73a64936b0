"""Sparse derivatives, stored as stacks of small dense blocks so that BLAS does the work."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, isfinite
from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats, Ints, add_up

CACHE_NUMBERS = 50_000  # 400 kB, which a core's second-level cache holds


def pieces(count: int, numbers_each: int) -> list[slice]:
    """Runs of `count` items to work on in turn, so that intermediate results stay in the cache."""
    size = ceil(count / (ceil(count * numbers_each / CACHE_NUMBERS) or 1))
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]


@dataclass(frozen=True, eq=False)
class Stack:
    """Dense blocks of one shape, on consecutive rows from `first_row` on.

    ■ ■ ■ · · · · ■      `columns`, shape (m, n, width), are the columns of m·n blocks,
    ■ ■ ■ · · · · ■      each `height` rows high. A block's columns are distinct.
    · · ■ ■ ■ · · ■
    · · ■ ■ ■ · · ■      The values have shape (m, n, height, width). If `is_constant`, they
                         never change, and n blocks share each matrix: (m, height, width).
    """

    first_row: int
    height: int
    columns: Ints
    is_constant: bool = False

    @cached_property
    def rows(self) -> slice:
        count = self.columns.shape[0] * self.columns.shape[1]
        return slice(self.first_row, self.first_row + count * self.height)

    @cached_property
    def row_numbers(self) -> Ints:
        """Shape (m, n, height)."""
        return np.arange(self.rows.start, self.rows.stop).reshape(*self.columns.shape[:2], -1)

    @cached_property
    def vectors(self) -> tuple[int, ...]:
        """The shape in which a vector on its rows or its columns multiplies its values."""
        return (*self.columns.shape[:2], *(() if self.is_constant else (1,)), -1)


@dataclass(frozen=True, eq=False)
class Sparsity:
    """Where the derivatives of a program can be non-zero.

    The Jacobian's rows lie in `stacks`, or are listed entry by entry in `loose_rows` and
    `loose_columns`. The Hessian has its entries at `curved`: each off-diagonal pair is listed once,
    and repeated entries add up. `border` names the few columns that would spoil a band.
    """

    unknowns: int
    rows: int
    border: Ints
    stacks: tuple[Stack, ...]
    loose_rows: Ints
    loose_columns: Ints
    curved: tuple[Ints, Ints]

    @cached_property
    def columns(self) -> Ints:
        """Those of every block in turn, then those of the loose entries."""
        return np.concatenate([*(s.columns.ravel() for s in self.stacks), self.loose_columns])

    @cached_property
    def layout(self) -> list[tuple[slice, slice, tuple[int, ...]]]:
        """For each stack: its rows, its part of `columns`, and its `vectors`."""
        found, first = [], 0
        for stack in self.stacks:
            found.append((stack.rows, slice(first, first + stack.columns.size), stack.vectors))
            first += stack.columns.size
        return found

    def rows_from(self, first: int) -> "Sparsity":
        """The rows from `first` on, which must not cut a stack."""
        loose = self.loose_rows >= first
        later = (stack for stack in self.stacks if stack.first_row >= first)
        return replace(
            self,
            rows=self.rows - first,
            stacks=tuple(replace(stack, first_row=stack.first_row - first) for stack in later),
            loose_rows=self.loose_rows[loose] - first,
            loose_columns=self.loose_columns[loose],
        )


class Jacobian(NamedTuple):
    """The Jacobian of V: `blocks` holds the values of each stack, `loose` one for each entry."""

    sparsity: Sparsity
    blocks: tuple[Floats, ...]
    loose: Floats

    def times(self, vector: Floats) -> Floats:
        s, loose = self.sparsity, len(self.loose)
        local = vector[s.columns]
        if loose:
            product = add_up(s.loose_rows, self.loose * local[-loose:], s.rows)
        else:
            product = np.zeros(s.rows)
        for (rows, columns, shape), blocks in zip(s.layout, self.blocks, strict=True):
            np.matmul(local[columns].reshape(shape), blocks.mT, out=product[rows].reshape(shape))
        return product

    def transposed_times(self, vector: Floats) -> Floats:
        s, loose = self.sparsity, len(self.loose)
        terms = np.empty(len(s.columns))
        for (rows, columns, shape), blocks in zip(s.layout, self.blocks, strict=True):
            np.matmul(vector[rows].reshape(shape), blocks, out=terms[columns].reshape(shape))
        if loose:
            np.multiply(self.loose, vector[s.loose_rows], out=terms[-loose:])
        return add_up(s.columns, terms, s.unknowns)

    def entries(self) -> tuple[Ints, Ints, Floats]:
        """The rows, the columns and the values of all entries."""
        s = self.sparsity
        parts = [
            np.broadcast_arrays(
                stack.row_numbers[..., None],
                stack.columns[:, :, None],
                blocks[:, None] if stack.is_constant else blocks,
            )
            for stack, blocks in zip(s.stacks, self.blocks, strict=True)
        ]
        rows, columns, values = (
            np.concatenate([array.ravel() for array in arrays])
            for arrays in zip(*parts, (s.loose_rows, s.loose_columns, self.loose), strict=True)
        )
        return rows, columns, values


class Hessian(NamedTuple):
    """One value for each of the sparsity's `curved` entries.

    `is_convex` is a cheap and cautious test: if it says yes, no eigenvalue is negative.
    """

    sparsity: Sparsity
    values: Floats
    is_convex: Callable[[], bool] = bool

    def times(self, vector: Floats) -> Floats:
        (rows, columns), values = self.sparsity.curved, self.values
        product = add_up(rows, values * vector[columns], len(vector))
        return product + add_up(columns, values * vector[rows] * (rows != columns), len(vector))

    def deficits(self, metric: Floats) -> Floats:
        """How far each Gershgorin disc reaches below zero, in the units of `metric`."""
        (rows, columns), size = self.sparsity.curved, len(metric)
        units = metric**-0.5
        scaled = self.values * units[rows] * units[columns]
        reach = np.where(rows == columns, -scaled / 2, np.abs(scaled))
        return np.maximum(add_up(rows, reach, size) + add_up(columns, reach, size), 0)

    def finite(self) -> "Hessian":
        """With zeros for the entries that are not finite."""
        if isfinite(self.values.dot(self.values)):
            return self
        return Hessian(self.sparsity, np.where(np.isfinite(self.values), self.values, 0.0))
