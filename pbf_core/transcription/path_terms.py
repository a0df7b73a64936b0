"""The integrals and path constraints of a transcription, element by element."""

from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.elements.basis import legendre_table
from pbf_core.transcription.assembly import Curvatures, Gradient, Slopes
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.path_inputs import PathInputs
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
        self._gains = self.gains[:, :, None].repeat(len(points), axis=2)

        pointwise = modal = np.diag(np.sqrt(weights))
        if grid.scheme.penalised:
            norms = np.sqrt(2 * np.arange(len(points)) + 1)
            modal = (legendre_table(len(points) - 1, grid.scheme.rule) * norms).T * weights
        self.equations = self._family(layout.equations, modal, first_rows[0])
        self.sums = self._family(
            layout.integrands, weights[None], first_rows[0] + self.equations.rows.size
        )
        self.inequalities = self._family(layout.inequalities, pointwise, first_rows[1])
        families = (self.equations, self.sums, self.inequalities)
        self._families = [family for family in families if family.rows.size]
        self.block_rows = np.concatenate(
            [f.rows.transpose(1, 2, 0).reshape(grid.elements, -1) for f in families], axis=1
        )

        channels = self.inputs.channels
        self._curvatures = Curvatures(self._kernel.hessian_pattern, channels, grid)
        self.hessian_pattern = self._curvatures.pattern
        pattern = self._kernel.jacobian_pattern
        self._gradient = Gradient(pattern, channels, self._gains[0] * weights, grid)
        self._slopes = Slopes(pattern, channels, self._gains, grid)
        self._last_blocks: tuple[bytes, Floats] | None = None

    def _family(self, outputs: slice, mix: Floats, first_row: int) -> Family:
        shape = (self._grid.elements, len(mix), outputs.stop - outputs.start)
        rows = first_row + np.arange(shape[0] * shape[1] * shape[2]).reshape(shape)
        return Family(outputs, mix, np.ascontiguousarray(rows.transpose(2, 0, 1)))

    def evaluate(self, x: Floats, inputs: Floats, rows: Floats) -> float:
        """Fills in this part's `rows`, and returns the running cost."""
        samples = self._by_element(self._kernel.values(inputs)) * self._gains
        for family in self._families:
            rows[family.rows] = samples[family.outputs] @ family.mix.T
        for index, function in enumerate(self._grid.running_sums):
            left, right = x[self._grid.space.columns_of(function)].T
            rows[self.sums.rows[index, :, 0]] -= (right - left) * self._sum_gain(index)
        return float(np.add.reduce(samples[0].dot(self._weights)))

    def derivatives(self, inputs: Floats) -> tuple[Floats, Floats]:
        """The running cost's gradient (elements, width), and the Jacobian's blocks."""
        entries = self._by_element(self._kernel.jacobian(inputs))
        terms = self._slopes.terms(entries)
        # Linear constraints keep their slopes, and so their blocks.
        key = terms.tobytes()
        if self._last_blocks is None or self._last_blocks[0] != key:
            self._last_blocks = key, self._blocks(self._slopes.at_points(terms))
        return self._gradient.values(entries), self._last_blocks[1]

    def _blocks(self, slopes: Floats) -> Floats:
        points, _, elements, width = slopes.shape
        # With the rows outermost, one matrix product mixes a whole family on all elements.
        blocks, first = np.empty((self.block_rows.shape[1], elements, width)), 0
        for family in self._families:
            last = first + family.rows.size // elements
            mixed = blocks[first:last].reshape(len(family.mix), -1)
            samples = slopes[:, family.outputs.start - 1 : family.outputs.stop - 1]
            np.matmul(family.mix, samples.reshape(points, -1), out=mixed)
            first = last
        for index, function in enumerate(self._grid.running_sums):
            row = self.equations.rows[:, 0].size + index
            blocks[row, :, self._grid.space.slots[function]] = np.outer(
                self._sum_gain(index), [1, -1]
            )
        return blocks.transpose(1, 0, 2)

    def hessian(self, inputs: Floats, objective_weight: float, multipliers: Floats) -> Floats:
        weights = self.point_multipliers(objective_weight, multipliers)
        entries = self._kernel.hessian(inputs, weights.reshape(len(weights), -1))
        return self._curvatures.values(self._by_element(entries))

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
