"""The numbering of the unknowns of a finite element space."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.elements.basis import Basis


@dataclass(frozen=True, eq=False)
class Part:
    """The `elements` on which the functions have these `bases`. They need not be neighbours.

    An element's own vector is ordered by function: `slots[i]` cuts function i out of it, and the
    constants follow. `columns`, shape (elements, width), maps it to the whole vector.
    """

    elements: Ints
    bases: tuple[Basis, ...]
    slots: tuple[slice, ...]
    columns: Ints

    @property
    def width(self) -> int:
        return int(self.columns.shape[1])

    def columns_of(self, function: int) -> Ints:
        """Shape (elements, basis size)."""
        return self.columns[:, self.slots[function]]


class Space:
    """Piecewise polynomial functions, followed by `constants` numbers.

    Element k gives function i the basis `bases[kinds[k]][i]`; each kind becomes one of `parts`. A
    function is continuous in every kind or in none. Unknowns are numbered along time, which is
    what makes every matrix banded:

        node 0 | inside element 0 | node 1 | inside element 1 | … | last node | constants

    Each of `cuts` is an inner node and a continuous function that may jump there.
    """

    def __init__(
        self,
        bases: Sequence[Sequence[Basis]],
        kinds: Ints,
        constants: int,
        cuts: Collection[tuple[int, int]] = (),
    ) -> None:
        self.kinds = kinds
        per_node = sum(basis.continuous for basis in bases[0])
        strides = np.array([sum(basis.size for basis in own) - per_node for own in bases])
        ends = strides[kinds].cumsum()
        self.size = int(ends[-1]) + per_node + constants
        self.constants: Ints = np.arange(self.size - constants, self.size)
        self.span = int(strides.max()) + per_node  # of the widest element's columns
        self.parts: list[Part] = []
        for kind, (own, stride) in enumerate(zip(bases, strides.tolist(), strict=True)):
            elements = (kinds == kind).nonzero()[0]
            slots, offsets = _element_vector(own, per_node, stride)
            columns = np.empty((len(elements), len(offsets) + constants), dtype=np.intp)
            columns[:, : len(offsets)] = (ends[elements] - stride)[:, None] + offsets
            columns[:, len(offsets) :] = self.constants
            self.parts.append(Part(elements, tuple(own), slots, columns))
        if cuts:
            self._cut(np.array(sorted(cuts)), ends + per_node)

    def _cut(self, cuts: Ints, insides: Ints) -> None:
        """The element after a cut gets an unknown of its own, numbered just after the node's."""
        nodes, functions = cuts.T
        places = insides[nodes - 1]
        self.size += len(cuts)
        self.constants += len(cuts)
        self.span += int(np.bincount(nodes).max())
        for kind, part in enumerate(self.parts):
            part.columns[:] += places.searchsorted(part.columns, side="right")
            own = np.flatnonzero(self.kinds[nodes] == kind)
            slots = np.array([each.start for each in part.slots])[functions[own]]
            part.columns[part.elements.searchsorted(nodes[own]), slots] = places[own] + own

    @classmethod
    def uniform(cls, bases: Sequence[Basis], elements: int, constants: int = 0) -> "Space":
        return cls([bases], np.zeros(elements, dtype=np.intp), constants)

    def on_element(self, function: int, element: int) -> tuple[Basis, Ints]:
        """A function's basis and its columns on one element."""
        part = self.parts[self.kinds[element]]
        row = part.elements.searchsorted(element)
        return part.bases[function], part.columns[row, part.slots[function]]

    def legendre(self, unknowns: Floats, functions: int, modes: int) -> Floats:
        """Padded Legendre coefficients of the first functions: (functions, elements, modes)."""
        coefficients = np.zeros((functions, len(self.kinds), modes))
        for part in self.parts:
            local = unknowns[part.columns]
            for own, basis, slots in zip(coefficients, part.bases, part.slots, strict=False):
                own[part.elements, : basis.size] = local[:, slots].dot(basis.legendre)
        return coefficients


def _element_vector(
    bases: Sequence[Basis], per_node: int, stride: int
) -> tuple[tuple[slice, ...], list[int]]:
    """Each function's slots, and each slot's distance from the element's first column."""
    offsets: list[int] = []
    slots = []
    node, inside = 0, per_node
    for basis in bases:
        slots.append(slice(len(offsets), len(offsets) + basis.size))
        interior = basis.size
        if basis.continuous:
            offsets += [node, stride + node]
            node += 1
            interior -= 2
        offsets += range(inside, inside + interior)
        inside += interior
    return tuple(slots), offsets
