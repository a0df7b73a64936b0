"""SuperLU's factorisations, for a band that is mostly empty or absent.

SciPy has no sparse Cholesky. But LU without row exchanges is the same elimination, and its pivots
are all positive exactly if the matrix is positive definite.
"""

from typing import Any, Literal

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pbf_core.arrays import Floats, Ints, add_up
from pbf_core.optimizer.linear.interface import Entries, Solve

# Iterative refinement mends a factorisation whose first correction is under the first share of the
# solution. It goes on until a correction is under the second, or for so many steps.
REFINABLE, REFINED, MOST_REFINEMENTS = 0.2, 1e-4, 6
PIVOT_THRESHOLD = 0.1  # the usual compromise between fill and growth (Duff, Erisman and Reid)
RELAX, PANEL = 1, 4  # SuperLU's block sizes, measured on rods; its own suit denser factors


class _Columns:
    """Both triangles, by columns, with unknown i at `position[i]`."""

    def __init__(self, rows: Ints, columns: Ints, position: Ints) -> None:
        self.position, self.order = position, position.argsort()
        off = np.flatnonzero(rows != columns)
        i, j = position.astype(np.intc)[rows], position.astype(np.intc)[columns]
        places = np.concatenate([i, j[off]]), np.concatenate([j, i[off]])
        sources = np.concatenate([np.arange(len(rows)), off], dtype=np.intc)
        self._sources = sparse.csc_array((sources, places), (len(position),) * 2)

    def matrix(self, lower: Floats) -> Any:
        like = self._sources
        matrix = sparse.csc_array((lower[like.data], like.indices, like.indptr), like.shape)
        matrix.has_canonical_format = True
        return matrix


class _Sparse:
    """A matrix is the values of its lower triangle's distinct entries.

    The first factorisation finds an order of minimum degree, and all later ones reuse it.
    """

    def __init__(self, entries: Entries) -> None:
        self._size = size = entries.size
        rows, columns = entries.rows, entries.columns
        keys = np.minimum(rows, columns) * size + np.maximum(rows, columns)
        keys, places = np.unique(np.append(keys, np.arange(size) * (size + 1)), return_inverse=True)
        self._places, self._diagonal = places[:-size], places[-size:]
        self._columns, self._rows = np.divmod(keys, size)
        self._ordered: _Columns | None = None

    def assemble(self, values: Floats) -> Floats:
        return add_up(self._places, values, len(self._rows))

    def diagonal(self, matrix: Floats) -> Floats:
        return matrix[self._diagonal]

    def _shifted(self, lower: Floats, shift: Floats | None) -> Floats:
        if shift is not None:
            lower = lower.copy()
            lower[self._diagonal] += shift
        return lower

    def _as_numbered(self) -> _Columns:
        return _Columns(self._rows, self._columns, np.arange(self._size))

    def _without_exchanges(self, lower: Floats) -> tuple[_Columns, Any, Any]:
        """An order, and the matrix and its factors in it. Raises RuntimeError if it is singular."""
        layout = self._ordered or self._as_numbered()
        matrix = layout.matrix(lower)
        way: Literal["NATURAL", "MMD_AT_PLUS_A"] = "NATURAL" if self._ordered else "MMD_AT_PLUS_A"
        options = {"SymmetricMode": True, "Equil": False}
        factors = splu(matrix, way, 0.0, RELAX, PANEL, options)
        self._ordered = self._ordered or _Columns(self._rows, self._columns, factors.perm_c.copy())
        return layout, matrix, factors


def _reordered(layout: _Columns, solve: Solve) -> Solve:
    return lambda right: solve(right[layout.order])[layout.position]


class SparseCholesky(_Sparse):
    def factorise(self, matrix: Floats, shift: Floats | None, keep: bool = True) -> Solve | None:
        try:
            layout, _, factors = self._without_exchanges(self._shifted(matrix, shift))
        except RuntimeError:
            return None
        is_definite = (factors.perm_r == factors.perm_c).all() and (factors.U.diagonal() > 0).all()
        return _reordered(layout, factors.solve) if is_definite else None


class SparseLU(_Sparse):
    """Row exchanges can cost ten times the fill, so it does without while refinement converges."""

    _pivoted: _Columns | None = None

    def factorise(self, matrix: Floats, shift: Floats | None, keep: bool = True) -> Solve | None:
        lower = self._shifted(matrix, shift)
        if not self._pivoted and (solve := self._refined(lower)):
            return solve
        self._pivoted = self._pivoted or self._as_numbered()
        try:
            return splu(self._pivoted.matrix(lower), "COLAMD", PIVOT_THRESHOLD).solve
        except RuntimeError:
            return None

    def _refined(self, lower: Floats) -> Solve | None:
        try:
            layout, matrix, factors = self._without_exchanges(lower)
        except RuntimeError:
            return None
        rough = factors.solve

        def solve(right: Floats) -> Floats:
            solution = rough(right)
            for _ in range(MOST_REFINEMENTS):
                correction = rough(right - matrix @ solution)
                solution += correction
                if np.linalg.norm(correction) <= REFINED * np.linalg.norm(solution):
                    break
            return solution

        probe = np.random.default_rng(0).standard_normal(self._size)[layout.order]
        solution = rough(probe)
        correction = rough(probe - matrix @ solution)
        is_refinable = np.linalg.norm(correction) < REFINABLE * np.linalg.norm(solution)
        return _reordered(layout, solve) if is_refinable else None
