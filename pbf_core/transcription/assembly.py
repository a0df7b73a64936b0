"""From a kernel's derivatives at the points to derivatives in an element's unknowns."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.transcription.path_inputs import Channel

EVERY_ELEMENT = slice(None)


class Term(NamedTuple):
    """The kernel's derivative number `entry`, times `share`, between two channels."""

    entry: int
    one: Channel
    other: Channel
    share: float = 1.0


class Sums:
    """Each term's derivative d gives Σ_q d(q)·a(q)·b(q), for all a and b of its two channels.

    `rows` and `columns` hold the slots of a and b for each sum. If `symmetric`, a sum stands for
    itself and its mirror image. Terms of one shape are stacked, so that a few matrix products do
    all the work. `shape` is (elements, points).
    """

    def __init__(self, terms: list[Term], shape: tuple[int, ...], symmetric: bool = False) -> None:
        by_shape = defaultdict(list)
        for term in terms:
            by_shape[len(term.one.slots), len(term.other.slots)].append(term)
        self._groups: list[tuple[Ints, Floats, Floats, slice]] = []
        count = sum(height * width * len(group) for (height, width), group in by_shape.items())
        self.rows, self.columns = np.empty((2, count), dtype=np.intp)
        part = slice(0, 0)
        for (height, width), group in by_shape.items():
            part = slice(part.stop, part.stop + height * width * len(group))
            rows = self.rows[part].reshape(-1, height, width)
            columns = self.columns[part].reshape(-1, height, width)
            factors = np.empty((len(group), *shape))
            first, second = (np.empty((len(group), shape[1], size)) for size in (height, width))
            for index, (_, one, other, share) in enumerate(group):
                rows[index].T[:], columns[index] = one.slots, other.slots
                first[index], second[index] = one.table, other.table
                factors[index] = one.factor * (other.factor * share)
            products = (first[..., None] * second[:, :, None]).reshape(len(group), shape[1], -1)
            if symmetric:
                products *= 1.0 + (rows == columns).reshape(len(group), 1, -1)
            entries = np.array([term.entry for term in group])
            self._groups.append((entries, factors, products, part))

    def __call__(self, entries: Floats, piece: slice = EVERY_ELEMENT) -> Floats:
        """From shape (kernel's entries, elements, points) to (elements of the piece, sums)."""
        entries = entries[:, piece]
        values = np.empty((entries.shape[1], len(self.rows)))
        for chosen, factors, products, part in self._groups:
            terms = entries[chosen]
            terms *= factors[:, piece]
            sums = values[:, part].reshape(len(values), len(chosen), -1)
            np.matmul(terms, products, out=sums.transpose(1, 0, 2))
        return values
