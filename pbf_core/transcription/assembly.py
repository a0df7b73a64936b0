"""From derivatives at the points to derivatives in the unknowns.

Each non-zero derivative d of the kernel adds Σ_q d(q)·a(q)·b(q) to a small block on each element.
In the Hessian a and b are both basis functions; in the Jacobian a mixes the points into rows.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.transcription.path_inputs import Channel


class Term(NamedTuple):
    entry: int  # of the kernel's derivatives
    one: Channel
    other: Channel


class Assembly:
    """Terms of one shape are stacked, so that a few matrix products do all the sums.

    In a `symmetric` matrix a value stands for itself and its mirror image.
    """

    def __init__(self, terms: Iterable[Term], elements: int, symmetric: bool) -> None:
        by_shape = defaultdict(list)
        for term in terms:
            by_shape[len(term.one.slots), len(term.other.slots)].append(term)
        self._groups: list[tuple[Ints, Floats, Floats]] = []
        self._slots: list[tuple[Ints, Ints]] = []
        for (height, width), group in by_shape.items():
            entries, ones, others = zip(*group, strict=True)
            first, second = (np.array([c.table for c in side]) for side in (ones, others))
            products = (first[..., None] * second[:, :, None]).reshape(
                len(group), -1, height * width
            )
            rows = np.repeat([channel.slots for channel in ones], width, axis=1)
            columns = np.tile([channel.slots for channel in others], height)
            if symmetric:
                products *= 1 + (rows == columns)[:, None]
            factors = np.empty((len(group), elements, first.shape[1]))
            for factor, one, other in zip(factors, ones, others, strict=True):
                factor[:] = one.factor * other.factor
            self._groups.append((np.array(entries), factors, products))
            self._slots.append((rows, columns))

    def indices(self, of_rows: Ints, of_columns: Ints) -> tuple[Ints, Ints]:
        """For each of `values`, what two tables of shape (elements, slots) hold at its slots."""
        return _joined(of_rows, [pair[0] for pair in self._slots]), _joined(
            of_columns, [pair[1] for pair in self._slots]
        )

    def places(self, elements: int, height: int, width: int) -> Ints:
        """For each of `values`, its place in a flat array of blocks of this height and width."""
        starts = height * width * np.arange(elements)[:, None]
        parts = [
            ((rows * width + columns)[:, None] + starts).ravel() for rows, columns in self._slots
        ]
        return np.concatenate([np.empty(0, np.intp), *parts])

    def values(self, entries: Floats) -> Floats:
        """`entries` has shape (kernel's entries, elements, points)."""
        parts = [((entries[k] * factors) @ table).ravel() for k, factors, table in self._groups]
        return parts[0] if len(parts) == 1 else np.concatenate([np.empty(0), *parts])


def _joined(table: Ints, groups: list[Ints]) -> Ints:
    parts = [table[:, slots].transpose(1, 0, 2).ravel() for slots in groups]
    return np.concatenate([np.empty(0, np.intp), *parts])


def hessian_terms(pattern: Ints, channels: list[list[Channel]]) -> Iterable[Term]:
    for entry, (i, j) in enumerate(pattern.tolist()):
        for one, other in product(channels[i], channels[j]):
            # A term on the kernel's diagonal already covers both of its halves.
            yield Term(entry, one._replace(factor=one.factor / 2) if i == j else one, other)
