"""Finds brief events in formulas that depend on time, which a mesh's points could all miss."""

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.model import Model
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Layout, path_inputs

SAMPLES = 50_000
MOST_PULSES = 15


def pulse_fractions(model: Model, guess: Trajectory) -> Floats:
    """The start, middle and end of each stretch in which a formula bends sharply with time."""
    fractions = np.linspace(0, 1, SAMPLES + 1)
    times = np.interp(fractions, (0, 1), guess.nodes[[0, -1]])
    held, layout = path_inputs(model, guess, times[[SAMPLES // 3]]), Layout(model)
    parts = []
    for part in np.array_split(times, 20):
        inputs = np.repeat(held, len(part), axis=1)
        inputs[layout.time] = part
        outputs = model.path.values(inputs)
        parts.append(np.where(np.isfinite(outputs), outputs, 0))

    sharp = np.zeros(SAMPLES - 1, dtype=bool)
    for row in range(layout.outputs):
        values = np.concatenate([part[row] for part in parts])
        sharp |= np.abs(np.diff(values, 2)) > 1e-4 * np.ptp(values) + 1e-12 * np.abs(values).max()
    places = np.flatnonzero(sharp) + 1
    stretches = np.split(places, np.flatnonzero(np.diff(places) > 20) + 1) if len(places) else []
    if len(stretches) > MOST_PULSES:
        return np.empty(0)
    nodes = np.unique([(s[0] - 1, (s[0] + s[-1]) // 2, s[-1] + 1) for s in stretches]).astype(int)
    return fractions[nodes]
