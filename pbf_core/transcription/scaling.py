"""Typical sizes of a model's unknowns and equations, read off a trajectory.

Scaling guides the optimiser but never changes Φ: a given ω is converted row by row.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.elements import gauss
from pbf_core.problem.model import Kernel, Model
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Samples, as_dense, limits


@dataclass(frozen=True, eq=False)
class Scaling:
    """`path` and `static` hold one size for each output of that kernel."""

    functions: Floats
    parameters: Floats
    integrals: Floats
    path: Floats
    static: Floats
    objective: float
    least_objective: float  # of this scaling and those before it
    floor: Floats  # far below the first sizes of the unknowns: no later size may be smaller

    @property
    def unknowns(self) -> Floats:
        return np.concatenate([self.functions, self.parameters])


def scaling_along(
    model: Model, trajectory: Trajectory, earlier: Scaling | None = None, keep: float = 0.0
) -> Scaling:
    """An equation's size is that of its largest term when each unknown has its typical size.

    No unknown's size falls below `keep` times its `earlier` one.
    """
    samples = Samples(model, trajectory, gauss(3))
    layout = samples.layout
    slopes = samples.path_sensitivities()
    unknowns = _typical_unknowns(samples, slopes)
    floor = earlier.floor if earlier else 1e-5 * unknowns
    if earlier and not keep:
        # Along a solution, a state such as 1000 ± 1 is sized by how much it varies.
        states = samples.inputs[layout.functions][layout.rates]
        varies = np.maximum(10 * np.ptp(states, axis=1), 1e-5 * np.abs(states).max(axis=1))
        unknowns[layout.rates] = np.minimum(
            unknowns[layout.rates], np.where(varies > 0, varies, np.inf)
        )
    if earlier:
        unknowns = np.maximum(unknowns, np.maximum(floor, keep * earlier.unknowns))
    functions, parameters = unknowns[: len(model.functions)], unknowns[len(model.functions) :]
    delayed = functions[[delay.function for delay in model.delays]]
    inputs = np.concatenate([unknowns[layout.rates] / samples.duration, unknowns, delayed, [0, 0]])
    path = (slopes * inputs).max(axis=1)
    curvature = _cost_curvature(model.path, samples.inputs, layout.outputs, inputs)
    for each, at in zip(model.readings, samples.reading_inputs, strict=True):
        spread = len(each.times) * _cost_curvature(each.kernel, at, 1, inputs) / samples.duration
        if each.integral is None:
            curvature += spread
        else:
            path[1 + each.integral] = max(path[1 + each.integral], spread)
    running = samples.duration * max(path[0], curvature)
    path = _positive(np.where(path > 0, path, samples.rms(samples.outputs)))

    integrals = path[layout.integrands] * samples.duration
    probed = functions[[probe.function for probe in model.probes]]
    inputs = np.concatenate([probed, integrals, parameters])
    static = (samples.static_sensitivities() * inputs).max(axis=1, initial=0)
    curvature = _cost_curvature(model.static, samples.static_inputs, len(static), inputs)
    objective = running + max(static[0], curvature)
    static = _positive(np.where(static > 0, static, np.abs(samples.static_outputs)))
    objective = float(_positive(objective))
    least = min(objective, earlier.least_objective) if earlier else objective
    return Scaling(functions, parameters, integrals, path, static, objective, least, floor)


def _typical_unknowns(samples: Samples, slopes: Floats) -> Floats:
    """Sizes from the trajectory. Where it is near zero, the equations or the bounds give them."""
    model, layout = samples.model, samples.layout
    values = samples.inputs[layout.functions.start : layout.parameters.stop]
    seen = np.abs(values).max(axis=1, initial=0)
    lower, upper = limits(model, model.functions + model.parameters)
    half_range = (upper - lower) / 2
    for function, value in _demanded_values(samples):
        seen[function] = max(seen[function], value)
    # Controls tend to use the room that they are given, unless it is there to be out of reach.
    controls = slice(len(model.states), len(model.states) + len(model.controls))
    near = half_range[controls] < 100 * seen[controls]
    seen[controls] = np.maximum(seen[controls], np.where(near, half_range[controls], 0))

    # How strongly each equation responds to each unknown, through its value or its rate.
    response = slopes[layout.equations, layout.functions.start : layout.parameters.stop].copy()
    response[:, layout.rates] += slopes[layout.equations, layout.rates] / samples.duration
    imbalance = samples.rms(samples.outputs[layout.equations])
    imbalance[~np.isfinite(imbalance)] = 0
    terms = response * seen
    negligible = terms <= 1e-8 * np.maximum(terms.max(axis=1, initial=0), imbalance)[:, None]
    sizes = np.where(negligible.all(axis=0) & response.any(axis=0), 0, seen)
    for _ in sizes:
        if sizes.all():
            break
        rows = np.maximum((response * sizes).max(axis=1, initial=0), imbalance)
        usable = (response > 0) & (rows[:, None] > 0) & (sizes == 0)
        if not usable.any():
            break
        logarithms = np.log(np.where(usable, rows[:, None] / np.where(usable, response, 1), 1))
        count = usable.sum(axis=0)
        sizes = np.where(count > 0, np.exp(logarithms.sum(axis=0) / np.maximum(count, 1)), sizes)
        sizes = np.minimum(sizes, upper - lower)
    sizes = np.where(sizes > 0, sizes, np.where(np.isfinite(half_range), half_range, 1))
    return np.minimum(sizes, upper - lower)


def _demanded_values(samples: Samples) -> Iterator[tuple[int, float]]:
    """Functions, with the magnitude that a condition on one of their point values asks for."""
    model, inputs = samples.model, samples.static_inputs
    slopes = as_dense(
        model.static, model.static.jacobian(inputs), len(samples.static_outputs), len(inputs)
    )
    rows = samples.layout.point_equations
    for value, slope in zip(samples.static_outputs[rows], slopes[rows], strict=True):
        (involved,) = np.nonzero(slope)
        if len(involved) == 1 and (probe := involved[0]) < len(model.probes):
            demanded = abs(inputs[probe] - value / slope[probe])
            yield model.probes[probe].function, demanded if np.isfinite(demanded) else 0.0


def _cost_curvature(kernel: Kernel, inputs: Floats, outputs: int, sizes: Floats) -> float:
    """The largest second-order term of a cost, which matters where its gradient vanishes."""
    if not len(kernel.hessian_pattern):
        return 0.0
    weights = np.zeros((outputs, *inputs.shape[1:]))
    weights[0] = 1
    entries = np.abs(kernel.hessian(inputs, weights))
    entries = np.where(np.isfinite(entries), entries, 0)
    if entries.ndim > 1:
        entries = entries.mean(axis=1)
    return float((entries * sizes[kernel.hessian_pattern].prod(axis=1)).max(initial=0)) / 2


def _positive(sizes: Floats | float) -> Floats:
    return np.where(np.isfinite(sizes) & (np.asarray(sizes) > 0), sizes, 1.0)
