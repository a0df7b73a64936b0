"""Cholesky factorisation of S = H + Jᵀ diag(weights) J, a band with a dense border.

■ ■ · · ■
■ ■ ■ · ■      The band is factorised by LAPACK, and the border through its Schur complement.
· ■ ■ ■ ■      Both succeed exactly when S is positive definite, which is how the optimiser
· · ■ ■ ■      learns about negative curvature.
■ ■ ■ ■ ■
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack

from pbf_core.arrays import Floats, Ints
from pbf_core.optimizer.program import Hessian, Jacobian, Sparsity
from pbf_core.optimizer.summands import Summands

Solver = Callable[[Floats], Floats]


class NormalMatrix:
    """Assembles and factorises the matrices S of one sparsity, each stored as one flat array.

    The band comes first, as LAPACK wants it, and then the border's rows. A border column that lies
    within the blocks keeps its place in the band, cut off from the others, so that all blocks look
    alike.
    """

    def __init__(self, sparsity: Sparsity, summands: Summands) -> None:
        self._sparsity = s = sparsity
        self._summands = summands
        self._banded, self._height = s.unknowns - s.common, max(s.columns.shape[1] - s.common, 1)
        self._band_size = self._banded * self._height
        self._rank = np.full(s.unknowns, -1)
        self._rank[s.border] = np.arange(len(s.border))

        # Most entries of a block have a place to themselves, and are gathered rather than summed.
        first, second = summands.pairs
        row, column = s.columns[0][first], s.columns[0][second]
        own = (column < s.stride) & (row < self._banded)
        self._own_sources = np.full(s.stride * self._height, summands.zero)
        self._own_sources[(column * (self._height - 1) + row)[own]] = summands.sources[own]
        self._other_sources = summands.sources[~own]
        rows, columns = s.columns[:, first[~own]].ravel(), s.columns[:, second[~own]].ravel()
        self._other_places = self._place(
            np.concatenate([rows, summands.loose_rows]),
            np.concatenate([columns, summands.loose_columns]),
        )
        self._diagonal = np.arange(s.unknowns) * self._height
        self._diagonal[s.border] = self._place(s.border, s.border)

        self._far = far = s.border[s.border < self._banded]
        if len(far):
            near = far[:, None] + np.arange(1 - self._height, self._height)
            one, other = far.repeat(near.shape[1]), near.clip(0, self._banded - 1).ravel()
            self._cut, once = np.unique(self._place_in_band(one, other), return_index=True)
            self._moved_to = self._place(one[once], other[once])

    def _place_in_band(self, one: Ints, other: Ints) -> Ints:
        return np.minimum(one, other) * (self._height - 1) + np.maximum(one, other)

    def _place(self, one: Ints, other: Ints) -> Ints:
        """Where the entries that join these columns are stored."""
        places = self._place_in_band(one, other)
        if not len(self._sparsity.border):
            return places
        row = np.maximum(self._rank[one], self._rank[other])
        across = np.where(self._rank[one] == row, other, one)
        return np.where(row < 0, places, self._band_size + row * self._sparsity.unknowns + across)

    def assemble(self, hessian: Hessian | None, jacobian: Jacobian, weights: Floats) -> Floats:
        s = self._sparsity
        count = len(s.columns)
        matrix = np.empty(self._band_size + len(s.border) * s.unknowns)
        own = matrix[: count * len(self._own_sources)].reshape(count, -1)
        matrix[own.size :] = 0
        others = []
        for piece, sums in self._summands.blocks(hessian, jacobian, weights):
            sums.take(self._own_sources, axis=1, out=own[piece], mode="clip")
            others.append(sums.take(self._other_sources, axis=1).ravel())
        others.append(self._summands.loose(hessian, jacobian, weights))
        np.add.at(matrix, self._other_places, np.concatenate(others))
        if len(self._far):
            matrix[self._moved_to] += matrix[self._cut]
            matrix[self._cut] = 0
            matrix[self._far * self._height] = 1
        return matrix

    def diagonal(self, matrix: Floats) -> Floats:
        return matrix[self._diagonal]

    def factorise(self, matrix: Floats, shift: Floats | None) -> Solver | None:
        """A solver for S + diag(shift), or None unless that is positive definite."""
        work = matrix.copy()
        if shift is not None:
            work[self._diagonal] += shift
        banded, border = self._banded, self._sparsity.border
        band = work[: self._band_size].reshape(banded, self._height).T
        factor, failed = lapack.dpbtrf(band, lower=1, overwrite_ab=1) if banded else (band, 0)
        if failed:
            return None

        def solve_band(right: Floats) -> Floats:
            return lapack.dpbtrs(factor, right, 1)[0] if banded else right

        if not len(border):
            return solve_band
        rows = work[self._band_size :].reshape(len(border), -1)
        corner, edge = rows.take(border, axis=1), rows[:, :banded]
        edge[:, self._far] = 0
        response = solve_band(edge.T)
        corner, failed = lapack.dpotrf(corner - edge @ response, lower=1)
        if failed:
            return None

        def solve(right: Floats) -> Floats:
            head = solve_band(right[:banded])
            tail = lapack.dpotrs(corner, right[border] - edge.dot(head), lower=1)[0]
            solution = np.empty(len(right))
            np.subtract(head, response.dot(tail), out=solution[:banded])
            solution[border] = tail
            return solution

        return solve
