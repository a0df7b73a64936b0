"""Sums over data. A reading is taken where it falls in its element, and needs no node."""

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.problem.model import Kernel, Readings
from pbf_core.transcription.grid import Grid, Group
from pbf_core.transcription.sampling import on_nodes


def reading_terms(grid: Grid, group: Group) -> list["ReadingTerms"]:
    """One for each term of a sum that has readings in this group."""
    found = []
    for readings in grid.model.readings:
        times = on_nodes(grid.nodes, readings.times)
        elements = grid.nodes[1:-1].searchsorted(times, side="right")
        if grid.model.has_free_time:
            # The last reading lies on the node from which the mesh stretches.
            elements -= (elements > 0) & grid.clock.slopes[elements + 1].any(axis=1)
        rows = np.flatnonzero(np.isin(elements, group.elements))
        if len(rows):
            rows = rows[elements[rows].argsort(kind="stable")]
            found.append(ReadingTerms(grid, group, readings, rows, elements[rows]))
    return found


class ReadingTerms:
    """The terms of some `rows`, added up on each element that holds any.

    `places` are those elements' places in the group. Only the sums reach the optimiser, so the
    size of its matrices does not depend on the number of readings.
    """

    def __init__(
        self, grid: Grid, group: Group, readings: Readings, rows: Ints, elements: Ints
    ) -> None:
        self.readings, self.rows = readings, rows
        part, model, times = group.part, group.model, readings.times[rows]
        places = group.elements.searchsorted(elements)
        self.places, self._firsts, self._which = np.unique(
            places, return_index=True, return_inverse=True
        )
        self._columns = part.columns[self.places]
        self._given = np.vstack([times, np.ones(len(rows)), readings.columns[:, rows]])

        lengths = np.diff(grid.nodes)[elements]
        points = np.clip((times - grid.nodes[elements]) / lengths, 0, 1)
        slots = np.arange(part.width)
        values = {basis: basis.values(points) for basis in set(part.bases)}
        slopes = group.scheme.state_basis.slopes(points) / lengths[:, None]
        functions = [(slots[o], values[b]) for o, b in zip(part.slots, part.bases, strict=True)]
        ones = np.ones((len(rows), 1))
        # For each input, the element's slots and a table of shape (readings, slots).
        self._channels = [
            *((own, slopes) for own, _ in functions[: len(model.states)]),
            *functions[: len(model.functions)],
            *((own, ones) for own in slots[part.width - len(model.parameters) :, None]),
            *(functions[function] for function in grid.delayed),
        ]

        kernel, none = readings.kernel, np.empty(0, dtype=np.intp)
        self._sloped = [self._channels[j] for j in kernel.jacobian_pattern[:, 1]]
        self.slots = np.concatenate([none, *(own for own, _ in self._sloped)])
        self.columns = self._columns[:, self.slots]
        self._pairs = [(self._channels[i], self._channels[j]) for i, j in kernel.hessian_pattern]
        one = np.concatenate([none, *(a.repeat(len(b)) for (a, _), (b, _) in self._pairs)])
        other = np.concatenate([none, *(np.tile(b, len(a)) for (a, _), (b, _) in self._pairs)])
        self.curved = self._columns[:, one].ravel(), self._columns[:, other].ravel()
        # An entry stands for itself and its mirror image, which the kernel's diagonal lists twice.
        halves = np.where(kernel.hessian_pattern[:, 0] == kernel.hessian_pattern[:, 1], 0.5, 1)
        counts = [len(a) * len(b) for (a, _), (b, _) in self._pairs]
        self._shares = halves.repeat(counts) * (1 + (one == other))

    def inputs(self, x: Floats) -> Floats:
        local = x[self._columns]
        unknown = [np.vecdot(local[:, own][self._which], table) for own, table in self._channels]
        return np.vstack([*unknown, self._given])

    def sums(self, x: Floats) -> Floats:
        return np.add.reduceat(self.readings.kernel.values(self.inputs(x))[0], self._firsts)

    def slopes(self, x: Floats) -> Floats:
        """Of the sums by the `slots`: shape (places, slots)."""
        entries = self.readings.kernel.jacobian(self.inputs(x))
        pairs = zip(entries, self._sloped, strict=True)
        return self._added_up([entry[:, None] * table for entry, (_, table) in pairs])

    def kernel_hessian(self, x: Floats, weights: Floats) -> Floats:
        """Of the sums times `weights`, by the inputs, at each reading."""
        return self.readings.kernel.hessian(self.inputs(x), weights[None, self._which])

    def hessian(self, kernel_hessian: Floats) -> Floats:
        """The values at `curved`."""
        products = [
            np.einsum("ra,rb->rab", entry[:, None] * one, other).reshape(len(entry), -1)
            for entry, ((_, one), (_, other)) in zip(kernel_hessian, self._pairs, strict=True)
        ]
        return (self._added_up(products) * self._shares).ravel()

    def jacobian_by_reading(self, kernel: Kernel, x: Floats) -> tuple[Ints, Floats]:
        """The columns and the values of another kernel's slopes, with a row for each reading."""
        channels = [self._channels[j] for j in kernel.jacobian_pattern[:, 1]]
        slots = np.concatenate([np.empty(0, dtype=np.intp), *(own for own, _ in channels)])
        pairs = zip(kernel.jacobian(self.inputs(x)), channels, strict=True)
        values = [entry[:, None] * table for entry, (_, table) in pairs]
        return self._columns[:, slots][self._which], np.hstack([self._given.T[:, :0], *values])

    def _added_up(self, parts: list[Floats]) -> Floats:
        sums = [np.add.reduceat(part, self._firsts) for part in parts]
        return np.hstack([np.empty((len(self.places), 0)), *sums])
