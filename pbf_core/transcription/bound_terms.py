"""Simple bounds as linear rows, each scaled by its unknown's typical size."""

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.elements import Basis
from pbf_core.elements.basis import legendre_to_bernstein
from pbf_core.elements.quadrature import Rule
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.scaling import Scaling


class BoundTerms:
    """Rows `matrix @ element + offsets` on each element, and `constant_matrix @ p + ...` once.

    A function is bounded at its method's points, or if `strict` through its Bernstein
    coefficients, whose range holds the whole curve. The rows on the parameters include those that
    keep a free horizon's length positive.
    """

    def __init__(self, grid: Grid, scaling: Scaling, strict: frozenset[str]) -> None:
        model, space = grid.model, grid.space
        self._grid = grid
        self._strict = strict
        matrices, offsets, weights = [np.empty((0, space.width))], [np.empty(0)], [np.empty(0)]
        constant_rows = [part / grid.duration for part in grid.clock.moving_parts]
        self.lines: list[str] = []
        self.constant_lines: list[str] = []
        for bound in model.bounds:
            sign = 1.0 if bound.is_lower else -1.0
            if bound.name in model.parameters:
                index = model.parameters.index(bound.name)
                row = np.zeros(1 + len(model.parameters))
                row[[0, 1 + index]] = -bound.value, 1
                constant_rows.append(sign * row / scaling.parameters[index])
                self.constant_lines.append(bound.line)
                continue
            index = model.functions.index(bound.name)
            gain = sign / scaling.functions[index]
            checks, shares = self.checks(index)
            matrices.append(np.zeros((len(checks), space.width)))
            matrices[-1][:, space.slots[index]] = gain * checks
            offsets.append(np.full(len(checks), -gain * bound.value))
            weights.append(shares)
            self.lines += [bound.line] * len(checks)

        self.matrix = np.vstack(matrices)
        self._offsets = np.concatenate(offsets)[None].repeat(grid.elements, axis=0).ravel()
        self.weights = np.outer(grid.clock.lengths / grid.duration, np.concatenate(weights))
        constants = np.reshape(constant_rows, (len(constant_rows), 1 + len(model.parameters)))
        self.constant_offsets, self.constant_matrix = constants[:, 0], constants[:, 1:]

    def checks(self, function: int) -> Rule:
        """The matrix that gives a function's bounded numbers on an element, and their weights."""
        grid = self._grid
        basis: Basis = grid.space.bases[function]
        if grid.model.functions[function] in self._strict:
            bernstein = basis.legendre @ legendre_to_bernstein(basis.degree)
            return bernstein.T, np.full(basis.size, 1 / basis.size)
        is_state = function < len(grid.model.states)
        rule = grid.scheme.state_bound_rule if is_state else grid.scheme.rule
        return basis.table(rule), rule[1]

    def evaluate(self, x: Floats, rows: Floats) -> None:
        """Fills in `rows`, which are this part's only."""
        space, count = self._grid.space, self.weights.size
        if count:
            on_elements = x[space.columns].dot(self.matrix.T)
            np.add(on_elements.ravel(), self._offsets, out=rows[:count])
        if count < len(rows):
            rows[count:] = self.constant_matrix.dot(x[space.constants]) + self.constant_offsets
