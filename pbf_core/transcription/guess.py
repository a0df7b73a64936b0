"""The trajectory that a solve starts from: the user's guess, completed where it is silent."""

from dataclasses import replace

import numpy as np

from pbf_core.arrays import Flags, Floats
from pbf_core.elements import continuous_basis
from pbf_core.problem.model import Model, ProblemError
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.required import are_in_order, break_fractions, ordered_pairs, with_nodes
from pbf_core.transcription.sampling import Layout, as_dense, limits

MOST_PINS = 100


def first_guess(model: Model, fractions: Floats, degree: int) -> Trajectory:
    """Functions without a guess join their readings and what the point conditions ask of them.

    The mesh gains the nodes at which the model may jump.
    """
    parameters = _parameters(model)
    point_values, parameters = _meet_point_conditions(model, parameters)
    start, end = model.start.at(parameters), model.end.at(parameters)
    fractions = with_nodes(fractions, break_fractions(model, parameters))
    basis = continuous_basis(degree)
    points = basis.nodes.clip(1e-9, 1 - 1e-9) if model.phases or model.breaks else basis.nodes
    shares = (fractions[:-1, None] + np.diff(fractions)[:, None] * points).ravel()
    times = start + (end - start) * shares
    middles = start + (end - start) / 2 * (fractions[1:] + fractions[:-1])
    phases = model.phases_at(middles, parameters).repeat(basis.size)
    ends = phase_ends(model, parameters)

    values = np.empty((len(model.functions), len(times)))
    for index, name in enumerate(model.functions):
        pins = _observed(model, name) + [
            (probe.instant.at(parameters), not probe.is_before, point_values[number])
            for number, probe in enumerate(model.probes)
            if probe.function == index and number in point_values
        ]
        if name in model.function_guesses:
            values[index] = model.function_guesses[name](times, shares, parameters)
        elif pins:
            values[index] = np.interp(times, *np.transpose(sorted(pins))[::2])
        else:
            neutral = [_neutral(each, name, 0.0) for each in model.phase_models or (model,)]
            values[index] = np.array(neutral)[phases]
        for number, phase in enumerate(model.phases):
            if name in phase.function_guesses and (own := phases == number).any():
                part = (times[own] - ends[number]) / (ends[number + 1] - ends[number])
                values[index, own] = phase.function_guesses[name](times[own], part, parameters)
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


def _observed(model: Model, name: str) -> list[tuple[float, bool, float]]:
    """The readings of a function as pins. Many are averaged in runs, which calms their noise."""
    found = [
        (r.times, r.observed[1]) for r in model.readings if r.observed and r.observed[0] == name
    ]
    if not found:
        return []
    readings = np.hstack(found)
    distinct, which = np.unique(readings[0], return_inverse=True)
    runs = which * min(len(distinct), MOST_PINS) // max(len(distinct), 1)
    times, values = (np.bincount(runs, row) / np.bincount(runs) for row in readings)
    return [(time, True, value) for time, value in zip(times, values, strict=True)]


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
    if ends[1] - ends[0] < factor * duration / 4 or not are_in_order(model, values):
        return None
    return retimed(model, source, values)


def retimed(model: Model, source: Trajectory, values: Floats) -> Trajectory:
    """The same shapes under other parameters, which must keep the phases in order."""
    old_ends = [
        source.nodes[0],
        *phase_ends(model, source.parameter_values)[1:-1],
        source.nodes[-1],
    ]
    nodes = np.interp(source.nodes, old_ends, phase_ends(model, values))
    parameters = dict(zip(source.parameters, values.tolist(), strict=True))
    return Trajectory(source.names, nodes, source.coefficients, parameters)


def phase_ends(model: Model, parameters: Floats) -> list[float]:
    """The start, each join and the end."""
    return [instant.at(parameters) for instant in (model.start, *model.joins, model.end)]


def phase_by_phase(model: Model, source: Trajectory, old_ends: list[float]) -> Trajectory:
    """Another model's solution, with each of its phases stretched over this model's."""
    ends = phase_ends(model, source.parameter_values)
    if len(ends) != len(old_ends) or min(np.diff([ends, old_ends]).ravel()) <= 0:
        return source
    return replace(source, nodes=np.interp(source.nodes, old_ends, ends))


def _timing(model: Model) -> Flags:
    """Which parameters set an instant. The mesh is laid out from those, so they are not moved."""
    return np.count_nonzero([instant.slopes for instant in model.instants], axis=0) > 0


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
    if model.phases:
        values = _with_phases_in_order(model, values, (lower, upper))
    pairs = [(model.start, model.end), *ordered_pairs(model)]
    for _ in range(50):
        gaps = [(late.at(values) - early.at(values), early, late) for early, late in pairs]
        wrong = [g for g in gaps if g[0] <= 0 and g[1].slopes != g[2].slopes]
        if not wrong:
            return _apart(model, values, (lower, upper)) if model.phases or model.breaks else values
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


def _with_phases_in_order(model: Model, values: Floats, room: tuple[Floats, Floats]) -> Floats:
    """Ends without a guess are spread evenly, and no free phase starts with next to no length."""
    ends = np.array([(e.offset, *e.slopes) for e in (model.start, *model.joins, model.end)])
    offsets, slopes = np.diff(ends[:, 0]), np.diff(ends[:, 1:], axis=0)
    moves = slopes.any(axis=1)
    offsets, slopes = offsets[moves], slopes[moves]
    if not moves.any():
        return values
    is_open = np.array([name not in model.parameter_guesses for name in model.parameters])
    is_open &= slopes.any(axis=0)
    known = ends[~ends[:, 1:][:, is_open].any(axis=1)] @ np.append(1, values)
    usual = (np.ptp(known) if len(known) else 0) / len(model.phases) or 1.0
    if is_open.any():
        wanted = usual - offsets - slopes @ values
        values[is_open] += np.linalg.lstsq(slopes[:, is_open], wanted)[0]
        values = np.clip(values, *room)
    for least in usual * np.array([1e-1, 1e-2, 1e-4, 1e-6]):
        if (offsets + slopes @ values).min() >= least / 10:
            break
        # The nearest values, by the sum of the moves, at which every phase is that long.
        from scipy.optimize import linprog  # slow to import, and seldom needed

        count = len(values)
        found = linprog(
            np.tile(np.where(is_open, 0.01, 1), 2),
            np.hstack([-slopes, slopes]),
            offsets + slopes @ values - least,
            bounds=[(0, most) for most in np.append(room[1] - values, values - room[0])],
        )
        if found.success and found.x is not None:
            return np.clip(values + found.x[:count] - found.x[count:], *room)
    return values


def _apart(model: Model, values: Floats, room: tuple[Floats, Floats]) -> Floats:
    """Moved a little if instants that move against each other are guessed to coincide."""
    rows = np.unique([(each.offset, *each.slopes) for each in model.instants], axis=0)
    duration = model.end.at(values) - model.start.at(values)
    uneven = 1e-3 * duration * np.linspace(1, 0.6, len(values)) * _timing(model)
    for share in (0, 1, -1, 1e-2, -1e-2):
        moved = np.clip(values + share * uneven, *room)
        times = rows @ np.append(1, moved)
        order = times.argsort()
        moves = np.diff(rows[order, 1:], axis=0).any(axis=1)
        if (np.diff(times[order])[moves] > 1e-8 * duration).all() and are_in_order(model, moved):
            return moved
    return values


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
