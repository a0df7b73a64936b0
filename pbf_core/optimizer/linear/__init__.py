"""Factorisations of symmetric matrices, behind one interface.

The caller lists where the entries are, once, and then hands over their values again and again. It
never learns whether it got a banded factorisation from LAPACK or a sparse one from SuperLU.
"""

from pbf_core.optimizer.linear.banded import BandedCholesky, BandedLU
from pbf_core.optimizer.linear.interface import Entries, LinearSolver, Solve
from pbf_core.optimizer.linear.sparse import SparseCholesky, SparseLU

__all__ = ["Entries", "LinearSolver", "Solve", "definite_solver", "indefinite_solver"]

# LAPACK works on a band about ten times as fast as SuperLU on scattered entries, so the band must
# be both wide and mostly empty before leaving it pays. Measured on rods of 10 to 99 states.
WIDE = 150
EMPTY = 0.2


def definite_solver(entries: Entries) -> LinearSolver:
    """Its factorisation succeeds exactly if the matrix is positive definite."""
    return BandedCholesky(entries) if _suits_a_band(entries) else SparseCholesky(entries)


def indefinite_solver(entries: Entries) -> LinearSolver:
    """Its factorisation pivots, and fails only if the matrix is singular."""
    return BandedLU(entries) if _suits_a_band(entries) else SparseLU(entries)


def _suits_a_band(entries: Entries) -> bool:
    width = entries.bandwidth + len(entries.border)
    return width < WIDE or len(entries.rows) > EMPTY * width * entries.size
