"""SuperLU's factorisations, for a band that is mostly empty or absent.

SciPy has no sparse Cholesky. But LU without row exchanges is the same elimination, and its pivots
are all positive exactly if the matrix is positive definite.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pbf_core.arrays import Floats, Ints
from pbf_core.optimizer.linear.interface import Entries, Solve

# Iterative refinement mends a factorisation whose first correction is under the first share of the
# solution. It goes on until a correction is under the second, or for so many steps.
REFINABLE, REFINED, MOST_REFINEMENTS = 0.2, 1e-4, 6
PIVOT_THRESHOLD = 0.1  # the usual compromise between fill and growth (Duff, Erisman and Reid)


class _Sparse:
    """The first factorisation finds an order of minimum degree, and all later ones reuse it."""

    def __init__(self, entries: Entries) -> None:
        self._shape = entries.size, entries.size
        rows, columns = entries.rows, entries.columns
        self._places = (
            np.maximum(rows, columns, dtype=np.intc),
            np.minimum(rows, columns, dtype=np.intc),
        )
        self._order: Ints | None = None

    def assemble(self, values: Floats) -> Any:
        lower = sparse.csc_array((values, self._places), self._shape)
        return lower + lower.T - sparse.diags_array(lower.diagonal())

    def diagonal(self, matrix: Any) -> Floats:
        return np.asarray(matrix.diagonal())

    def _without_exchanges(self, matrix: Any) -> tuple[Any, Solve]:
        """Raises RuntimeError if the matrix is singular."""
        order, options = self._order, {"SymmetricMode": True, "Equil": False}
        if order is None:
            factors = splu(matrix, "MMD_AT_PLUS_A", 0.0, options=options)
            self._order, self._position = factors.perm_c.argsort(), factors.perm_c.copy()
            return factors, factors.solve
        factors = splu(matrix[:, order][order], "NATURAL", 0.0, options=options)
        return factors, lambda right: factors.solve(right[order])[self._position]


def _shifted(matrix: Any, shift: Floats | None) -> Any:
    return sparse.csc_array(matrix if shift is None else matrix + sparse.diags_array(shift))


class SparseCholesky(_Sparse):
    def factorise(self, matrix: Any, shift: Floats | None, keep: bool = True) -> Solve | None:
        try:
            factors, solve = self._without_exchanges(_shifted(matrix, shift))
        except RuntimeError:
            return None
        is_symmetric = (factors.perm_r == factors.perm_c).all()
        return solve if is_symmetric and (factors.U.diagonal() > 0).all() else None


class SparseLU(_Sparse):
    """Row exchanges can cost ten times the fill, so it does without while refinement converges."""

    _exchanges = False

    def factorise(self, matrix: Any, shift: Floats | None, keep: bool = True) -> Solve | None:
        matrix = _shifted(matrix, shift)
        if not self._exchanges and (solve := self._refined(matrix)):
            return solve
        self._exchanges = True
        try:
            return splu(matrix, "COLAMD", PIVOT_THRESHOLD).solve
        except RuntimeError:
            return None

    def _refined(self, matrix: Any) -> Solve | None:
        try:
            rough = self._without_exchanges(matrix)[1]
        except RuntimeError:
            return None

        def solve(right: Floats) -> Floats:
            solution = rough(right)
            for _ in range(MOST_REFINEMENTS):
                correction = rough(right - matrix @ solution)
                solution += correction
                if np.linalg.norm(correction) <= REFINED * np.linalg.norm(solution):
                    break
            return solution

        probe = np.random.default_rng(0).standard_normal(self._shape[0])
        solution = rough(probe)
        correction = rough(probe - matrix @ solution)
        return solve if np.linalg.norm(correction) < REFINABLE * np.linalg.norm(solution) else None
