"""The integrals and path constraints of one group of elements."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from itertools import product

import numpy as np

from pbf_core.arrays import Floats, Ints, add_up
from pbf_core.optimizer.derivatives import pieces
from pbf_core.transcription.assembly import Sums, Term
from pbf_core.transcription.blocks import BlockPattern
from pbf_core.transcription.grid import Grid, Group
from pbf_core.transcription.path_inputs import Channel, PathInputs
from pbf_core.transcription.reading_terms import ReadingTerms, reading_terms
from pbf_core.transcription.sampling import Layout
from pbf_core.transcription.scaling import Scaling


@dataclass(frozen=True, eq=False)
class RowSet:
    """Kernel outputs that become rows in one way: `mix` (modes, points) times their samples."""

    outputs: slice
    mix: Floats
    rows: Ints  # shape (outputs, elements, modes)


class PathTerms:
    """Evaluates the path kernel at all the group's points at once, and assembles its blocks.

    The paper's rows are √αⱼ·c(sⱼ). PBF's are rotated here into the residual's Legendre modes,
    which leaves ‖C‖² as it is but sets apart the high modes, from p up: those that a collocation
    method would not see, and that no choice of the unknowns may be able to remove.
    """

    def __init__(
        self, grid: Grid, group: Group, scaling: Scaling, first_rows: tuple[int, int]
    ) -> None:
        """`first_rows` are where this part's equations and its inequalities begin."""
        self.group, self._unknowns = group, grid.space.size
        self._kernel = group.model.path
        self.layout = layout = Layout(group.model)
        self._points, self._weights = points, weights = group.scheme.rule
        self._running_sums = grid.running_sums
        self.inputs = PathInputs(grid, group, layout)
        self.readings = reading_terms(grid, group)
        self._cost_gain = 1 / scaling.objective

        self.gains = np.sqrt(group.shares) / scaling.path[group.outputs, None]
        self.gains[0] = group.lengths / scaling.objective
        self._gains = self.gains[:, :, None].repeat(len(points), axis=2)
        self._sum_gains = self.gains[layout.integrands] / group.lengths

        mixes = [
            (layout.integrands, weights[None]),
            (layout.equations, group.scheme.equation_mix),
            (layout.inequalities, np.diag(np.sqrt(weights))),
        ]
        self._plan_derivatives(mixes, first_rows)
        self.sums, self.equations, self.inequalities = (
            RowSet(outputs, mix, self.pattern.rows(outputs, len(mix))) for outputs, mix in mixes
        )
        every = (self.sums, self.equations, self.inequalities)
        self.row_sets = [row_set for row_set in every if row_set.rows.size]
        self._last_blocks: tuple[bytes, Sequence[Floats]] | None = None

    def with_group(self, group: Group) -> "PathTerms":
        """For the same elements under other constants."""
        terms = copy(self)
        terms.group, terms._kernel, terms._last_blocks = group, group.model.path, None
        return terms

    @staticmethod
    def row_counts(group: Group) -> tuple[int, int]:
        """How many equations and inequalities a group will have."""
        model, points, elements = group.model, len(group.scheme.rule[0]), len(group.elements)
        equations = points * len(model.path_equations) + len(model.integrands)
        return elements * equations, elements * points * len(model.path_inequalities)

    def _plan_derivatives(
        self, mixes: list[tuple[slice, Floats]], first_rows: tuple[int, int]
    ) -> None:
        """The chain rule, from the kernel's derivatives at the points to an element's unknowns."""
        layout, part, channels = self.layout, self.group.part, self.inputs.channels
        points = len(self._points)
        # An output reaches its rows much as unknowns reach an input. Its "slots" number the rows.
        to_rows = [Channel(np.zeros(1, np.intp), self._weights[:, None], self._gains[0])]
        for outputs, mix in mixes:
            to_rows += [
                Channel(output * points + np.arange(len(mix)), mix.T, self._gains[output])
                for output in range(outputs.start, outputs.stop)
            ]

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
        self.curved = tuple(
            part.columns.take(slots, axis=1).ravel()
            for slots in (self._curvatures.rows, self._curvatures.columns)
        )
        self._cost_columns = part.columns.take(self._cost.columns, axis=1).ravel()
        self._slope_entries = self._kernel.jacobian_pattern[:, 0].nonzero()[0]

        outputs_of, modes = np.divmod(self._slopes.rows, points)
        touched = np.zeros((layout.outputs, part.width), dtype=bool)
        touched[outputs_of, self._slopes.columns] = True
        for output, function in enumerate(self._running_sums, 1):
            touched[output, part.slots[function]] = True
        for each in self.readings:
            if each.readings.integral is not None:
                touched[1 + each.readings.integral, each.slots] = True
        heights = np.array([len(channel.slots) for channel in to_rows])
        self.pattern = pattern = BlockPattern(part.columns, touched, heights)
        pattern.add(range(1, layout.equations.stop), first_rows[0])
        pattern.add(range(layout.inequalities.start, layout.outputs), first_rows[1])
        self._pieces = pieces(shape[0], pattern.size)
        starts = np.arange(self._pieces[0].stop)[:, None] * pattern.size
        self._slope_places = starts + pattern.places(outputs_of, modes, self._slopes.columns)

    def evaluate(self, x: Floats, inputs: Floats, rows: Floats) -> float:
        """Fills in this part's `rows`, and returns the running cost."""
        samples = self._by_element(self._kernel.values(inputs)) * self._gains
        for row_set in self.row_sets:
            rows[row_set.rows] = samples[row_set.outputs] @ row_set.mix.T
        for index, function in enumerate(self._running_sums):
            left, right = x[self.group.part.columns_of(function)].T
            rows[self.sums.rows[index, :, 0]] -= (right - left) * self._sum_gains[index]
        cost = float(np.add.reduce(samples[0].dot(self._weights)))
        for each in self.readings:
            if (integral := each.readings.integral) is None:
                cost += self._cost_gain * float(each.sums(x).sum())
            else:
                gains = self._sum_gains[integral, each.places]
                rows[self.sums.rows[integral, each.places, 0]] += gains * each.sums(x)
        return cost

    def derivatives(self, x: Floats, inputs: Floats) -> tuple[Floats, Sequence[Floats]]:
        """The running cost's gradient, and the values of each of the pattern's stacks."""
        entries = self._by_element(self._kernel.jacobian(inputs))
        gradient = add_up(self._cost_columns, self._cost(entries).ravel(), self._unknowns)
        # Linear constraints keep their slopes, and so their blocks.
        key = entries[self._slope_entries].tobytes()
        for each in self.readings:
            if each.readings.integral is None:
                np.add.at(gradient, each.columns, self._cost_gain * each.slopes(x))
            else:
                self._last_blocks = None
        if self._last_blocks is None or self._last_blocks[0] != key:
            self._last_blocks = key, self._blocks(x, entries)
        return gradient, self._last_blocks[1]

    def _blocks(self, x: Floats, entries: Floats) -> Sequence[Floats]:
        values = np.zeros((entries.shape[1], self.pattern.size))
        for piece in self._pieces:
            slopes = self._slopes(entries, piece)
            places = self._slope_places[: len(slopes)]
            np.add.at(values[piece].ravel(), places.ravel(), slopes.ravel())
        for index, function in enumerate(self._running_sums):
            places = self.pattern.places(1 + index, 0, self.group.part.slots[function])
            values[:, places] = np.outer(self._sum_gains[index], [1, -1])
        for each in self.readings:
            if (integral := each.readings.integral) is not None:
                places = self.pattern.places(1 + integral, 0, each.slots)
                slopes = self._sum_gains[integral, each.places, None] * each.slopes(x)
                np.add.at(values, (each.places[:, None], places), slopes)
        return self.pattern.split(values)

    def reading_weights(self, each: ReadingTerms, multipliers: Floats) -> Floats:
        """What multiplies each element's sum of readings in the Lagrangian."""
        if (index := each.readings.integral) is None:
            return np.full(len(each.places), self._cost_gain)
        return (multipliers[self.sums.rows[index, :, 0]] * self._sum_gains[index])[each.places]

    def kernel_hessian(self, inputs: Floats, multipliers: Floats) -> Floats:
        """The Lagrangian's second derivatives by the inputs, at each point."""
        weights = self.point_multipliers(multipliers)
        return self._kernel.hessian(inputs, weights.reshape(len(weights), -1))

    def hessian(self, kernel_hessian: Floats) -> Floats:
        """The values at `curved`."""
        return self._curvatures(self._by_element(kernel_hessian)).ravel()

    def point_multipliers(self, multipliers: Floats) -> Floats:
        """What multiplies each output in the Lagrangian: shape (outputs, elements, points)."""
        weights = np.empty(self._gains.shape)
        weights[0] = self._weights
        for row_set in self.row_sets:
            weights[row_set.outputs] = multipliers[row_set.rows] @ row_set.mix
        weights *= self._gains
        return weights

    def _by_element(self, samples: Floats) -> Floats:
        return samples.reshape(len(samples), *self._gains.shape[1:])
