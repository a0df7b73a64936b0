"""From the second derivatives at the points to the Hessian's entries in the unknowns."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.sampling import Layout


@dataclass(frozen=True, eq=False)
class _Channel:
    """One way in which unknowns reach an input: factor · (table @ the element's `slots`)."""

    slots: Ints
    table: Floats  # shape (points, slots)
    factor: Floats | float


class PathHessian:
    """Each second derivative h gives Σ_q h(q)·a(q)·b(q) for the basis functions a and b.

    Terms of one shape are stacked, so that a few matrix products do all the sums.
    """

    def __init__(
        self, grid: Grid, tables: Floats, time_slopes: Floats, stretch_slopes: Floats
    ) -> None:
        layout = Layout(grid.model)
        channels: list[list[_Channel]] = []
        for index in range(layout.time):
            slots = np.flatnonzero(tables[index].any(axis=0))
            factor = 1 / grid.clock.lengths[:, None] if index < layout.rates.stop else 1.0
            channels.append([_Channel(slots, tables[index][:, slots], factor)])
        parameters = [channel for (channel,) in channels[layout.parameters]]
        for slopes in (time_slopes, stretch_slopes):
            moving = np.flatnonzero(slopes.any(axis=(0, 1)))
            channels.append(
                [_Channel(parameters[k].slots, parameters[k].table, slopes[..., k]) for k in moving]
            )

        terms = defaultdict(list)
        for entry, (i, j) in enumerate(grid.model.path.hessian_pattern.tolist()):
            for a, b in product(channels[i], channels[j]):
                terms[len(a.slots) * len(b.slots)].append((entry, 0.5 if i == j else 1.0, a, b))

        points = tables.shape[1]
        self._groups: list[tuple[Ints, Floats, Floats]] = []
        rows, columns = [np.empty(0, np.intp)], [np.empty(0, np.intp)]
        for size, group in terms.items():
            factors = np.empty((len(group), grid.elements, points))
            products = np.empty((len(group), points, size))
            one, other = np.empty((2, len(group), size), np.intp)
            for index, (_, share, a, b) in enumerate(group):
                factors[index] = share * a.factor * b.factor
                products[index] = (a.table[:, :, None] * b.table[:, None]).reshape(points, -1)
                one[index] = np.repeat(a.slots, len(b.slots))
                other[index].reshape(len(a.slots), -1)[:] = b.slots
            # An entry stands for itself and its mirror image, which coincide on the diagonal.
            products *= 1 + (one == other)[:, None]
            self._groups.append((np.array([term[0] for term in group]), factors, products))
            rows.append(grid.space.columns[:, one].transpose(1, 0, 2).ravel())
            columns.append(grid.space.columns[:, other].transpose(1, 0, 2).ravel())
        self.pattern = np.concatenate(rows), np.concatenate(columns)

    def assemble(self, entries: Floats) -> Floats:
        """`entries` has shape (kernel's entries, elements, points)."""
        parts = [((entries[k] * factors) @ table).ravel() for k, factors, table in self._groups]
        return np.concatenate(parts) if parts else np.empty(0)
