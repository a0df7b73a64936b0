"""The two forms of the Newton system's matrix, from a program's derivatives.

S = H + Jᵀ D⁻¹ J              the paper's, or the normal equations

[ H + Gᵀ D⁻¹ G    Eᵀ ]        the augmented system: E are the equations that the unknowns
[ E              −D  ]        can meet, and G all other rows of J
"""

import numpy as np

from pbf_core.arrays import Floats, Ints, add_up
from pbf_core.optimizer.derivatives import Hessian, Jacobian, Sparsity, pieces
from pbf_core.optimizer.linear import Entries, Solve, indefinite_solver
from pbf_core.optimizer.program import Program


class NormalEntries:
    """The entries of S: for each block the lower triangle of its product, then all loose ones."""

    def __init__(self, sparsity: Sparsity) -> None:
        s = sparsity
        self._in_a_row = one, other = _pairs_in_a_row(s.loose_rows)
        rows, columns = [], []
        self._parts: list[tuple[slice, Ints, Ints, list[slice]]] = []
        first = 0
        for stack in s.stacks:
            count, copies, width = stack.columns.shape
            left, right = _lower_triangle(width)
            rows.append(stack.columns.take(left, axis=2).ravel())
            columns.append(stack.columns.take(right, axis=2).ravel())
            runs = pieces(count, copies * max(stack.height, width) * width)
            self._parts.append((slice(first, first + len(rows[-1])), left, right, runs))
            first += len(rows[-1])
        self._loose, self._curved = slice(first, first + len(one)), slice(first + len(one), None)
        self.entries = Entries(
            s.unknowns,
            np.concatenate([*rows, s.loose_columns[one], s.curved[0]]),
            np.concatenate([*columns, s.loose_columns[other], s.curved[1]]),
            s.border,
        )
        self._constant_products: dict[int, Floats] = {}

    def values(
        self, hessian: Hessian | None, jacobian: Jacobian, weights: Floats, spare: int = 0
    ) -> Floats:
        """Those of H + Jᵀ diag(weights) J, and room for `spare` more. No `hessian` means zero."""
        s, count = jacobian.sparsity, len(self.entries.rows)
        whole = np.empty(count + spare)
        values = whole[:count]
        for stack, blocks, (part, left, right, runs) in zip(
            s.stacks, jacobian.blocks, self._parts, strict=True
        ):
            shape = stack.columns.shape
            own, out = weights[stack.rows].reshape(*shape[:2], -1), values[part]
            out = out.reshape(*shape[:2], -1)
            if stack.is_constant:
                if part.start not in self._constant_products:
                    self._constant_products[part.start] = blocks[..., left] * blocks[..., right]
                np.matmul(own, self._constant_products[part.start], out=out)
                continue
            triangle = left * shape[2] + right
            for run in runs:
                # Broadcasting along such short rows is slower than spelling the weights out.
                weighted = own[run].repeat(shape[2]).reshape(blocks[run].shape)
                weighted *= blocks[run]
                products = (blocks[run].mT @ weighted).reshape(len(weighted), shape[1], -1)
                products.take(triangle, axis=2, out=out[run], mode="clip")
        one, other = self._in_a_row
        values[self._loose] = (jacobian.loose * weights[s.loose_rows])[one] * jacobian.loose[other]
        values[self._curved] = 0 if hessian is None else hessian.values
        return whole


class AugmentedMatrix:
    """Its unknowns are dx and then dλ of the `kept` equations.

    For the linear solver each equation is placed among the unknowns that it touches, so that the
    matrix is as narrow as S.
    """

    def __init__(self, program: Program, normal: NormalEntries) -> None:
        self._normal = normal
        s = program.sparsity
        self.kept = np.flatnonzero(~program.overdetermined[: program.equations])
        size = s.unknowns + len(self.kept)
        number = np.full(s.rows, -1)
        number[self.kept] = np.arange(s.unknowns, size)
        self._in_loose = np.flatnonzero(number[s.loose_rows] >= 0)
        rows, columns = [number[s.loose_rows[self._in_loose]]], [s.loose_columns[self._in_loose]]
        self._in_stacks = []
        for index, stack in enumerate(s.stacks):
            if stack.first_row < program.equations:
                numbers = number[stack.rows]
                chosen = np.flatnonzero(numbers >= 0)
                self._in_stacks.append((index, chosen))
                width = stack.columns.shape[2]
                rows.append(numbers[chosen].repeat(width))
                columns.append(stack.columns.reshape(-1, width)[chosen // stack.height].ravel())
        row, column = np.concatenate(rows), np.concatenate(columns)
        self._count = len(row)

        self._order, banded = _interleaved(size, row, column, s)
        self._position = position = self._order.argsort()
        row = np.concatenate([normal.entries.rows, row])
        column = np.concatenate([normal.entries.columns, column])
        entries = Entries(size, position[row], position[column], np.arange(banded, size))
        self._solver = indefinite_solver(entries)
        # Pivoting, unlike Cholesky, depends on the units of the unknowns.
        self._scale = np.concatenate([program.metric**-0.5, np.ones(len(self.kept))])
        self._entry_scales = self._scale[row] * self._scale[column]

    def factorise(
        self, hessian: Hessian | None, jacobian: Jacobian, regularisation: Floats, shift: Floats
    ) -> Solve | None:
        """None if the matrix is singular."""
        weights = 1 / regularisation
        weights[self.kept] = 0
        values = self._normal.values(hessian, jacobian, weights, spare=self._count)
        equations = [jacobian.loose[self._in_loose]]
        for index, chosen in self._in_stacks:
            blocks = jacobian.blocks[index]
            equations.append(blocks.reshape(-1, blocks.shape[-1])[chosen].ravel())
        np.concatenate(equations, out=values[len(values) - self._count :])
        values *= self._entry_scales
        scale, order, position = self._scale, self._order, self._position
        diagonal = np.concatenate([shift, -regularisation[self.kept]]) * scale**2
        solve = self._solver.factorise(self._solver.assemble(values), diagonal[order], keep=False)
        return solve and (lambda right: solve((right * scale)[order])[position] * scale)


def _interleaved(size: int, rows: Ints, columns: Ints, s: Sparsity) -> tuple[Ints, int]:
    """An order with each equation at the mean of its columns, and how many precede the border."""
    in_band = np.ones(s.unknowns)
    in_band[s.border] = 0
    count, total = (
        add_up(rows, in_band[columns], size),
        add_up(rows, in_band[columns] * columns, size),
    )
    count[: s.unknowns], total[: s.unknowns] = in_band, np.arange(s.unknowns)
    keys = np.where(count > 0, total / np.maximum(count, 1), np.inf)
    return np.argsort(keys, kind="stable"), int(np.isfinite(keys).sum())


def _lower_triangle(width: int) -> tuple[Ints, Ints]:
    """Column by column, as LAPACK stores it."""
    right, left = (np.arange(width)[:, None] <= np.arange(width)).nonzero()
    return left, right


def _pairs_in_a_row(rows: Ints) -> tuple[Ints, Ints]:
    """Each pair of entries that share a row, once, and each entry with itself."""
    order = rows.argsort(kind="stable")
    rank = np.arange(len(rows)) - rows[order].searchsorted(rows[order])
    one = np.arange(len(rows)).repeat(rank + 1)
    back = np.arange(len(one)) - ((rank + 1).cumsum() - rank - 1).repeat(rank + 1)
    return order[one], order[one - back]
