"""LAPACK's factorisations of a band with a dense border.

■ ■ · · ■
■ ■ ■ · ■      The band is factorised by LAPACK, and the border through its Schur complement.
· ■ ■ ■ ■      A matrix is stored as one flat array: the band as LAPACK wants it, and then
· · ■ ■ ■      the border's rows.
■ ■ ■ ■ ■
"""

import numpy as np
from scipy.linalg import lapack

from pbf_core.arrays import Floats, Ints, add_up
from pbf_core.optimizer.linear.interface import Entries, Solve


class _Banded:
    """`height` numbers are stored for each column of the band, the diagonal after `above`."""

    def __init__(self, entries: Entries, height: int, above: int) -> None:
        self._size, self._order, self._position = entries.size, entries.order, entries.position
        self._bandwidth = entries.bandwidth
        self._banded = entries.size - len(entries.border)
        self._height, self._above = height, above
        self._band_size = self._banded * height
        self._storage = self._band_size + len(entries.border) * entries.size
        self._places = self._place(*entries.lower_triangle)
        self._diagonal = self._place(entries.position, entries.position)

    def _place(self, rows: Ints, columns: Ints) -> Ints:
        places = columns * (self._height - 1)
        places += rows + self._above
        if self._banded < self._size:
            late = (rows >= self._banded).nonzero()[0]
            places[late] = self._band_size + (rows[late] - self._banded) * self._size
            places[late] += columns[late]
        return places

    def diagonal(self, matrix: Floats) -> Floats:
        return matrix[self._diagonal]

    def _split(self, matrix: Floats, shift: Floats | None, keep: bool) -> tuple[Floats, Floats]:
        """The band, and the border's rows."""
        work = matrix.copy() if keep else matrix
        if shift is not None:
            work[self._diagonal] += shift
        band = work[: self._band_size].reshape(self._banded, self._height).T
        return band, work[self._band_size : self._storage].reshape(-1, self._size)

    def _bordered(self, band: Solve, edge: Floats, response: Floats, corner: Solve) -> Solve:
        banded, order, position = self._banded, self._order, self._position

        def solve(right: Floats) -> Floats:
            if order is not None:
                right = right[order]
            head = band(right[:banded])
            tail = corner(right[banded:] - edge.dot(head))
            solution = np.concatenate([head - response.dot(tail), tail])
            return solution if order is None else solution[position]

        return solve


class BandedCholesky(_Banded):
    def __init__(self, entries: Entries) -> None:
        super().__init__(entries, entries.bandwidth + 1, 0)

    def assemble(self, values: Floats) -> Floats:
        return add_up(self._places, values, self._storage)

    def factorise(self, matrix: Floats, shift: Floats | None, keep: bool = True) -> Solve | None:
        banded = self._banded
        band, border = self._split(matrix, shift, keep)
        factor, failed = lapack.dpbtrf(band, lower=1, overwrite_ab=1) if banded else (band, 0)
        if failed:
            return None

        def solve_band(right: Floats) -> Floats:
            return lapack.dpbtrs(factor, right, 1)[0] if banded else right

        if not len(border):
            return solve_band
        edge = border[:, :banded]
        response = solve_band(edge.T)
        corner, failed = lapack.dpotrf(border[:, banded:] - edge @ response, lower=1)
        if failed:
            return None
        return self._bordered(
            solve_band, edge, response, lambda right: lapack.dpotrs(corner, right, lower=1)[0]
        )


class BandedLU(_Banded):
    """Row exchanges fill a second band above the first, which is why three are stored."""

    def __init__(self, entries: Entries) -> None:
        width = entries.bandwidth
        super().__init__(entries, 3 * width + 1, 2 * width)
        rows, columns = entries.lower_triangle
        # What has no mirror image in the band goes to a spare place at the end.
        has_mirror = (rows != columns) & (rows < self._banded)
        mirrors = np.where(has_mirror, rows * (3 * width) + columns + 2 * width, self._storage)
        self._mirrors = mirrors

    def assemble(self, values: Floats) -> Floats:
        matrix = add_up(self._places, values, self._storage + 1)
        matrix[self._mirrors] = matrix[self._places]
        return matrix

    def factorise(self, matrix: Floats, shift: Floats | None, keep: bool = True) -> Solve | None:
        banded, width = self._banded, self._bandwidth
        band, border = self._split(matrix, shift, keep)
        if banded:
            factor, pivots, singular = lapack.dgbtrf(band, width, width, overwrite_ab=1)
            if singular:
                return None

        def solve_band(right: Floats) -> Floats:
            return lapack.dgbtrs(factor, width, width, right, pivots)[0] if banded else right

        if not len(border):
            return solve_band
        edge, corner = border[:, :banded], border[:, banded:]
        response = solve_band(edge.T)
        try:
            inverse = np.linalg.inv(corner + np.tril(corner, -1).T - edge @ response)
        except np.linalg.LinAlgError:
            return None
        return self._bordered(solve_band, edge, response, inverse.dot)
