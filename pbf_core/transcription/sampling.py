"""A model's kernels along a trajectory, in the user's own time."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from pbf_core.arrays import Flags, Floats, Ints
from pbf_core.elements.basis import legendre_table
from pbf_core.elements.quadrature import Rule
from pbf_core.problem.model import Bound, Kernel, Model, Readings
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.required import SAME, nearest


class Layout:
    """Which inputs and outputs of a model's kernels are which."""

    def __init__(self, model: Model) -> None:
        states, functions = len(model.states), len(model.functions)
        self.rates = slice(0, states)
        self.functions = slice(states, states + functions)
        self.parameters = slice(states + functions, states + functions + len(model.parameters))
        self.delayed = _after(self.parameters, len(model.delays))
        self.time = self.delayed.stop
        self.stretch = self.time + 1
        self.inputs = self.time + 2

        self.integrands = slice(1, 1 + len(model.integrands))
        self.equations = _after(self.integrands, len(model.path_equations))
        self.inequalities = _after(self.equations, len(model.path_inequalities))
        self.outputs = self.inequalities.stop
        self.point_equations = slice(1, 1 + len(model.point_equations))
        self.point_inequalities = _after(self.point_equations, len(model.point_inequalities))


def _after(previous: slice, count: int) -> slice:
    return slice(previous.stop, previous.stop + count)


def hair(nodes: Floats) -> float:
    """A time so short that only rounding tells it from none."""
    return float(1e-14 * np.abs(nodes[[0, -1]]).max() + 2 * SAME * (nodes[-1] - nodes[0]))


def on_nodes(nodes: Floats, times: Floats) -> Floats:
    """The times, with any that misses a node by rounding moved onto it."""
    closest = nodes[nearest(nodes, times)]
    return np.where(np.abs(closest - times) <= hair(nodes), closest, times)


def path_inputs(model: Model, trajectory: Trajectory, times: Floats) -> Floats:
    """Shape (inputs, times)."""
    rates = trajectory.rates(times)[: len(model.states)]
    seen = _off_nodes(trajectory.nodes, times) if model.breaks or model.delays else times
    return _stacked(model, rates, trajectory.values(times), trajectory, seen)


def _off_nodes(nodes: Floats, times: Floats) -> Floats:
    """A time at a node moves a hair into its element, so that formulas take the same side."""
    elements = nodes[1:-1].searchsorted(times, side="right")
    left, right = nodes[elements], nodes[elements + 1]
    gap = np.minimum(hair(nodes), (right - left) / 2)
    return np.where((left <= times) & (times <= right), times.clip(left + gap, right - gap), times)


def reading_inputs(model: Model, trajectory: Trajectory, readings: Readings) -> Floats:
    inputs = path_inputs(model, trajectory, on_nodes(trajectory.nodes, readings.times))
    inputs[-2] = readings.times
    return np.vstack([inputs, readings.columns])


def _stacked(
    model: Model, rates: Floats, values: Floats, trajectory: Trajectory, times: Floats
) -> Floats:
    first = len(rates) + len(values)
    last = first + len(trajectory.parameters)
    inputs = np.empty((last + len(model.delays) + 2, len(times)))
    inputs[: len(rates)], inputs[len(rates) : first] = rates, values
    inputs[first:last] = trajectory.parameter_values[:, None]
    for row, delay in zip(inputs[last:], model.delays, strict=False):
        past = times - delay.lag
        row[:] = trajectory.evaluate(model.functions[delay.function], past)
        if (early := past < trajectory.nodes[0]).any():
            row[early] = delay.history(past[early])
    inputs[-2], inputs[-1] = times, 1
    return inputs


def point_values(model: Model, trajectory: Trajectory) -> Floats:
    parameters = trajectory.parameter_values
    instants = np.array([probe.instant.at(parameters) for probe in model.probes])
    own = [probe.function for probe in model.probes], np.arange(len(instants))
    if not (model.phases or model.breaks):
        return trajectory.values(instants)[own]
    instants = on_nodes(trajectory.nodes, instants)
    before, after = (trajectory.values(instants, side)[own] for side in (True, False))
    return np.where([probe.is_before for probe in model.probes], before, after)


