"""Banded LU of the primal-dual matrix, for when forming S would round the Hessian away.

    [ H + Gᵀ diag(weights) G    Jᵀ ]      J holds the equations but for the surplus ones,
    [ J                        −ω  ]      and G all other rows.

Each equation is placed among the unknowns that it touches, so the matrix is a band with a border.
"""

import numpy as np
from scipy.linalg import lapack

from pbf_core.arrays import Floats, Ints
from pbf_core.optimizer.normal import Solver
from pbf_core.optimizer.program import Hessian, Jacobian, Program, add_up
from pbf_core.optimizer.summands import Summands


class AugmentedMatrix:
    """The `kept` equations follow the unknowns, as further rows and columns."""

    def __init__(self, program: Program, summands: Summands) -> None:
        self._summands = summands
        s = program.sparsity
        self.kept = np.flatnonzero(~program.surplus[: program.equations])
        self._size = s.unknowns + len(self.kept)
        number = np.full(s.rows, -1)
        number[self.kept] = np.arange(s.unknowns, self._size)
        # Pivoting, unlike Cholesky, depends on the units of the unknowns.
        self._scale = np.concatenate([program.metric**-0.5, np.ones(len(self.kept))])

        self._in_block = np.flatnonzero(number[s.block_rows[0]] >= 0)
        self._in_loose = np.flatnonzero(number[s.loose_rows] >= 0)
        block_rows, loose_rows = number[s.block_rows[:, self._in_block]], number[s.loose_rows]
        loose = loose_rows[self._in_loose], s.loose_columns[self._in_loose]
        self._arrange(program, block_rows, loose)

        # Each block is a symmetric matrix on its columns and its equations.
        members = np.hstack([s.columns, block_rows])
        self._members, self._member_scales = self._position[members], self._scale[members]
        self._width = width = s.columns.shape[1]
        self._mirrored = np.empty((width, width), dtype=np.intp)
        self._mirrored[summands.pairs] = self._mirrored[summands.pairs[::-1]] = summands.sources

        one = np.concatenate([summands.loose_rows, loose[0]])
        other = np.concatenate([summands.loose_columns, loose[1]])
        self._loose_scales = self._scale[one] * self._scale[other] / (1 + (one == other))
        one, other = self._position[one], self._position[other]
        last = self._members.max(axis=1, where=self._members < self._banded, initial=0)
        spans = last - self._members.min(axis=1, initial=self._size)
        gaps = np.abs(one - other)[np.maximum(one, other) < self._banded]
        self._reach = int(max(spans.max(initial=0), gaps.max(initial=0)))
        self._band_size = self._banded * (3 * self._reach + 1)
        self._storage = self._band_size + (self._size - self._banded) * self._size
        self._loose_places = self._place(one, other), self._place(other, one)
        self._diagonal = self._place(self._position, self._position)

    def _arrange(self, program: Program, block_rows: Ints, loose: tuple[Ints, Ints]) -> None:
        """Puts each equation at the mean of its columns in the band, or if none, in the border."""
        s = program.sparsity
        in_band = np.ones(s.unknowns)
        in_band[s.border] = 0

        def by_row(values: Floats) -> Floats:
            sums = add_up(loose[0], values[loose[1]], self._size)
            sums[: s.unknowns] = values
            sums[block_rows] = values[s.columns].sum(axis=1, keepdims=True)
            return sums

        count, total = by_row(in_band), by_row(in_band * np.arange(s.unknowns))
        keys = np.where(count > 0, total / np.maximum(count, 1), np.inf)
        self._banded = int(np.isfinite(keys).sum())
        self._order = np.argsort(keys, kind="stable")
        self._position = np.empty_like(self._order)
        self._position[self._order] = np.arange(self._size)

    def _place(self, row: Ints, column: Ints) -> Ints:
        banded, reach = self._banded, self._reach
        places = column * (3 * reach) + (row + 2 * reach)
        if banded < self._size:
            # The border's columns mirror its rows, so they go to a spare place at the end.
            np.copyto(places, self._storage, where=column >= banded)
            start = self._band_size + (row - banded) * self._size
            np.add(start, column, out=places, where=row >= banded)
        return places

    def _assemble(self, hessian: Hessian | None, jacobian: Jacobian, weights: Floats) -> Floats:
        work, width = np.zeros(self._storage + 1), self._width
        for piece, sums in self._summands.blocks(hessian, jacobian, weights):
            members, scales = self._members[piece, None], self._member_scales[piece, None]
            rows = jacobian.blocks[piece].take(self._in_block, axis=1) * scales[..., :width]
            entries = np.zeros((*members.shape[::2], members.shape[2]))
            corner = sums.take(self._mirrored, axis=1) * scales[..., :width]
            np.multiply(corner, scales[..., :width].mT, out=entries[:, :width, :width])
            entries[:, width:, :width], entries[:, :width, width:] = rows, rows.mT
            np.add.at(work, self._place(members, members.mT).ravel(), entries.ravel())
        loose = self._summands.loose(hessian, jacobian, weights)
        loose = np.concatenate([loose, jacobian.loose[self._in_loose]]) * self._loose_scales
        for places in self._loose_places:
            np.add.at(work, places, loose)
        return work

    def factorise(
        self, hessian: Hessian | None, jacobian: Jacobian, softness: Floats, shift: Floats
    ) -> Solver | None:
        """A solver for the unknowns followed by the equations' multipliers; None if singular."""
        weights = 1 / softness
        weights[self.kept] = 0
        work = self._assemble(hessian, jacobian, weights)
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
