"""A first mesh that sees what the formulas do in time: brief pulses, and many cycles."""

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.elements.basis import legendre_table
from pbf_core.elements.quadrature import gauss
from pbf_core.problem.kernels.compiled import BoundKernel
from pbf_core.problem.model import Model
from pbf_core.solving.meshes import with_node
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Layout, path_inputs

SAMPLES, BATCH = 50_000, 2_500
MOST_PULSES = 15
SHARP = 1e-4  # a second difference of the samples, over the formula's range
APART = 20  # samples between two pulses
# An element is halved while the modes of a formula from this one up exceed this share of its range.
SEEN_MODES, UNSEEN_SHARE, MOST_HALVINGS = 6, 0.02, 6
RULE = gauss(24)


class _Formulas:
    """The path kernel's outputs that vary with time, with the unknowns held still."""

    def __init__(self, model: Model, guess: Trajectory) -> None:
        self._kernel, self._layout, self._ends = model.path, Layout(model), guess.nodes[[0, -1]]
        self._held = path_inputs(model, guess, np.interp([1 / 3], (0, 1), self._ends))
        self.rows = np.arange(self._layout.outputs)
        if isinstance(model.path, BoundKernel) and not model.breaks:
            # A formula passes a NaN on, which is quicker to try than many times.
            inputs = self._held.copy()
            inputs[self._layout.time] = np.nan
            self.rows = np.flatnonzero(np.isnan(model.path.values(inputs)))

    def at(self, fractions: Floats) -> Floats:
        parts = []
        for part in np.array_split(fractions, 1 + len(fractions) // BATCH):
            inputs = np.repeat(self._held, len(part), axis=1)
            inputs[self._layout.time] = np.interp(part, (0, 1), self._ends)
            parts.append(self._kernel.values(inputs)[self.rows])
        values = np.concatenate(parts, axis=1)
        return np.where(np.isfinite(values), values, 0)


def resolving_time(
    model: Model, guess: Trajectory, mesh: Floats, required: Floats, most: int
) -> Floats:
    """`mesh` with further nodes, but with at most `most` elements and the `required` ones kept."""
    formulas = _Formulas(model, guess)
    if not len(formulas.rows):
        return mesh
    values = formulas.at(np.linspace(0, 1, SAMPLES + 1))
    ranges = np.ptp(values, axis=1) + 1e-8 * np.abs(values).max(axis=1) + np.finfo(float).tiny
    pulses = _pulses(values / ranges[:, None], required)
    if len(pulses) < most - len(mesh):
        held = np.concatenate([[0.0, 1.0], required, pulses])
        for fraction in pulses:
            mesh = with_node(mesh, fraction, held)

    to_modes = np.linalg.inv(legendre_table(len(RULE[0]) - 1, RULE))[SEEN_MODES:].T
    for _ in range(MOST_HALVINGS):
        lengths = np.diff(mesh)
        values = formulas.at((mesh[:-1, None] + lengths[:, None] * RULE[0]).ravel())
        modes = values.reshape(len(values), len(lengths), -1) @ to_modes
        unseen = (np.abs(modes).max(axis=2) > UNSEEN_SHARE * ranges[:, None]).any(axis=0)
        unseen &= lengths > APART / SAMPLES
        if not unseen.any() or len(lengths) + unseen.sum() > most // 2:
            break
        mesh = np.union1d(mesh, (mesh[:-1] + lengths / 2)[unseen])
    return mesh


def _pulses(values: Floats, required: Floats) -> Floats:
    """The start, middle and end of each stretch in which a formula bends sharply with time."""
    places = np.flatnonzero((np.abs(np.diff(values, 2)) > SHARP).any(axis=0)) + 1
    stretches = np.split(places, np.flatnonzero(np.diff(places) > APART) + 1) if len(places) else []
    # A jump or a corner at a known time has its node already.
    stretches = [
        s for s in stretches if len(s) > 3 or not (np.abs(required * SAMPLES - s[0]) < 3).any()
    ]
    if len(stretches) > MOST_PULSES:
        return np.empty(0)
    return np.unique([(s[0] - 1, (s[0] + s[-1]) // 2, s[-1] + 1) for s in stretches]) / SAMPLES
