"""From a kernel's derivatives at the points to derivatives in an element's unknowns."""

from collections import defaultdict
from itertools import accumulate, product

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.path_inputs import Channel


class Gradient:
    """The integral of the kernel's first output, with `weights` (elements, points), by slot."""

    def __init__(
        self, pattern: Ints, channels: list[list[Channel]], weights: Floats, grid: Grid
    ) -> None:
        terms = [
            (entry, channel)
            for entry, (output, argument) in enumerate(pattern.tolist())
            if output == 0
            for channel in channels[argument]
        ]
        self._entries = np.array([entry for entry, _ in terms], dtype=np.intp)
        self._factors = np.empty((len(terms), *weights.shape))
        tables = np.zeros((len(terms), weights.shape[1], grid.space.width))
        for index, (_, channel) in enumerate(terms):
            self._factors[index] = weights * channel.factor
            tables[index][:, channel.slots] = channel.table
        self._table = tables.reshape(-1, grid.space.width)

    def values(self, entries: Floats) -> Floats:
        """From shape (kernel's entries, elements, points) to (elements, width)."""
        terms = entries.take(self._entries, axis=0)
        terms *= self._factors
        by_element = terms.transpose(1, 0, 2).reshape(entries.shape[1], len(self._table))
        return by_element.dot(self._table)


class Slopes:
    """The chain rule for all other outputs, as one matrix product for each point of the rule.

    `gains`, shape (kernel's outputs, elements, points), multiply them.
    """

    def __init__(
        self, pattern: Ints, channels: list[list[Channel]], gains: Floats, grid: Grid
    ) -> None:
        points, elements = len(grid.scheme.rule[0]), grid.elements
        every = [channel for of_input in channels for channel in of_input]
        self._tables = np.zeros((points, len(every), grid.space.width))
        factors = np.empty((len(every), elements, points))
        for index, channel in enumerate(every):
            self._tables[:, index, channel.slots] = channel.table
            factors[index] = channel.factor
        first = [0, *accumulate(map(len, channels))]
        terms = [
            (entry, output, channel)
            for entry, (output, argument) in enumerate(pattern.tolist())
            if output > 0
            for channel in range(first[argument], first[argument + 1])
        ]
        self._entries, outputs, used = np.array(terms, dtype=np.intp).reshape(-1, 3).T.copy()
        self._factors = gains[outputs] * factors[used]
        self._shape = points, len(gains) - 1, elements, grid.space.width
        self._places = used * (len(gains) - 1) + outputs - 1
        self._by_channel = np.zeros((points, len(every) * (len(gains) - 1), elements))

    def terms(self, entries: Floats) -> Floats:
        """What `at_points` needs of `entries`, shape (kernel's entries, elements, points)."""
        terms = entries.take(self._entries, axis=0)
        terms *= self._factors
        return terms

    def at_points(self, terms: Floats) -> Floats:
        """Shape (points, outputs after the first, elements, width)."""
        points, outputs, elements, _ = self._shape
        self._by_channel[:, self._places] = terms.transpose(2, 0, 1)
        by_channel = self._by_channel.reshape(points, self._tables.shape[1], outputs * elements)
        return (by_channel.transpose(0, 2, 1) @ self._tables).reshape(self._shape)


class Curvatures:
    """Each second derivative d adds Σ_q d(q)·a(q)·b(q) for basis functions a, b on each element.

    Terms of one shape are stacked, so that a few matrix products do all the sums. `pattern` holds
    the row and the column of each value, which stands for itself and its mirror image.
    """

    def __init__(self, pattern: Ints, channels: list[list[Channel]], grid: Grid) -> None:
        by_shape = defaultdict(list)
        for entry, (i, j) in enumerate(pattern.tolist()):
            for one, other in product(channels[i], channels[j]):
                # A term on the kernel's diagonal already covers both of its halves.
                factor = one.factor * other.factor * (0.5 if i == j else 1)
                by_shape[len(one.slots), len(other.slots)].append((entry, factor, one, other))
        self._groups: list[tuple[Ints, Floats, Floats, slice]] = []
        self._count = 0
        rows, columns = [np.empty(0, np.intp)], [np.empty(0, np.intp)]
        for (height, width), group in by_shape.items():
            entries, scales, ones, others = zip(*group, strict=True)
            first = np.array([channel.table for channel in ones]).repeat(width, axis=2)
            second = np.array([channel.table for channel in others])
            across = np.arange(height * width) % width
            row = np.array([channel.slots for channel in ones]).repeat(width, axis=1)
            column = np.array([channel.slots for channel in others]).take(across, axis=1)
            products = first * second.take(across, axis=2) * (1.0 + (row == column))[:, None]
            factors = np.empty((len(group), grid.elements, first.shape[1]))
            for index, scale in enumerate(scales):
                factors[index] = scale
            # With the elements innermost, a slot's columns are one contiguous row to copy.
            rows.append(grid.space.columns.T.take(row, axis=0).ravel())
            columns.append(grid.space.columns.T.take(column, axis=0).ravel())
            part = slice(self._count, self._count + len(rows[-1]))
            self._groups.append((np.array(entries), factors, products.transpose(0, 2, 1), part))
            self._count = part.stop
        self.pattern = np.concatenate(rows), np.concatenate(columns)

    def values(self, entries: Floats) -> Floats:
        """`entries` has shape (kernel's entries, elements, points)."""
        values = np.empty(self._count)
        for chosen, factors, products, part in self._groups:
            terms = entries.take(chosen, axis=0)
            terms *= factors
            sums = values[part].reshape(len(chosen), -1, entries.shape[1])
            np.matmul(products, terms.transpose(0, 2, 1), out=sums)
        return values
