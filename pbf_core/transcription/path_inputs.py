"""How an element's unknowns give the path kernel's inputs at its points."""

from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.transcription.grid import Grid, Group
from pbf_core.transcription.sampling import Layout, hair


class Channel(NamedTuple):
    """One way in which unknowns reach an input: factor · (table @ the element's `slots`)."""

    slots: Ints
    table: Floats  # shape (points, slots)
    factor: Floats | float  # broadcasts to (elements, points)


class PathInputs:
    """Every input is affine in the unknowns. `channels[i]` are the terms of input i."""

    def __init__(self, grid: Grid, group: Group, layout: Layout) -> None:
        self._layout, self._constants = layout, grid.space.constants
        part, scheme, model, clock = group.part, group.scheme, group.model, grid.clock
        points, elements = scheme.rule[0], group.elements
        lengths = group.lengths[:, None]
        self._inverse_lengths = (1 / lengths).repeat(len(points), axis=1)
        self._free_time = model.has_free_time

        slopes = scheme.state_basis.slope_table(scheme.rule)
        on_states = scheme.state_basis.table(scheme.rule)
        on_controls = scheme.control_basis.table(scheme.rule)
        states, functions = len(model.states), len(model.functions)
        slots = np.arange(part.width)
        cut = states * scheme.state_basis.size
        state_slots = slots[:cut].reshape(states, scheme.state_basis.size)
        control_slots = slots[cut : cut + (functions - states) * scheme.control_basis.size]
        control_slots = control_slots.reshape(functions - states, scheme.control_basis.size)
        self._state_columns, self._control_columns = (
            np.ascontiguousarray(part.columns[:, own].transpose(1, 0, 2)).reshape(-1, own.shape[1])
            for own in (state_slots, control_slots)
        )
        self._slopes, self._on_states, self._on_controls = slopes.T, on_states.T, on_controls.T
        self._states = slice(states, 2 * states)
        self._controls = slice(2 * states, layout.functions.stop)

        ones = np.ones((len(points), 1))
        parameters = [
            Channel(slot, ones, 1.0) for slot in slots[part.width - len(self._constants) :, None]
        ]
        self.channels = [[Channel(own, slopes, self._inverse_lengths)] for own in state_slots]
        self.channels += [[Channel(own, on_states, 1.0)] for own in state_slots]
        self.channels += [[Channel(own, on_controls, 1.0)] for own in control_slots]
        self.channels += [[channel] for channel in parameters]
        self._delayed = []
        for function in grid.delayed:
            table = part.bases[function].table(scheme.rule)
            self.channels.append([Channel(slots[part.slots[function]], table, 1.0)])
            self._delayed.append((part.columns_of(function), table.T))

        lengthening = (clock.offsets[elements + 1] - clock.offsets[elements])[:, None]
        growth = clock.slopes[elements + 1] - clock.slopes[elements]
        self._time = clock.offsets[elements, None] + lengthening * points
        if model.breaks:
            # A point on a node must see its own element's side of a jump.
            self._time += hair(grid.nodes) * np.subtract(
                points < 1e-9, points > 1 - 1e-9, dtype=int
            )
        self._time_slopes = clock.slopes[elements, None] + growth[:, None] * points[:, None]
        self._stretch = lengthening / lengths
        self._stretch_slopes = (growth / lengths)[:, None]
        for by_parameter in (self._time_slopes, self._stretch_slopes):
            moving = np.flatnonzero(by_parameter.any(axis=(0, 1)))
            self.channels.append(
                [parameters[k]._replace(factor=by_parameter[..., k]) for k in moving]
            )

    def at(self, x: Floats) -> Floats:
        """Shape (inputs, elements · points)."""
        layout, points = self._layout, self._time.shape[1]
        inputs = np.empty((layout.inputs, *self._time.shape))
        states = x[self._state_columns]
        states.dot(self._slopes, out=inputs[layout.rates].reshape(-1, points))
        states.dot(self._on_states, out=inputs[self._states].reshape(-1, points))
        x[self._control_columns].dot(
            self._on_controls, out=inputs[self._controls].reshape(-1, points)
        )
        for row, (columns, table) in enumerate(self._delayed, layout.delayed.start):
            inputs[row] = x[columns].dot(table)
        inputs[layout.rates] *= self._inverse_lengths
        inputs[layout.time] = self._time
        inputs[layout.stretch] = self._stretch
        if len(self._constants):
            parameters = x[self._constants]
            inputs[layout.parameters] = parameters[:, None, None]
            if self._free_time:
                inputs[layout.time] += self._time_slopes @ parameters
                inputs[layout.stretch] += self._stretch_slopes @ parameters
        return inputs.reshape(layout.inputs, -1)
