"""The trajectory that a solve starts from: the user's guess, completed where it is silent."""

import numpy as np

from pbf_core.arrays import Flags, Floats
from pbf_core.elements import continuous_basis
from pbf_core.problem.model import Model, ProblemError
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Layout, as_dense, limits


def first_guess(model: Model, fractions: Floats, degree: int) -> Trajectory:
    """Functions without a guess join the values that the point conditions ask of them."""
    parameters = _parameters(model)
    point_values, parameters = _meet_point_conditions(model, parameters)
    start, end = model.start.at(parameters), model.end.at(parameters)
    basis = continuous_basis(degree)
    shares = (fractions[:-1, None] + np.diff(fractions)[:, None] * basis.nodes).ravel()
    times = start + (end - start) * shares

    values = np.empty((len(model.functions), len(times)))
    for index, name in enumerate(model.functions):
        pins = sorted(
            (model.probes[probe].instant.at(parameters), value)
            for probe, value in point_values.items()
            if model.probes[probe].function == index
        )
        if name in model.function_guesses:
            values[index] = model.function_guesses[name](times, shares, parameters)
        elif pins:
            values[index] = np.interp(times, *np.transpose(pins))
        else:
            values[index] = _neutral(model, name, 0.0)
        if not np.isfinite(values[index]).all():
            time = times[~np.isfinite(values[index])][0]
            raise ProblemError(f"The guess for {name} is not a finite number at t = {time:.6g}.")

    nodal = values.reshape(len(values), len(fractions) - 1, basis.size)
    return Trajectory(
        model.functions,
        start + (end - start) * fractions,
        nodal @ (basis.interpolation @ basis.legendre),
        dict(zip(model.parameters, parameters.tolist(), strict=True)),
    )


def perturbed(model: Model, source: Trajectory, sizes: Floats) -> Trajectory:
    """Each unknown moved by about its size, but unequally, so that x − y moves too."""
    moves = sizes * np.linspace(1, 0.6, len(sizes))
    coefficients = source.coefficients.copy()
    coefficients[:, :, 0] += moves[: len(coefficients), None]
    values = source.parameter_values + moves[len(coefficients) :] * ~_timing(model)
    parameters = dict(zip(source.parameters, values.tolist(), strict=True))
    return Trajectory(source.names, source.nodes, coefficients, parameters)


def prolonged(model: Model, source: Trajectory, factor: float) -> Trajectory | None:
    """The same shapes over a longer horizon. None if the horizon cannot grow."""
    direction, values = np.subtract(model.end.slopes, model.start.slopes), source.parameter_values
    duration = source.nodes[-1] - source.nodes[0]
    if not direction.any():
        return None
    values = values + (factor - 1) * duration * direction / (direction @ direction)
    values = np.clip(values, *limits(model, model.parameters))
    ends = model.start.at(values), model.end.at(values)
    if ends[1] - ends[0] < factor * duration / 4:
        return None
    nodes = np.interp(source.nodes, source.nodes[[0, -1]], ends)
    parameters = dict(zip(source.parameters, values.tolist(), strict=True))
    return Trajectory(source.names, nodes, source.coefficients, parameters)


def _timing(model: Model) -> Flags:
    """Which parameters set an instant. The mesh is laid out from those, so they are not moved."""
    instants = (model.start, model.end, *(probe.instant for probe in model.probes))
    return np.count_nonzero([instant.slopes for instant in instants], axis=0) > 0


def _neutral(model: Model, name: str, preferred: float) -> float:
    """`preferred` if the bounds leave room around it, or else a value well inside them."""
    (lower,), (upper,) = limits(model, (name,))
    if lower < preferred < upper:
        return preferred
    if np.isfinite(lower) and np.isfinite(upper):
        wide = lower > 0 and upper > 10 * lower
        return float(np.sqrt(lower * upper) if wide else (lower + upper) / 2)
    if np.isfinite(lower):
        return float(lower + (abs(lower) / 2 or 1))
    return float(upper - (abs(upper) / 2 or 1))


def _parameters(model: Model) -> Floats:
    """The guessed parameters within their bounds, moved if need be to put the instants in order."""
    guesses = model.parameter_guesses
    values = np.array([guesses.get(n, _neutral(model, n, 1.0)) for n in model.parameters], float)
    lower, upper = limits(model, model.parameters)
    values = np.clip(values, lower, upper)
    instants = {probe.instant for probe in model.probes} - {model.start, model.end}
    pairs = [(model.start, model.end)]
    pairs += [(model.start, instant) for instant in instants]
    pairs += [(instant, model.end) for instant in instants]
    for _ in range(50):
        gaps = [(late.at(values) - early.at(values), early, late) for early, late in pairs]
        wrong = [g for g in gaps if g[0] <= 0 and g[1].slopes != g[2].slopes]
        if not wrong:
            return values
        gap, early, late = min(wrong, key=lambda g: g[0])
        direction = np.subtract(late.slopes, early.slopes)
        room = model.end.at(values) - model.start.at(values)
        wanted = room / 2 if room > 0 else max(-gap, 1.0)
        values += (wanted - gap) * direction / (direction @ direction)
        values = np.clip(values, lower, upper)
    raise ProblemError(
        "No value of the parameters within their bounds gives a horizon of positive length that "
        "holds every point value. Check `time` and the bounds of the parameters in it."
    )


def _meet_point_conditions(model: Model, parameters: Floats) -> tuple[dict[int, float], Floats]:
    """Values, by probe, that satisfy the point equations, and parameters that they determine."""
    probed = [model.functions[probe.function] for probe in model.probes]
    unguessed = np.array([name not in model.parameter_guesses for name in model.parameters], bool)
    free = np.concatenate(
        [
            np.array([name not in model.function_guesses for name in probed], bool),
            np.zeros(len(model.integrands), bool),
            unguessed & ~_timing(model),
        ]
    )
    if not free.any():
        return {}, parameters

    inputs = np.concatenate([np.zeros(len(probed) + len(model.integrands)), parameters])
    start, end = model.start.at(parameters), model.end.at(parameters)
    for index, (name, probe) in enumerate(zip(probed, model.probes, strict=True)):
        time = np.array([probe.instant.at(parameters)])
        guess = model.function_guesses.get(name)
        share = (time - start) / (end - start)
        inputs[index] = guess(time, share, parameters)[0] if guess else _neutral(model, name, 0.0)

    rows = Layout(model).point_equations
    moved = np.zeros(len(inputs), bool)
    for _ in range(8):
        values = model.static.values(inputs)
        slopes = as_dense(model.static, model.static.jacobian(inputs), len(values), len(inputs))
        values, slopes = values[rows], slopes[rows]
        usable = np.isfinite(values) & np.isfinite(slopes).all(axis=1)
        usable &= ~slopes[:, len(probed) : len(probed) + len(model.integrands)].any(axis=1)
        slopes = slopes[usable] * free
        moved |= slopes.any(axis=0)
        if np.abs(values[usable]).max(initial=0) < 1e-9:
            break
        inputs = inputs - np.linalg.lstsq(slopes, values[usable])[0]
    pinned = {index: float(inputs[index]) for index in range(len(probed)) if moved[index]}
    return pinned, np.clip(
        inputs[len(inputs) - len(parameters) :], *limits(model, model.parameters)
    )
