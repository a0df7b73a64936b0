"""The sparse pattern of an element's part of the Jacobian, as a few dense blocks.

In a small model every equation is given all the element's columns, since one product of matrices
is quicker than several. Among many states each equation touches few, and gets a block of its own.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pbf_core.arrays import Flags, Floats, Ints
from pbf_core.optimizer.derivatives import Stack

# Separate blocks pay from this many columns on, if their products have at most this many times
# the entries of the one dense product. Measured on rods and on the catalogue.
WIDE = 48
MOST_ENTRIES = 1.0


class BlockPattern:
    """Lays out a kernel's outputs as `stacks`, and says where each derivative is stored.

    `touched`, shape (outputs, slots), marks the slots of an element that each output depends on,
    and `heights` are the rows that each output has on an element.
    """

    def __init__(self, columns: Ints, touched: Flags, heights: Ints) -> None:
        self._columns, self._touched, self._heights = columns, touched, heights
        self.stacks: list[Stack] = []
        self.size = 0  # numbers for each element
        self._widths, self._offsets, self._first_rows, self._row_steps = np.zeros(
            (4, len(heights)), dtype=np.intp
        )
        self._positions = np.zeros(touched.shape, dtype=np.intp)
        self._parts: list[slice] = []

    def add(self, outputs: range, first_row: int) -> int:
        """Gives these outputs the rows from `first_row` on, and returns the next free row."""
        if not outputs:
            return first_row
        touched = self._touched[outputs.start : outputs.stop]
        touched[:, 0] |= ~touched.any(axis=1)  # a block needs a column
        together = np.logical_or.reduce(touched)
        width, widths = int(together.sum()), touched.sum(axis=1)
        if width < WIDE or widths.dot(widths) > MOST_ENTRIES * width**2:
            return self._add_stack(np.array([outputs]), together[None], first_row)
        alike = defaultdict(list)
        for output, own in zip(outputs, widths.tolist(), strict=True):
            alike[self._heights[output], own].append(output)
        for chosen in alike.values():
            first_row = self._add_stack(np.array(chosen)[:, None], self._touched[chosen], first_row)
        return first_row

    def _add_stack(self, outputs: Ints, touched: Flags, first_row: int) -> int:
        """Each row of `outputs` becomes one block on each element, on its `touched` slots."""
        slots = touched.nonzero()[1].reshape(len(touched), -1)
        heights, width = self._heights[outputs.ravel()], slots.shape[1]
        ends = heights.cumsum()
        rows, starts = int(ends[-1]), (ends - heights).reshape(outputs.shape)
        self._positions[outputs] = (touched.cumsum(axis=1) - 1)[:, None]
        self._widths[outputs], self._offsets[outputs] = width, self.size + starts * width
        self._first_rows[outputs], self._row_steps[outputs] = first_row + starts, rows
        self._parts.append(slice(self.size, self.size + rows * width))
        self.size += rows * width
        self.stacks.append(Stack(first_row, rows // len(slots), self._columns.take(slots, axis=1)))
        return self.stacks[-1].rows.stop

    def rows(self, outputs: slice, height: int) -> Ints:
        """Shape (outputs, elements, height)."""
        elements = np.arange(len(self._columns))
        firsts = self._first_rows[outputs, None] + self._row_steps[outputs, None] * elements
        return firsts[..., None] + np.arange(height)

    def places(self, outputs: Ints | int, modes: Ints | int, slots: Ints | slice) -> Ints:
        """Where an element stores the derivatives of these rows by these slots."""
        starts = self._offsets[outputs] + modes * self._widths[outputs]
        return starts + self._positions[outputs, slots]

    def split(self, values: Floats) -> Sequence[Floats]:
        """From shape (elements, size) to the values of each stack."""
        return [
            values[:, part].reshape(*stack.columns.shape[:2], stack.height, -1)
            for part, stack in zip(self._parts, self.stacks, strict=True)
        ]
