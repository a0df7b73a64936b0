"""A model's kernels along a trajectory, in the user's own time."""

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.elements.basis import legendre_table
from pbf_core.elements.quadrature import Rule
from pbf_core.problem.model import Kernel, Model
from pbf_core.trajectory import Trajectory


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


def path_inputs(model: Model, trajectory: Trajectory, times: Floats) -> Floats:
    """Shape (inputs, times)."""
    rates = trajectory.rates(times)[: len(model.states)]
    return _stacked(rates, trajectory.values(times), trajectory, times)


def _stacked(rates: Floats, values: Floats, trajectory: Trajectory, times: Floats) -> Floats:
    first = len(rates) + len(values)
    inputs = np.empty((first + len(trajectory.parameters) + 2, len(times)))
    inputs[: len(rates)], inputs[len(rates) : first] = rates, values
    inputs[first:-2] = trajectory.parameter_values[:, None]
    inputs[-2], inputs[-1] = times, 1
    return inputs


class Samples:
    """Inputs and outputs of both kernels, with a rule's points on each element in turn."""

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
            rates.reshape(-1, count), values.reshape(-1, count), trajectory, self.times
        )
        self.outputs = model.path.values(self.inputs)

        parameters = trajectory.parameter_values
        instants = np.array([probe.instant.at(parameters) for probe in model.probes])
        functions = [probe.function for probe in model.probes]
        point_values = trajectory.values(instants)[functions, np.arange(len(functions))]
        self.integrals = self.outputs[self.layout.integrands] @ self.weights
        self.static_inputs = np.concatenate([point_values, self.integrals, parameters])
        self.static_outputs = model.static.values(self.static_inputs)

    def by_element(self, samples: Floats) -> Floats:
        """The integral of each row over each element: shape (rows, elements)."""
        elements = len(self.trajectory.lengths)
        shape = (len(samples), elements, len(self.times) // elements)
        return (samples * self.weights).reshape(shape).sum(axis=2)

    def rms(self, samples: Floats) -> Floats:
        """The root mean square over the horizon, along the last axis."""
        return np.sqrt(samples**2 @ self.weights / self.duration)

    def path_sensitivities(self) -> Floats:
        """Shape (outputs, inputs): the root mean square of each finite first derivative."""
        entries = _finite(self.model.path.jacobian(self.inputs))
        return as_dense(self.model.path, self.rms(entries), self.layout.outputs, self.layout.inputs)

    def static_sensitivities(self) -> Floats:
        entries = np.abs(_finite(self.model.static.jacobian(self.static_inputs)))
        shape = len(self.static_outputs), len(self.static_inputs)
        return as_dense(self.model.static, entries, *shape)


def as_dense(kernel: Kernel, entries: Floats, outputs: int, inputs: int) -> Floats:
    """A kernel's Jacobian with shape (outputs, inputs, ...)."""
    dense = np.zeros((outputs, inputs, *entries.shape[1:]))
    dense[kernel.jacobian_pattern[:, 0], kernel.jacobian_pattern[:, 1]] = entries
    return dense


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, 0.0)


def limits(model: Model, names: tuple[str, ...]) -> tuple[Floats, Floats]:
    """The lower and the upper simple bound of each name, infinite where there is none."""
    lower, upper = [-np.inf] * len(names), [np.inf] * len(names)
    for bound in model.bounds:
        if bound.name in names:
            (lower if bound.is_lower else upper)[names.index(bound.name)] = bound.value
    return np.array(lower), np.array(upper)
