"""Finds point conditions that fix the states where a path constraint forbids them to be.

The penalty would answer with an ever steeper jump, which looks like a mesh that is too coarse.
"""

from collections import defaultdict

import numpy as np

from pbf_core.problem.model import Instant, Model
from pbf_core.solving.verdict import Verdict, quoted
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Layout, as_dense, hair, path_inputs

# Rounded data may be a little inconsistent, which matters only if the solve suffers from it.
GROSS = 1e-3
SLIGHT = 1e-7

_Pins = dict[tuple[Instant, bool], dict[int, tuple[float, str]]]


def contradiction(model: Model, trajectory: Trajectory, least: float) -> Verdict | None:
    """A verdict if such a constraint is broken by more than the share `least` of its terms."""
    layout, pattern = Layout(model), model.path.jacobian_pattern
    states = range(layout.functions.start, layout.functions.start + len(model.states))
    used: dict[int, set[int]] = defaultdict(set)
    for output, argument in pattern.tolist():
        if output >= layout.equations.start:
            used[output].add(argument)
    on_states = {
        row: arguments
        for row, arguments in used.items()
        if arguments <= {*states, layout.time, layout.stretch}
    }
    if not on_states:
        return None

    lines = model.path_equations + model.path_inequalities
    for (instant, is_before), pins in _pinned_states(model).items():
        time = instant.at(trajectory.parameter_values) - is_before * hair(trajectory.nodes)
        inputs = path_inputs(model, trajectory, np.array([time]))[:, 0]
        for function, (value, _) in pins.items():
            inputs[states[function]] = value
        values = model.path.values(inputs)
        terms = np.abs(
            as_dense(model.path, model.path.jacobian(inputs), len(values), len(inputs)) * inputs
        )
        for row, arguments in on_states.items():
            functions = [
                states.index(argument) for argument in sorted(arguments) if argument in states
            ]
            broken = abs(values[row]) if row < layout.equations.stop else -values[row]
            is_decided = pins.keys() >= set(functions) and (
                instant.is_fixed or layout.time not in arguments
            )
            if functions and is_decided and broken > least * terms[row, states].sum() + 1e-12:
                guilty = [pins[function][1] for function in functions] + [
                    lines[row - layout.equations.start]
                ]
                return Verdict(
                    "infeasible",
                    f"{quoted(guilty)} contradict each other: at that instant the last is broken "
                    f"by {broken:.2g}. Change one of them.",
                )
    return None


def pinned_ends(model: Model) -> frozenset[tuple[str, int]]:
    """The bounded states whose value is given at the start (0) or at the end (−1)."""
    bounded = {bound.name for bound in model.bounds}.intersection(model.states)
    ends = {model.start: 0, model.end: -1}
    return frozenset(
        (model.states[state], ends[instant])
        for (instant, _), pins in (_pinned_states(model) if bounded else {}).items()
        for state in pins
        if instant in ends and model.states[state] in bounded
    )


def _pinned_states(model: Model) -> _Pins:
    """By instant, side and state, the value that a line such as x(0) = 1 gives it, and the line."""
    kernel = model.static
    pinned: _Pins = defaultdict(dict)
    zeros = np.zeros(len(model.probes) + len(model.integrands) + len(model.parameters))
    at_zero, at_one, at_two = (kernel.values(zeros + level) for level in (0, 1, 2))
    for row, line in enumerate(model.point_equations, start=1):
        arguments = kernel.jacobian_pattern[kernel.jacobian_pattern[:, 0] == row, 1]
        slope = at_one[row] - at_zero[row]
        is_linear = slope != 0 and np.isclose(at_two[row] - at_one[row], slope, atol=0)
        if len(arguments) == 1 and arguments[0] < len(model.probes) and is_linear:
            probe = model.probes[arguments[0]]
            if probe.function < len(model.states):
                pinned[probe.instant, probe.is_before][probe.function] = (
                    -at_zero[row] / slope,
                    line,
                )
    return pinned
