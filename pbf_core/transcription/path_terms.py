"""The integrals and path constraints of a transcription, element by element."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.elements.basis import legendre_table
from pbf_core.optimizer.program import add_up, pieces
from pbf_core.transcription.assembly import Sums, Term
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

        self._last_blocks: tuple[bytes, Floats] | None = None
        self._plan_derivatives()

    def _plan_derivatives(self) -> None:
        """The chain rule, from the kernel's derivatives at the points to an element's unknowns."""
        grid, channels = self._grid, self.inputs.channels
        # An output reaches its rows much as unknowns reach an input.
        to_rows, first = [Channel(np.zeros(1, np.intp), self._weights[:, None], self._gains[0])], 0
        to_rows *= self.layout.outputs
        for family in self._families:
            rows = first + np.arange(family.rows.size // grid.elements).reshape(len(family.mix), -1)
            for output, own in enumerate(rows.T, family.outputs.start):
                to_rows[output] = Channel(own, family.mix.T, self._gains[output])
            first += rows.size

        cost: list[Term] = []
        slopes: list[Term] = []
        for entry, (output, argument) in enumerate(self._kernel.jacobian_pattern.tolist()):
            terms = (Term(entry, to_rows[output], channel) for channel in channels[argument])
            (slopes if output else cost).extend(terms)
        curvatures = [
            # A term on the kernel's diagonal already covers both of its halves.
            Term(entry, one, other, 0.5 if i == j else 1)
            for entry, (i, j) in enumerate(self._kernel.hessian_pattern.tolist())
            for one, other in product(channels[i], channels[j])
        ]
        shape = self._gains.shape[1:]
        self._cost, self._slopes = Sums(cost, shape), Sums(slopes, shape)
        self._curvatures = Sums(curvatures, shape, symmetric=True)
        self.curved_slots = self._curvatures.rows, self._curvatures.columns

        width = grid.space.width
        self._pieces = pieces(grid.elements, first, width)
        starts = np.arange(self._pieces[0].stop)[:, None] * first * width
        self._slope_places = starts + (self._slopes.rows * width + self._slopes.columns)
        self._cost_columns = grid.space.columns.take(self._cost.columns, axis=1).ravel()
        self._slope_entries = np.flatnonzero(self._kernel.jacobian_pattern[:, 0])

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
        """The running cost's gradient, and the Jacobian's blocks."""
        entries = self._by_element(self._kernel.jacobian(inputs))
        gradient = add_up(self._cost_columns, self._cost(entries).ravel(), self._grid.space.size)
        # Linear constraints keep their slopes, and so their blocks.
        key = entries[self._slope_entries].tobytes()
        if self._last_blocks is None or self._last_blocks[0] != key:
            self._last_blocks = key, self._blocks(entries)
        return gradient, self._last_blocks[1]

    def _blocks(self, entries: Floats) -> Floats:
        blocks = np.empty((*self.block_rows.shape, self._grid.space.width))
        for piece in self._pieces:
            slopes, flat = self._slopes(entries, piece), blocks[piece].ravel()
            flat[:] = 0
            np.add.at(flat, self._slope_places[: len(slopes)].ravel(), slopes.ravel())
        for index, function in enumerate(self._grid.running_sums):
            row = self.equations.rows[:, 0].size + index
            blocks[:, row, self._grid.space.slots[function]] = np.outer(
                self._sum_gain(index), [1, -1]
            )
        return blocks

    def hessian(self, inputs: Floats, multipliers: Floats) -> Floats:
        """Shape (elements, curved slots)."""
        weights = self.point_multipliers(multipliers)
        entries = self._kernel.hessian(inputs, weights.reshape(len(weights), -1))
        return self._curvatures(self._by_element(entries))

    def point_multipliers(self, multipliers: Floats) -> Floats:
        """What multiplies each output in the Lagrangian: shape (outputs, elements, points)."""
        weights = np.empty((self.layout.outputs, self._grid.elements, len(self._points)))
        weights[0] = self._weights
        for family in self._families:
            weights[family.outputs] = multipliers[family.rows] @ family.mix
        weights *= self._gains
        return weights

    def _sum_gain(self, integrand: int) -> Floats:
        return self.gains[1 + integrand] / self._grid.clock.lengths

    def _by_element(self, samples: Floats) -> Floats:
        return samples.reshape(len(samples), self._grid.elements, len(self._points))
