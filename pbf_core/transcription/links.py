"""Linear equations between unknowns that no element holds together.

A delayed value is a function of its own in the space, so that an element still sees only its own
unknowns. On each element it must equal the projection of what it repeats. That is exact where the
meshes line up, and where they do not, no part of the past can hide between the solver's points.

The two sides of each of the grid's seams are tied to their one possible value in the same way.
"""

import numpy as np
from scipy import sparse

from pbf_core.arrays import Floats, Ints
from pbf_core.elements import gauss, legendre_values
from pbf_core.problem.model import Delay
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.required import SAME
from pbf_core.transcription.scaling import Scaling


class Links:
    """Row i says that unknown `tied[i]` equals row i of `sources @ x + offsets`.

    `sizes` are what counts as large for each row.
    """

    def __init__(self, grid: Grid, scaling: Scaling, first_row: int) -> None:
        space, nodes = grid.space, grid.clock.offsets
        parts = []
        for function, delay in zip(grid.delayed, grid.model.delays, strict=True):
            tied, elements, modes = _unknowns_of(grid, function)
            sources, offsets = _projection(grid, delay)
            chosen = elements * grid.scheme.state_basis.size + modes
            sizes = np.sqrt(np.diff(nodes)[elements] / grid.duration)
            functions, norms = np.full(len(tied), delay.function), sizes / np.sqrt(2 * modes + 1)
            parts.append((sources[chosen], tied, offsets[chosen], functions, norms, sizes))
        for node, state in grid.seams:
            before, after = (space.on_element(state, element)[1] for element in (node - 1, node))
            tied, ones = np.array([before[1], after[0]]), np.ones(2)
            value, nothing = grid.limits_at(node)[0][state], sparse.csr_array((2, space.size))
            parts.append((nothing, tied, value * ones, np.full(2, state), ones, ones))
        matrices, *arrays = zip(*parts, strict=True)
        self._sources = sparse.vstack(matrices, format="csr")
        self._tied, self._offsets, self._functions, norms, self.sizes = map(np.concatenate, arrays)
        self._gains = norms / scaling.functions[self._functions]
        self.rows = slice(first_row, first_row + len(self._tied))
        slopes = sparse.coo_array(_picking(self._tied, space.size) - self._sources)
        self.loose_rows = first_row + slopes.row.astype(np.intp)
        self.loose_columns = slopes.col.astype(np.intp)
        self.entries = slopes.data * self._gains[slopes.row]
        self._delayed = len(self._tied) - 2 * len(grid.seams)
        self._duration = grid.duration

    def units(self, scaling: Scaling) -> Floats:
        """What each squared row is multiplied by to count in r."""
        units = scaling.functions[self._functions] ** 2
        units[: self._delayed] *= self._duration
        return units

    def evaluate(self, x: Floats, rows: Floats) -> None:
        rows[self.rows] = self._gains * (x[self._tied] - self._sources @ x - self._offsets)

    def fill_delayed(self, x: Floats) -> None:
        """Gives the delayed values what the other unknowns ask of them."""
        x[self._tied[: self._delayed]] = (self._sources @ x + self._offsets)[: self._delayed]


def _picking(columns: Ints, size: int) -> sparse.csr_array:
    count = len(columns)
    return sparse.csr_array((np.ones(count), (np.arange(count), columns)), (count, size))


def _unknowns_of(grid: Grid, function: int) -> list[Ints]:
    """The column, the element and the mode of each unknown of a discontinuous function."""
    found = []
    for group in grid.groups:
        columns = group.part.columns_of(function)
        arrays = np.broadcast_arrays(columns, group.elements[:, None], np.arange(columns.shape[1]))
        found.append(np.reshape(arrays, (3, -1)))
    return list(np.hstack(found))


def _projection(grid: Grid, delay: Delay) -> tuple[sparse.csr_array, Floats]:
    """The delayed value's Legendre coefficients, by element and mode, as matrix @ x + offsets."""
    nodes, modes = grid.clock.offsets, grid.scheme.state_basis.size
    lengths, size = np.diff(nodes), grid.elements * modes
    # Pieces that lie in one element, and look back into one element or into the history.
    cuts = np.unique(np.concatenate([nodes, np.minimum(nodes + delay.lag, nodes[-1])]))
    is_real = np.diff(cuts) > SAME * grid.duration / 100
    left, widths = cuts[:-1][is_real], np.diff(cuts)[is_real]
    points, weights = gauss(modes + 2)
    times = left[:, None] + widths[:, None] * points
    target = nodes[1:-1].searchsorted(left + widths / 2)
    source = nodes[:-1].searchsorted(left + widths / 2 - delay.lag) - 1

    def basis(elements: Ints, at: Floats) -> Floats:
        return legendre_values(modes - 1, (at - nodes[elements, None]) / lengths[elements, None])

    shares = np.outer(widths / lengths[target], weights)
    tests = basis(target, times) * shares[..., None] * (2 * np.arange(modes) + 1)
    rows = target[:, None] * modes + np.arange(modes)
    early, past = source < 0, times - delay.lag
    offsets = np.zeros(size)
    history = delay.history(past[early].ravel()).reshape(-1, len(points))
    np.add.at(offsets, rows[early], np.einsum("sqk,sq->sk", tests[early], history))

    source = source[~early]
    blocks = tests[~early].mT @ basis(source, past[~early])
    columns = source[:, None] * modes + np.arange(modes)
    on_modes = _matrix(blocks, rows[~early], columns, (size, size))
    return on_modes @ _to_legendre(grid, delay.function, modes), offsets


def _to_legendre(grid: Grid, function: int, modes: int) -> sparse.csr_array:
    shape = grid.elements * modes, grid.space.size
    total = sparse.csr_array(shape)
    for group in grid.groups:
        basis = group.part.bases[function]
        rows = group.elements[:, None] * modes + np.arange(basis.size)
        total = total + _matrix(
            basis.legendre.T[None], rows, group.part.columns_of(function), shape
        )
    return total


def _matrix(blocks: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    """Without the entries that are zero but for rounding."""
    values, i, j = np.broadcast_arrays(blocks, rows[:, :, None], columns[:, None])
    kept = np.abs(values) > 1e-12
    return sparse.csr_array((values[kept], (i[kept], j[kept])), shape)
