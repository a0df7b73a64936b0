"""Simple bounds as linear rows, each scaled by its unknown's typical size."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.elements.basis import legendre_to_bernstein
from pbf_core.elements.quadrature import Rule, with_ends
from pbf_core.optimizer.derivatives import Stack
from pbf_core.problem.model import Bound
from pbf_core.transcription.grid import Grid, Group
from pbf_core.transcription.scaling import Scaling


@dataclass(frozen=True, eq=False)
class BoundSet:
    """Bounds of one shape on one group: `matrices` times a function's unknowns, plus `offsets`."""

    group: Group
    bounds: list[Bound]
    stack: Stack
    matrices: Floats  # shape (bounds, checks, basis size)
    offsets: Floats  # broadcasts to (bounds, elements, checks)
    weights: Floats  # of the barrier: shape (bounds, elements, checks)


class BoundTerms:
    """The rows of `sets`, and then `constant_matrix @ parameters + constant_offsets`.

    A function is bounded at its method's points, or if `strict` through its Bernstein
    coefficients, whose range holds the whole curve. The rows on the parameters include those that
    keep a free horizon's length positive.
    """

    def __init__(
        self, grid: Grid, scaling: Scaling, strict: frozenset[str], first_row: int
    ) -> None:
        self._constants, self._strict = grid.space.constants, strict
        self.sets: list[BoundSet] = []
        for group in grid.groups:
            first_row = self._add_functions(group, scaling, first_row)

        model = grid.model
        rows = [part / grid.duration for part in grid.clock.moving_parts]
        self.constant_lines: list[str] = []
        for bound in model.bounds:
            if bound.name in model.parameters:
                index = model.parameters.index(bound.name)
                row = np.zeros(1 + len(model.parameters))
                row[[0, 1 + index]] = -bound.value, 1
                rows.append((1 if bound.is_lower else -1) * row / scaling.parameters[index])
                self.constant_lines.append(bound.line)
        constants = np.reshape(rows, (len(rows), 1 + len(model.parameters)))
        self.constant_offsets, self.constant_matrix = constants[:, 0], constants[:, 1:]
        self.constant_rows = slice(first_row, first_row + len(rows))

    def _add_functions(self, group: Group, scaling: Scaling, first_row: int) -> int:
        number = {name: index for index, name in enumerate(group.model.functions)}
        alike = defaultdict(list)
        for bound in group.model.bounds:
            if bound.name in number:
                index = number[bound.name]
                checks, weights = self.checks(group, index)
                gain = (1 if bound.is_lower else -1) / scaling.functions[index]
                columns = group.part.columns_of(index)
                alike[checks.shape].append(
                    (bound, columns, gain * checks, -gain * bound.value, weights)
                )
        for (height, _), members in alike.items():
            bounds, *rest = zip(*members, strict=True)
            columns, matrices, offsets, weights = map(np.array, rest)
            stack = Stack(first_row, height, columns, is_constant=True)
            weights = weights[:, None] * group.shares[:, None]
            self.sets.append(
                BoundSet(group, list(bounds), stack, matrices, offsets[:, None, None], weights)
            )
            first_row = stack.rows.stop
        return first_row

    def loosen(self, pinned: frozenset[tuple[str, int]], elements: int) -> None:
        """Lifts the bounds on these states at the start (0) or the end (−1) of the horizon.

        A condition that holds a state just on its bound would leave the barrier no room, and the
        two multipliers no unique values.
        """
        for index, each in enumerate(self.sets):
            offsets = each.offsets + np.zeros_like(each.weights)
            for number, bound in enumerate(each.bounds):
                for end in (0, -1):
                    if (bound.name, end) in pinned and each.group.elements[end] == end % elements:
                        offsets[number, end, end] += 1
            self.sets[index] = replace(each, offsets=offsets)

    def checks(self, group: Group, function: int) -> Rule:
        """The matrix that gives a function's bounded numbers on an element, and their weights."""
        basis = group.part.bases[function]
        if group.model.functions[function] in self._strict:
            bernstein = basis.legendre @ legendre_to_bernstein(basis.degree)
            return bernstein.T, np.full(basis.size, 1 / basis.size)
        is_state = function < len(group.model.states)
        rule = group.scheme.state_bound_rule if is_state else group.scheme.rule
        if is_state and group.model.phases and group.scheme.penalised:
            # A state can meet its bound just at a join, with a corner that no inner point sees.
            rule = with_ends(rule)
        return basis.table(rule), rule[1]

    def evaluate(self, x: Floats, rows: Floats) -> None:
        """Fills in this part's `rows`."""
        for each in self.sets:
            values = x[each.stack.columns] @ each.matrices.mT
            np.add(values, each.offsets, out=rows[each.stack.rows].reshape(values.shape))
        if len(self.constant_offsets):
            values = self.constant_matrix.dot(x[self._constants])
            rows[self.constant_rows] = values + self.constant_offsets
