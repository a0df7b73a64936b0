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
from pbf_core.optimizer.program import Jacobian, Sparsity, add_up

Solver = Callable[[Floats], Floats]


class NormalMatrix:
    """Assembles and factorises the matrices S of one sparsity, each stored as one flat array."""

    def __init__(self, sparsity: Sparsity) -> None:
        self._sparsity = s = sparsity
        in_band = np.ones(s.unknowns, dtype=bool)
        in_band[s.border] = False
        self._banded = int(in_band.sum())
        self._order = np.concatenate([np.flatnonzero(in_band), s.border])
        self._position = np.argsort(self._order)
        self._in_order = bool((s.border >= self._banded).all())

        width = s.columns.shape[1]
        first, second = np.tril_indices(width)
        self._triangle = first * width + second
        products = s.shared_matrix[:, first] * s.shared_matrix[:, second]
        self._shared_pairs = np.flatnonzero(products.any(axis=0))
        self._shared_products = products[:, self._shared_pairs]
        self._loose_pairs = _pairs_in_a_row(s.loose_rows)

        self.rows = np.concatenate(
            [s.columns[:, first].ravel(), s.hessian_rows, s.loose_columns[self._loose_pairs[0]]]
        )
        self.columns = np.concatenate(
            [s.columns[:, second].ravel(), s.hessian_columns, s.loose_columns[self._loose_pairs[1]]]
        )
        self._place_entries()

    def _place_entries(self) -> None:
        one, other = self._position[self.rows], self._position[self.columns]
        row, column = np.maximum(one, other), np.minimum(one, other)
        banded, unknowns = self._banded, self._sparsity.unknowns
        self.bandwidth = int(np.max(row - column, where=row < banded, initial=0))
        self._band_size = banded * (self.bandwidth + 1)
        self._size = self._band_size + (unknowns - banded) * unknowns

        def place(row: Ints, column: Ints) -> Ints:
            in_border = self._band_size + (row - banded) * unknowns + column
            return np.where(row < banded, column * self.bandwidth + row, in_border)

        self._places = place(row, column)
        self._diagonal = place(self._position, self._position)

    def entries(self, hessian: Floats, jacobian: Jacobian, weights: Floats) -> Floats:
        """The terms of S at `rows, columns`: each off-diagonal pair once, repeats to be added."""
        s = self._sparsity
        weighted = jacobian.blocks * weights[s.block_rows][:, :, None]
        products = jacobian.blocks.transpose(0, 2, 1) @ weighted
        blocks = products.reshape(len(products), -1).take(self._triangle, axis=1)
        blocks[:, self._shared_pairs] += weights[s.shared_rows] @ self._shared_products
        one, other = self._loose_pairs
        loose = (jacobian.loose * weights[s.loose_rows])[one] * jacobian.loose[other]
        return np.concatenate([blocks.ravel(), hessian, loose])

    def assemble(self, hessian: Floats, jacobian: Jacobian, weights: Floats) -> Floats:
        return add_up(self._places, self.entries(hessian, jacobian, weights), self._size)

    def diagonal(self, matrix: Floats) -> Floats:
        return matrix[self._diagonal]

    def factorise(self, matrix: Floats, shift: Floats) -> Solver | None:
        """A solver for S + diag(shift), or None unless that is positive definite."""
        work = matrix.copy()
        work[self._diagonal] += shift
        banded, unknowns = self._banded, self._sparsity.unknowns
        band = work[: self._band_size].reshape(banded, self.bandwidth + 1).T
        factor, failed = lapack.dpbtrf(band, lower=1, overwrite_ab=1) if banded else (band, 0)
        if failed:
            return None

        def solve_band(right: Floats) -> Floats:
            return lapack.dpbtrs(factor, right, lower=1)[0] if banded else right

        if banded == unknowns:
            return solve_band
        border = work[self._band_size :].reshape(-1, unknowns)
        edge = border[:, :banded]
        response = solve_band(edge.T)
        corner, failed = lapack.dpotrf(border[:, banded:] - edge @ response, lower=1)
        if failed:
            return None

        def solve(right: Floats) -> Floats:
            right = right if self._in_order else right[self._order]
            head = solve_band(right[:banded])
            tail = lapack.dpotrs(corner, right[banded:] - edge @ head, lower=1)[0]
            solution = np.concatenate([head - response @ tail, tail])
            return solution if self._in_order else solution[self._position]

        return solve


def _pairs_in_a_row(rows: Ints) -> tuple[Ints, Ints]:
    """Each pair of entries that share a row, once, and each entry with itself."""
    order = np.argsort(rows, kind="stable")
    rank = np.arange(len(rows)) - np.searchsorted(rows[order], rows[order])
    one = np.repeat(np.arange(len(rows)), rank + 1)
    back = np.arange(len(one)) - np.repeat(np.cumsum(rank + 1) - rank - 1, rank + 1)
    return order[one], order[one - back]
