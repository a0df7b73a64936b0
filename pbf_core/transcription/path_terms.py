"""The integrals and path constraints of a transcription, element by element."""

from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.elements import legendre_values
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.path_hessian import PathHessian
from pbf_core.transcription.sampling import Layout
from pbf_core.transcription.scaling import Scaling


@dataclass(frozen=True, eq=False)
class Family:
    """Kernel outputs that become rows in one way: `mix` (modes, points) times their samples."""

    outputs: slice
    mix: Floats
    rows: Ints  # shape (elements, modes, outputs)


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
        self._tabulate()

        shares = grid.clock.lengths / grid.duration
        self.gains = np.sqrt(shares) / scaling.path[:, None]
        self.gains[0] = grid.clock.lengths / scaling.objective
        self._gains = self.gains[:, :, None]
        self._entry_gains = self._gains[self._kernel.jacobian_pattern[:, 0]]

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
        self.block_rows = np.hstack([f.rows.reshape(grid.elements, -1) for f in families])
        self._hessian = PathHessian(grid, self._tables, self._time_slopes, self._stretch_slopes)
        self.hessian_pattern = self._hessian.pattern

    def _family(self, outputs: slice, mix: Floats, first_row: int) -> Family:
        shape = (self._grid.elements, len(mix), outputs.stop - outputs.start)
        return Family(outputs, mix, first_row + np.arange(np.prod(shape)).reshape(shape))

    def _tabulate(self) -> None:
        """`_tables[i, q]` takes an element's unknowns to input i at point q."""
        grid, layout, points = self._grid, self.layout, self._points
        space, clock = grid.space, grid.clock
        self._tables = np.zeros((layout.inputs, len(points), space.width))
        state, control = grid.scheme.state_basis, grid.scheme.control_basis
        values, slopes, controls = (
            state.values(points),
            state.slopes(points),
            control.values(points),
        )
        for index in range(len(grid.model.functions)):
            is_state = index < layout.rates.stop
            table = self._tables[layout.functions.start + index]
            table[:, space.slots[index]] = values if is_state else controls
            if is_state:
                self._tables[index][:, space.slots[index]] = slopes
        for index in range(len(space.constants)):
            self._tables[layout.parameters.start + index, :, space.first_constant_slot + index] = 1
        self._value_tables = np.ascontiguousarray(self._tables.transpose(0, 2, 1))

        lengths = clock.lengths[:, None]
        self._inverse_lengths = 1 / lengths
        growth = np.diff(clock.slopes, axis=0)
        self._time_offsets = clock.offsets[:-1, None] + np.diff(clock.offsets)[:, None] * points
        self._time_slopes = clock.slopes[:-1, None] + growth[:, None] * points[:, None]
        self._stretch_offsets = np.diff(clock.offsets)[:, None] / lengths
        self._stretch_slopes = (growth / lengths)[:, None]
        self._free_time = grid.model.has_free_time

    def inputs(self, x: Floats) -> Floats:
        """Shape (inputs, elements · points)."""
        space, layout = self._grid.space, self.layout
        inputs = x[space.columns] @ self._value_tables
        inputs[layout.rates] *= self._inverse_lengths
        inputs[layout.time] = self._time_offsets
        inputs[layout.stretch] = self._stretch_offsets
        if self._free_time:
            inputs[layout.time] += self._time_slopes @ x[space.constants]
            inputs[layout.stretch] += self._stretch_slopes @ x[space.constants]
        return inputs.reshape(layout.inputs, -1)

    def evaluate(self, x: Floats, inputs: Floats, rows: Floats) -> float:
        """Fills in this part's `rows`, and returns the running cost."""
        samples = self._by_element(self._kernel.values(inputs)) * self._gains
        for family in self._families:
            rows[family.rows.transpose(2, 0, 1)] = samples[family.outputs] @ family.mix.T
        for index, function in enumerate(self._grid.running_sums):
            left, right = x[self._grid.space.columns_of(function)].T
            rows[self.sums.rows[:, 0, index]] -= (right - left) * self._sum_gain(index)
        return float((samples[0] @ self._weights).sum())

    def derivatives(self, inputs: Floats) -> tuple[Floats, Floats]:
        """The running cost's gradient (elements, width), and the Jacobian's blocks."""
        layout, space = self.layout, self._grid.space
        elements, points, width = space.elements, len(self._points), space.width
        outputs, arguments = self._kernel.jacobian_pattern.T
        entries = self._by_element(self._kernel.jacobian(inputs)) * self._entry_gains
        pointwise = np.zeros((points, elements, layout.outputs, layout.inputs))
        pointwise[:, :, outputs, arguments] = entries.T
        pointwise[..., layout.rates] *= self._inverse_lengths[:, :, None]
        if self._free_time:
            for argument, slopes in (
                (layout.time, self._time_slopes),
                (layout.stretch, self._stretch_slopes),
            ):
                by_point = slopes.transpose(1, 0, 2)[:, :, None]
                pointwise[..., layout.parameters] += pointwise[..., argument, None] * by_point
        sampled = pointwise.reshape(points, -1, layout.inputs) @ self._tables.transpose(1, 0, 2)
        sampled = sampled.reshape(points, elements, -1).transpose(1, 0, 2)

        blocks = np.empty((elements, self.block_rows.shape[1], width))
        first = 0
        for family in self._families:
            last = first + family.rows[0].size
            chosen = sampled[:, :, family.outputs.start * width : family.outputs.stop * width]
            target = blocks[:, first:last].reshape(elements, len(family.mix), -1)
            np.matmul(family.mix, chosen, out=target)
            first = last
        for index, function in enumerate(self._grid.running_sums):
            row = self.equations.rows[0].size + index
            blocks[:, row, space.slots[function]] = np.outer(self._sum_gain(index), [1, -1])
        return self._weights @ sampled[:, :, :width], blocks

    def hessian(self, inputs: Floats, objective_weight: float, multipliers: Floats) -> Floats:
        weights = self.point_multipliers(objective_weight, multipliers)
        entries = self._kernel.hessian(inputs, weights.reshape(len(weights), -1))
        return self._hessian.assemble(self._by_element(entries))

    def point_multipliers(self, objective_weight: float, multipliers: Floats) -> Floats:
        """What multiplies each output in the Lagrangian: shape (outputs, elements, points)."""
        weights = np.empty((self.layout.outputs, self._grid.elements, len(self._points)))
        weights[0] = objective_weight * self._weights
        for family in self._families:
            weights[family.outputs] = multipliers[family.rows.transpose(2, 0, 1)] @ family.mix
        weights *= self._gains
        return weights

    def _sum_gain(self, integrand: int) -> Floats:
        return self.gains[1 + integrand] / self._grid.clock.lengths

    def _by_element(self, samples: Floats) -> Floats:
        return samples.reshape(len(samples), self._grid.elements, len(self._points))
