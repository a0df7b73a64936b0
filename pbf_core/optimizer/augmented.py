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
        self._in_block = np.flatnonzero(number[s.block_rows[0]] >= 0)
        self._loose = np.flatnonzero(number[s.loose_rows] >= 0)

        block_rows, block_columns = np.broadcast_arrays(
            s.block_rows[:, self._in_block, None], s.columns[:, None, :]
        )
        rows = number[np.concatenate([block_rows.ravel(), s.loose_rows[self._loose]])]
        columns = np.concatenate([block_columns.ravel(), s.loose_columns[self._loose]])
        self._arrange(program, rows, columns)

        self._mirrored = np.concatenate([normal.rows != normal.columns, np.ones(len(rows), bool)])
        one = np.concatenate([normal.rows, rows + s.unknowns])
        other = np.concatenate([normal.columns, columns])
        diagonal = np.arange(size)
        row = np.concatenate([one, other[self._mirrored], diagonal])
        column = np.concatenate([other, one[self._mirrored], diagonal])
        # Pivoting, unlike Cholesky, depends on the units of the unknowns.
        self._scale = np.concatenate([program.metric**-0.5, np.ones(len(self.kept))])
        self._entry_scale = self._scale[row] * self._scale[column]
        self._place_entries(self._position[row], self._position[column])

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

    def _place_entries(self, row: Ints, column: Ints) -> None:
        banded = self._banded
        in_band = np.maximum(row, column) < banded
        self._reach = reach = int(np.max(row - column, where=in_band, initial=0))
        self._band_size = banded * (3 * reach + 1)
        self._storage = self._band_size + (self._size - banded) * self._size
        in_border = self._band_size + (row - banded) * self._size + column
        # The border's columns mirror its rows, so they go to a spare place at the end.
        elsewhere = np.where(row >= banded, in_border, self._storage)
        self._places = np.where(in_band, column * 3 * reach + 2 * reach + row, elsewhere)

    def factorise(
        self, hessian: Floats, jacobian: Jacobian, softness: Floats, shift: Floats
    ) -> Solver | None:
        """A solver for the unknowns followed by the equations' multipliers; None if singular."""
        weights = 1 / softness
        weights[self.kept] = 0
        half = np.concatenate(
            [
                self._normal.entries(hessian, jacobian, weights),
                jacobian.blocks[:, self._in_block].ravel(),
                jacobian.loose[self._loose],
            ]
        )
        entries = np.concatenate([half, half[self._mirrored], shift, -softness[self.kept]])
        work = add_up(self._places, entries * self._entry_scale, self._storage + 1)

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
