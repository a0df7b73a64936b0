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
from pbf_core.optimizer.program import Jacobian, Sparsity

Solver = Callable[[Floats], Floats]


class NormalMatrix:
    """Assembles and factorises the matrices S of one sparsity, each stored as one flat array."""

    def __init__(self, sparsity: Sparsity) -> None:
        self._sparsity = s = sparsity
        in_band = np.ones(s.unknowns, dtype=bool)
        in_band[s.border] = False
        self._banded = s.unknowns - len(s.border)
        self._order = np.concatenate([in_band.nonzero()[0], s.border])
        self._position = np.empty_like(self._order)
        self._position[self._order] = np.arange(s.unknowns)
        self._in_order = bool((s.border >= self._banded).all())

        blocks, width = s.columns.shape
        slots = np.arange(width)
        first, second = (slots[:, None] >= slots).nonzero()
        products = s.shared_matrix[:, first] * s.shared_matrix[:, second]
        shared = products.any(axis=0)
        self._shared_products = np.ascontiguousarray(products[:, shared])
        self._loose_pairs = one, other = _pairs_in_a_row(s.loose_rows)

        local = self._position[s.columns]
        hessian = self._position[s.hessian_rows], self._position[s.hessian_columns]
        loose = self._position[s.loose_columns[one]], self._position[s.loose_columns[other]]
        last = local.max(axis=1, where=local < self._banded, initial=0)
        pairs = (last, np.minimum(local.min(axis=1, initial=s.unknowns), last)), hessian, loose
        self.bandwidth = max(self._reach(*pair) for pair in pairs)
        self._band_size = self._banded * (self.bandwidth + 1)
        size = self._band_size + len(s.border) * s.unknowns

        # Most places take one term of one block's product, so they are gathered rather than
        # summed. The rest take the zero that follows the products.
        self._products = np.zeros(blocks * width**2 + 1)
        self._last_blocks: Floats | None = None
        self._last_weights = b""
        self._rows_outermost = s.block_rows.T.ravel()
        places = self._place(local.take(first, axis=1), local.take(second, axis=1))
        sources = width**2 * np.arange(blocks)[:, None] + (first * width + second)
        self._sources = np.full(size, blocks * width**2)
        self._sources[places] = sources
        repeated = self._sources[places] != sources
        self._repeated = sources[repeated]
        self._other_places = np.concatenate(
            [places[repeated], places[:, shared].ravel(), self._place(*loose)]
        )
        self._hessian_places = self._place(*hessian)
        self._diagonal = self._place(self._position, self._position)

    def _reach(self, one: Ints, other: Ints) -> int:
        distances = np.abs(one - other)
        distances *= np.maximum(one, other) < self._banded
        return int(distances.max(initial=0))

    def _place(self, one: Ints, other: Ints) -> Ints:
        """Where the entries that join these positions are stored."""
        row, column = np.maximum(one, other), np.minimum(one, other)
        places = column * self.bandwidth
        places += row
        unknowns = self._sparsity.unknowns
        if self._banded < unknowns:
            edge = row >= self._banded
            places[edge] = self._band_size + (row[edge] - self._banded) * unknowns + column[edge]
        return places

    def pattern(self) -> tuple[Ints, Ints, Ints]:
        """The places that can be non-zero, with their rows and columns: each pair once."""
        used = self._sources < len(self._products) - 1
        used[self._other_places] = used[self._hessian_places] = used[self._diagonal] = True
        places = used.nonzero()[0]
        split = places.searchsorted(self._band_size)
        column, below = np.divmod(places[:split], self.bandwidth + 1)
        edge, across = np.divmod(places[split:] - self._band_size, self._sparsity.unknowns)
        rows = np.concatenate([column + below, edge + self._banded])
        return places, self._order[rows], self._order[np.concatenate([column, across])]

    def assemble(self, hessian: Floats | None, jacobian: Jacobian, weights: Floats) -> Floats:
        s = self._sparsity
        self._multiply(jacobian.blocks, weights[self._rows_outermost])
        matrix = self._products.take(self._sources, mode="clip")

        shared = weights[s.shared].reshape(s.shared_rows.shape).dot(self._shared_products)
        one, other = self._loose_pairs
        loose = (jacobian.loose * weights[s.loose_rows])[one] * jacobian.loose[other]
        others = np.concatenate([self._products[self._repeated], shared.ravel(), loose])
        np.add.at(matrix, self._other_places, others)
        if hessian is not None:
            np.add.at(matrix, self._hessian_places, hessian)
        return matrix

    def _multiply(self, blocks: Floats, weights: Floats) -> None:
        """Forms Bᵀ diag(weights) B for each block, unless both are as they were last time."""
        key = weights.tobytes()
        if blocks is self._last_blocks and key == self._last_weights:
            return
        self._last_blocks, self._last_weights = blocks, key
        count, _, width = blocks.shape
        # Broadcasting along such short rows is slower than spelling the weights out.
        weighted = weights.repeat(width).reshape(-1, count, width)
        weighted *= blocks.transpose(1, 0, 2)
        products = self._products[:-1].reshape(count, width, width)
        np.matmul(blocks.transpose(0, 2, 1), weighted.transpose(1, 0, 2), out=products)

    def diagonal(self, matrix: Floats) -> Floats:
        return matrix[self._diagonal]

    def factorise(self, matrix: Floats, shift: Floats | None) -> Solver | None:
        """A solver for S + diag(shift), or None unless that is positive definite."""
        work = matrix.copy()
        if shift is not None:
            work[self._diagonal] += shift
        banded, unknowns = self._banded, self._sparsity.unknowns
        band = work[: self._band_size].reshape(banded, self.bandwidth + 1).T
        factor, failed = lapack.dpbtrf(band, lower=1, overwrite_ab=1) if banded else (band, 0)
        if failed:
            return None

        def solve_band(right: Floats) -> Floats:
            return lapack.dpbtrs(factor, right, 1)[0] if banded else right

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
            tail = lapack.dpotrs(corner, right[banded:] - edge.dot(head), lower=1)[0]
            solution = np.concatenate([head - response.dot(tail), tail])
            return solution if self._in_order else solution[self._position]

        return solve


def _pairs_in_a_row(rows: Ints) -> tuple[Ints, Ints]:
    """Each pair of entries that share a row, once, and each entry with itself."""
    order = np.argsort(rows, kind="stable")
    rank = np.arange(len(rows)) - np.searchsorted(rows[order], rows[order])
    one = np.repeat(np.arange(len(rows)), rank + 1)
    back = np.arange(len(one)) - np.repeat(np.cumsum(rank + 1) - rank - 1, rank + 1)
    return order[one], order[one - back]