class Samples:
    """Inputs and outputs of both kernels, with a rule's points on each element in turn.

    Sums over data are part of `integrals`, or of the terminal cost in `static_outputs`.
    """

    def __init__(self, model: Model, trajectory: Trajectory, rule: Rule) -> None:
        self.model = model
        self.trajectory = trajectory
        self.layout = Layout(model)
        self.times = trajectory.times_at(rule[0]).ravel()
        self.weights = np.outer(trajectory.lengths, rule[1]).ravel()
        self.duration = float(trajectory.nodes[-1] - trajectory.nodes[0])
        basis = legendre_table(trajectory.degree, rule).T
        rates = trajectory.rate_coefficients()[: len(model.states)] @ basis
        values = trajectory.coefficients @ basis
        count = len(self.times)
        self.inputs = _stacked(
            model, rates.reshape(-1, count), values.reshape(-1, count), trajectory, self.times
        )
        self.outputs = model.path.values(self.inputs)

        self.reading_inputs = [reading_inputs(model, trajectory, each) for each in model.readings]
        sums = np.zeros(self.layout.integrands.stop)
        for each, inputs in zip(model.readings, self.reading_inputs, strict=True):
            sums[_output_of(each)] += each.kernel.values(inputs).sum()
        self.integrals = self.outputs[self.layout.integrands] @ self.weights + sums[1:]
        self.static_inputs = np.concatenate(
            [point_values(model, trajectory), self.integrals, trajectory.parameter_values]
        )
        self.static_outputs = model.static.values(self.static_inputs)
        self.static_outputs[0] += sums[0]

    @cached_property
    def element_phases(self) -> Ints:
        middles = self.trajectory.nodes[:-1] + self.trajectory.lengths / 2
        return self.model.phases_at(middles, self.trajectory.parameter_values)

    @cached_property
    def phases(self) -> Ints:
        """The number of the phase at each of `times`."""
        return self.element_phases.repeat(len(self.times) // len(self.element_phases))

    def holds(self, bound: Bound) -> Flags:
        """At which of `times` a bound applies."""
        return (
            np.isin(self.phases, bound.phases) if bound.phases else np.ones(len(self.times), bool)
        )

    def by_element(self, samples: Floats) -> Floats:
        """The integral of each row over each element: shape (rows, elements)."""
        elements = len(self.trajectory.lengths)
        shape = (len(samples), elements, len(self.times) // elements)
        return (samples * self.weights).reshape(shape).sum(axis=2)

    def rms(self, samples: Floats) -> Floats:
        """The root mean square over the horizon, along the last axis."""
        return np.sqrt(samples**2 @ self.weights / self.duration)

    def path_sensitivities(self) -> Floats:
        """Shape (outputs, inputs): the root mean square of each finite first derivative.

        A line is averaged over the phases in which it holds, and data count as if spread evenly.
        """
        model, layout = self.model, self.layout
        entries = _finite(model.path.jacobian(self.inputs))
        slopes = as_dense(model.path, self.rms(entries), layout.outputs, layout.inputs)
        if model.phases:
            lengths, held = np.bincount(self.phases, self.weights), np.zeros(layout.outputs)
            for outputs, length in zip(model.phase_outputs, lengths, strict=False):
                held[outputs] += length
            slopes *= np.sqrt(self.duration / np.where(held > 0, held, np.inf))[:, None]
        for each, inputs in zip(model.readings, self.reading_inputs, strict=True):
            totals = np.abs(_finite(each.kernel.jacobian(inputs))).sum(axis=1)
            slopes[_output_of(each), each.kernel.jacobian_pattern[:, 1]] += totals / self.duration
        return slopes

    def static_sensitivities(self) -> Floats:
        entries = np.abs(_finite(self.model.static.jacobian(self.static_inputs)))
        shape = len(self.static_outputs), len(self.static_inputs)
        return as_dense(self.model.static, entries, *shape)


def _output_of(readings: Readings) -> int:
    return 0 if readings.integral is None else 1 + readings.integral


def as_dense(kernel: Kernel, entries: Floats, outputs: int, inputs: int) -> Floats:
    """A kernel's Jacobian with shape (outputs, inputs, ...)."""
    dense = np.zeros((outputs, inputs, *entries.shape[1:]))
    dense[kernel.jacobian_pattern[:, 0], kernel.jacobian_pattern[:, 1]] = entries
    return dense


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, 0.0)


def limits(model: Model, names: tuple[str, ...]) -> tuple[Floats, Floats]:
    """The lower and the upper simple bound of each name, infinite where there is none.

    Where the phases differ, these are the widest.
    """
    if any(bound.phases for bound in model.bounds):
        common = limits(
            replace(model, bounds=tuple(b for b in model.bounds if not b.phases)), names
        )
        lowest, highest = zip(*(limits(each, names) for each in model.phase_models), strict=True)
        return np.maximum(common[0], np.min(lowest, 0)), np.minimum(common[1], np.max(highest, 0))
    lower, upper = [-np.inf] * len(names), [np.inf] * len(names)
    for bound in model.bounds:
        if bound.name in names:
            (lower if bound.is_lower else upper)[names.index(bound.name)] = bound.value
    return np.array(lower), np.array(upper)
