"""How an element's unknowns give the path kernel's inputs at its points."""

from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.sampling import Layout


class Channel(NamedTuple):
    """One way in which unknowns reach an input: factor · (table @ the element's `slots`)."""

    slots: Ints
    table: Floats  # shape (points, slots)
    factor: Floats | float  # broadcasts to (elements, points)


class PathInputs:
    """Every input is affine in the unknowns. `channels[i]` are the terms of input i."""

    def __init__(self, grid: Grid, layout: Layout) -> None:
        self._space = space = grid.space
        self._layout = layout
        points, clock, model = grid.scheme.rule[0], grid.clock, grid.model
        lengths = clock.lengths[:, None]
        self._inverse_lengths = (1 / lengths).repeat(len(points), axis=1)
        self._free_time = model.has_free_time
        slots = np.arange(space.width)
        values = {basis: basis.table(grid.scheme.rule) for basis in set(space.bases)}
        slopes = grid.scheme.state_basis.slopes(points)
        direct = [
            Channel(slots[s], slopes, self._inverse_lengths) for s in space.slots[layout.rates]
        ]
        for index in range(len(model.functions)):
            direct.append(Channel(slots[space.slots[index]], values[space.bases[index]], 1.0))
        ones = np.ones((len(points), 1))
        parameters = [Channel(slot, ones, 1.0) for slot in slots[space.first_constant_slot :, None]]
        self._tables = np.zeros((layout.time, space.width, len(points)))
        for table, channel in zip(self._tables, direct + parameters, strict=True):
            table[channel.slots] = channel.table.T

        growth, lengthening = np.diff(clock.slopes, axis=0), np.diff(clock.offsets)[:, None]
        self._time = clock.offsets[:-1, None] + lengthening * points
        self._time_slopes = clock.slopes[:-1, None] + growth[:, None] * points[:, None]
        self._stretch = lengthening / lengths
        self._stretch_slopes = (growth / lengths)[:, None]
        self.channels = [[channel] for channel in direct + parameters]
        for by_parameter in (self._time_slopes, self._stretch_slopes):
            moving = np.flatnonzero(by_parameter.any(axis=(0, 1)))
            self.channels.append(
                [parameters[k]._replace(factor=by_parameter[..., k]) for k in moving]
            )

    def at(self, x: Floats) -> Floats:
        """Shape (inputs, elements · points)."""
        space, layout = self._space, self._layout
        inputs = np.empty((layout.inputs, *self._time.shape))
        np.matmul(x[space.columns], self._tables, out=inputs[: layout.time])
        inputs[layout.rates] *= self._inverse_lengths
        inputs[layout.time] = self._time
        inputs[layout.stretch] = self._stretch
        if self._free_time:
            inputs[layout.time] += self._time_slopes @ x[space.constants]
            inputs[layout.stretch] += self._stretch_slopes @ x[space.constants]
        return inputs.reshape(layout.inputs, -1)
