"""The integrals and path constraints of a transcription, element by element."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.elements import legendre_values
from pbf_core.optimizer.program import add_up
from pbf_core.transcription.assembly import Assembly, Term, hessian_terms
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.path_inputs import Channel, PathInputs
from pbf_core.transcription.sampling import Layout
from pbf_core.transcription.scaling import Scaling


@dataclass(frozen=True, eq=False)
class Family:
    """Kernel outputs that become rows in one way: `mix` (modes, points) times their samples."""

    outputs: slice
    mix: Floats
    rows: Ints  # shape (outputs, elements, modes)


class PathTerms:
    """Evaluates the path kernel at all points at once, and assembles one dense block per element.

    The paper's rows are √αⱼ·c(sⱼ). PBF's are rotated here into the residual's Legendre modes,
    which leaves ‖C‖² as it is but sets apart the modes from p up: those that a collocation method
    would not see, and that no choice of the unknowns may be able to remove.
    """

    def __init__(self, grid: Grid, scaling: Scaling, first_rows: tuple[int, int]) -> None:
        """`first_rows` are where this part's equations and its inequalities begin."""
        self._grid = grid
        self._kernel = grid.model.path
        self.layout = layout = Layout(grid.model)
        self._points, self._weights = points, weights = grid.scheme.rule
        self.inputs = PathInputs(grid, layout)

        shares = grid.clock.lengths / grid.duration
        self.gains = np.sqrt(shares) / scaling.path[:, None]
        self.gains[0] = grid.clock.lengths / scaling.objective
        self._gains = self.gains[:, :, None]

        pointwise = modal = np.diag(np.sqrt(weights))
        if grid.scheme.penalised:
            norms = np.sqrt(2 * np.arange(len(points)) + 1)
            modal = (legendre_values(len(points) - 1, points) * norms).T * weights
        self.equations = self._family(layout.equations, modal, first_rows[0])
        self.sums = self._family(
            layout.integrands, weights[None], first_rows[0] + self.equations.rows.size
        )
        self.inequalities = self._family(layout.inequalities, pointwise, first_rows[1])
        families = (self.equations, self.sums, self.inequalities)
        self._families = [family for family in families if family.rows.size]
        self.block_rows = np.hstack(
            [
                np.empty((grid.elements, 0), np.intp),
                *(rows for f in self._families for rows in f.rows),
            ]
        )

        columns = grid.space.columns
        terms = hessian_terms(self._kernel.hessian_pattern, self.inputs.channels)
        self._hessian = Assembly(terms, grid.elements, symmetric=True)
        self.hessian_pattern = self._hessian.indices(columns, columns)
        self._jacobian = Assembly(self._jacobian_terms(), grid.elements, symmetric=False)
        # The running cost's gradient is assembled as one more row, below each block.
        self._block_shape = grid.elements, self.block_rows.shape[1] + 1, grid.space.width
        self._places = self._jacobian.places(*self._block_shape)

    def _family(self, outputs: slice, mix: Floats, first_row: int) -> Family:
        shape = (self._grid.elements, len(mix), outputs.stop - outputs.start)
        rows = first_row + np.arange(shape[0] * shape[1] * shape[2]).reshape(shape)
        return Family(outputs, mix, np.ascontiguousarray(rows.transpose(2, 0, 1)))

    def _jacobian_terms(self) -> Iterator[Term]:
        mixes = [family.mix for family in self._families for _ in family.rows] + [
            self._weights[None]
        ]
        outputs = [o for f in self._families for o in range(f.outputs.start, f.outputs.stop)] + [0]
        rows, first = {}, 0
        for output, mix in zip(outputs, mixes, strict=True):
            rows[output] = Channel(first + np.arange(len(mix)), mix.T, self._gains[output])
            first += len(mix)
        for entry, (output, argument) in enumerate(self._kernel.jacobian_pattern.tolist()):
            for channel in self.inputs.channels[argument]:
                yield Term(entry, rows[output], channel)

    def evaluate(self, x: Floats, inputs: Floats, rows: Floats) -> float:
        """Fills in this part's `rows`, and returns the running cost."""
        samples = self._by_element(self._kernel.values(inputs)) * self._gains
        for family in self._families:
            rows[family.rows] = samples[family.outputs] @ family.mix.T
        for index, function in enumerate(self._grid.running_sums):
            left, right = x[self._grid.space.columns_of(function)].T
            rows[self.sums.rows[index, :, 0]] -= (right - left) * self._sum_gain(index)
        return float((samples[0] @ self._weights).sum())

    def derivatives(self, inputs: Floats) -> tuple[Floats, Floats]:
        """The running cost's gradient (elements, width), and the Jacobian's blocks."""
        values = self._jacobian.values(self._by_element(self._kernel.jacobian(inputs)))
        blocks = add_up(self._places, values, prod(self._block_shape)).reshape(self._block_shape)
        for index, function in enumerate(self._grid.running_sums):
            row = self.equations.rows[:, 0].size + index
            blocks[:, row, self._grid.space.slots[function]] = np.outer(
                self._sum_gain(index), [1, -1]
            )
        return blocks[:, -1], blocks[:, :-1]

    def hessian(self, inputs: Floats, objective_weight: float, multipliers: Floats) -> Floats:
        weights = self.point_multipliers(objective_weight, multipliers)
        entries = self._kernel.hessian(inputs, weights.reshape(len(weights), -1))
        return self._hessian.values(self._by_element(entries))

    def point_multipliers(self, objective_weight: float, multipliers: Floats) -> Floats:
        """What multiplies each output in the Lagrangian: shape (outputs, elements, points)."""
        weights = np.empty((self.layout.outputs, self._grid.elements, len(self._points)))
        weights[0] = objective_weight * self._weights
        for family in self._families:
            weights[family.outputs] = multipliers[family.rows] @ family.mix
        weights *= self._gains
        return weights

    def _sum_gain(self, integrand: int) -> Floats:
        return self.gains[1 + integrand] / self._grid.clock.lengths

    def _by_element(self, samples: Floats) -> Floats:
        return samples.reshape(len(samples), self._grid.elements, len(self._points))
