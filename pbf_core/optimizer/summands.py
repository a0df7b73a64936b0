"""What adds up to S = H + Jᵀ diag(weights) J: a dense matrix for each block, and loose entries."""

from collections.abc import Iterator

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.optimizer.program import Hessian, Jacobian, Sparsity


class Summands:
    """`pairs` are the slots of a block's lower triangle, and `sources` where its matrix has them.

    A block's matrix is stored flat and followed by a zero, at `zero`.
    """

    def __init__(self, sparsity: Sparsity) -> None:
        self._sparsity = s = sparsity
        order, width = s.columns[0], s.columns.shape[1]
        self.pairs = first, second = (order[:, None] >= order).nonzero()
        self.sources = first * width + second
        self.zero = width**2
        self._sums = np.zeros((s.pieces[0].stop, self.zero + 1))

        touched = s.shared_matrix != 0
        shared = (touched.T @ touched)[first, second].nonzero()[0]
        self._shared_products = (
            s.shared_matrix[:, first[shared]] * s.shared_matrix[:, second[shared]]
        )
        one, other = s.curved_slots
        curved = np.where(order[one] >= order[other], one * width + other, other * width + one)
        starts = np.arange(0, self._sums.size, self.zero + 1)[:, None]
        self._shared_places, self._curved_places = starts + self.sources[shared], starts + curved

        self._in_a_row = one, other = _pairs_in_a_row(s.loose_rows)
        self.loose_rows = np.concatenate([s.loose_columns[one], s.curved_columns[0]])
        self.loose_columns = np.concatenate([s.loose_columns[other], s.curved_columns[1]])

    def blocks(
        self, hessian: Hessian | None, jacobian: Jacobian, weights: Floats
    ) -> Iterator[tuple[slice, Floats]]:
        """Each piece with its blocks' matrices, which the next piece overwrites."""
        s = self._sparsity
        width, flat = s.columns.shape[1], self._sums.ravel()
        on_blocks = weights[s.block_rows]
        on_shared = weights[s.shared].reshape(s.shared_rows.shape)
        for piece in s.pieces:
            blocks = jacobian.blocks[piece]
            count = len(blocks)
            # Broadcasting along such short rows is slower than spelling the weights out.
            weighted = on_blocks[piece].repeat(width).reshape(blocks.shape)
            weighted *= blocks
            sums = self._sums[:count]
            np.matmul(blocks.mT, weighted, out=sums[:, :-1].reshape(count, width, width))
            if on_shared.size:
                shared = on_shared[piece].dot(self._shared_products)
                np.add.at(flat, self._shared_places[:count].ravel(), shared.ravel())
            if hessian is not None:
                np.add.at(flat, self._curved_places[:count].ravel(), hessian.blocks[piece].ravel())
            yield piece, sums

    def loose(self, hessian: Hessian | None, jacobian: Jacobian, weights: Floats) -> Floats:
        """The entries at `loose_rows` and `loose_columns`, each off-diagonal pair once."""
        s, (one, other) = self._sparsity, self._in_a_row
        entries = np.zeros(len(self.loose_rows))
        entries[: len(one)] = (jacobian.loose * weights[s.loose_rows])[one] * jacobian.loose[other]
        if hessian is not None:
            entries[len(one) :] = hessian.loose
        return entries


def _pairs_in_a_row(rows: Ints) -> tuple[Ints, Ints]:
    """Each pair of entries that share a row, once, and each entry with itself."""
    order = rows.argsort(kind="stable")
    rank = np.arange(len(rows)) - rows[order].searchsorted(rows[order])
    one = np.arange(len(rows)).repeat(rank + 1)
    back = np.arange(len(one)) - ((rank + 1).cumsum() - rank - 1).repeat(rank + 1)
    return order[one], order[one - back]
