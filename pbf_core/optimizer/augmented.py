"""Banded LU of the primal-dual matrix, for when forming S would round the Hessian away.

    [ H + Gᵀ diag(weights) G    Jᵀ ]      J holds the equations but for the surplus ones,
    [ J                        −ω  ]      and G all other rows.

Each equation is placed among the unknowns that it touches, so the matrix is a band with a border.
"""

import numpy as np
from scipy.linalg import lapack

from pbf_core.arrays import Floats, Ints
from pbf_core.optimizer.normal import NormalMatrix, Solver
from pbf_core.optimizer.program import Jacobian, Program, add_up


class AugmentedMatrix:
    def __init__(self, program: Program, normal: NormalMatrix) -> None:
        self._normal = normal
        s = program.sparsity
        self.kept = np.flatnonzero(~program.surplus[: program.equations])
        number = np.full(s.rows, -1)
        number[self.kept] = np.arange(len(self.kept))
        self._size = size = s.unknowns + len(self.kept)
        self._loose = np.flatnonzero(number[s.loose_rows] >= 0)
        self._in_block = np.flatnonzero(number[s.block_rows[0]] >= 0)
        block_rows = number[s.block_rows[:, self._in_block]].repeat(s.columns.shape[1])
        block_columns = s.columns.repeat(len(self._in_block), axis=0).ravel()
        rows = np.concatenate([block_rows, number[s.loose_rows[self._loose]]])
        columns = np.concatenate([block_columns, s.loose_columns[self._loose]])
        self._arrange(program, rows, columns)

        self._in_normal, normal_rows, normal_columns = normal.pattern()
        one = np.concatenate([normal_rows, rows + s.unknowns])
        other = np.concatenate([normal_columns, columns])
        # Pivoting, unlike Cholesky, depends on the units of the unknowns.
        self._scale = np.concatenate([program.metric**-0.5, np.ones(len(self.kept))])
        self._entry_scale = self._scale[one] * self._scale[other]
        one, other = self._position[one], self._position[other]
        row, column = np.maximum(one, other), np.minimum(one, other)
        self._reach = int(((row - column) * (row < self._banded)).max(initial=0))
        self._band_size = self._banded * (3 * self._reach + 1)
        self._storage = self._band_size + (size - self._banded) * size
        self._lower, self._upper = self._place(row, column), self._place(column, row)
        self._diagonal = self._place(self._position, self._position)

    def _arrange(self, program: Program, rows: Ints, columns: Ints) -> None:
        along = np.arange(program.sparsity.unknowns, dtype=float)
        along[program.sparsity.border] = np.inf
        in_band = np.isfinite(along[columns])
        count = np.bincount(rows[in_band], minlength=len(self.kept))
        total = add_up(rows[in_band], along[columns[in_band]], len(self.kept))
        keys = np.concatenate([along, np.where(count > 0, total / np.maximum(count, 1), np.inf)])
        self._banded = int(np.isfinite(keys).sum())
        self._order = np.argsort(keys, kind="stable")
        self._position = np.argsort(self._order)

    def _place(self, row: Ints, column: Ints) -> Ints:
        banded = self._banded
        places = column * (3 * self._reach) + row + 2 * self._reach
        if banded < self._size:
            # The border's columns mirror its rows, so they go to a spare place at the end.
            places[column >= banded] = self._storage
            edge = row >= banded
            places[edge] = self._band_size + (row[edge] - banded) * self._size + column[edge]
        return places

    def factorise(
        self, hessian: Floats | None, jacobian: Jacobian, softness: Floats, shift: Floats
    ) -> Solver | None:
        """A solver for the unknowns followed by the equations' multipliers; None if singular."""
        weights = 1 / softness
        weights[self.kept] = 0
        half = np.concatenate(
            [
                self._normal.assemble(hessian, jacobian, weights)[self._in_normal],
                jacobian.blocks[:, self._in_block].ravel(),
                jacobian.loose[self._loose],
            ]
        )
        work = np.zeros(self._storage + 1)
        work[self._lower] = work[self._upper] = half * self._entry_scale
        work[self._diagonal] += np.concatenate([shift, -softness[self.kept]]) * self._scale**2

        banded, reach = self._banded, self._reach
        band = work[: self._band_size].reshape(banded, 3 * reach + 1).T
        if banded:
            factor, pivots, singular = lapack.dgbtrf(band, reach, reach, overwrite_ab=1)
            if singular:
                return None

        def solve_band(right: Floats) -> Floats:
            return lapack.dgbtrs(factor, reach, reach, right, pivots)[0] if right.size else right

        border = work[self._band_size : self._storage].reshape(-1, self._size)
        edge = border[:, :banded]
        response = solve_band(edge.T)
        try:
            corner = np.linalg.inv(border[:, banded:] - edge @ response)
        except np.linalg.LinAlgError:
            return None

        def solve(right: Floats) -> Floats:
            right = (right * self._scale)[self._order]
            head = solve_band(right[:banded])
            tail = corner @ (right[banded:] - edge @ head)
            return np.concatenate([head - response @ tail, tail])[self._position] * self._scale

        return solve
