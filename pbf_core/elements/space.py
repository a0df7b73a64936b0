"""The numbering of the unknowns of a finite element space."""

from collections.abc import Sequence

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.elements.basis import Basis


class Space:
    """Functions with one basis each on `elements` elements, followed by `constants` numbers.

    Unknowns are numbered along time, which is what makes every matrix banded:

        node 0 | inside element 0 | node 1 | inside element 1 | … | last node | constants

    An element's own vector is ordered by function instead: `slots[i]` cuts function i out of it,
    and the constants follow. `columns`, shape (elements, width), maps it to the whole vector.
    """

    def __init__(self, bases: Sequence[Basis], elements: int, constants: int) -> None:
        self.bases = tuple(bases)
        self.elements = elements
        per_node = sum(basis.continuous for basis in bases)
        self.stride = stride = sum(basis.size for basis in bases) - per_node

        offsets: list[int] = []
        self.slots: list[slice] = []
        node, inside = 0, per_node
        for basis in bases:
            self.slots.append(slice(len(offsets), len(offsets) + basis.size))
            interior = basis.size
            if basis.continuous:
                offsets += [node, stride + node]
                node += 1
                interior -= 2
            offsets += range(inside, inside + interior)
            inside += interior

        self.first_constant_slot = len(offsets)
        self.constants: Ints = elements * stride + per_node + np.arange(constants)
        self.size = elements * stride + per_node + constants
        self.columns: Ints = np.empty((elements, len(offsets) + constants), dtype=np.intp)
        self.columns[:, : len(offsets)] = stride * np.arange(elements)[:, None] + offsets
        self.columns[:, len(offsets) :] = self.constants

    @property
    def width(self) -> int:
        return int(self.columns.shape[1])

    def columns_of(self, function: int) -> Ints:
        """Shape (elements, basis size)."""
        return self.columns[:, self.slots[function]]

    def legendre(self, unknowns: Floats, function: int) -> Floats:
        """One function's Legendre coefficients, shape (elements, basis size)."""
        return unknowns[self.columns_of(function)] @ self.bases[function].legendre
