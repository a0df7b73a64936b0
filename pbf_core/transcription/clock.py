"""How the mesh follows a horizon that depends on the parameters."""

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.model import Instant, Model, ProblemError


class Clock:
    """The times of the nodes, `offsets + slopes @ parameters`, and the place of each point value.

    Usually the mesh just stretches with the horizon. If a point value moves within it, as x(1)
    does when the final time is free, every instant is tied to its nearest node instead, and the
    parts between them stretch separately. Each part must keep a positive length.
    """

    def __init__(self, model: Model, fractions: Floats, parameters: Floats) -> None:
        start, end = _as_row(model.start), _as_row(model.end)
        instants = np.array([_as_row(probe.instant) for probe in model.probes])
        instants = instants.reshape(len(model.probes), len(start))
        point = np.concatenate([[1.0], parameters])
        shares = (instants - start) @ point / ((end - start) @ point)
        drift = instants - start - shares[:, None] * (end - start)
        anchors, tied = np.array([start, end]), np.array([0, len(fractions) - 1])
        if np.abs(drift).max(initial=0) > 1e-9 * np.abs(end - start).max():
            anchors, which = np.unique(np.vstack([anchors, instants]), axis=0, return_inverse=True)
            order = np.argsort(anchors @ point, kind="stable")
            anchors = anchors[order]
            tied = _nearest_nodes(fractions, (anchors - start) @ point / ((end - start) @ point))
            shares = fractions[tied[np.argsort(order)[which.ravel()[2:]]]]

        nodes = np.column_stack([np.interp(fractions, fractions[tied], a) for a in anchors.T])
        self.offsets: Floats = nodes[:, 0]
        self.slopes: Floats = nodes[:, 1:]
        self.lengths = np.diff(self.nodes(parameters))
        parts = np.diff(anchors, axis=0)
        self.moving_parts: Floats = parts[parts[:, 1:].any(axis=1)]

        self.probe_elements = np.searchsorted(fractions[1:-1], shares + 1e-13, side="right")
        left, right = fractions[self.probe_elements], fractions[self.probe_elements + 1]
        self.probe_points = np.clip((shares - left) / (right - left), 0, 1).round(12)

    def nodes(self, parameters: Floats) -> Floats:
        return self.offsets + self.slopes @ parameters


def _as_row(instant: Instant) -> Floats:
    return np.array([instant.offset, *instant.slopes])


def _nearest_nodes(fractions: Floats, shares: Floats) -> np.ndarray:
    """A node of its own for each of the rising `shares`, the first and last at the ends."""
    spare = len(fractions) - len(shares)
    if spare < 0:
        raise ProblemError(
            f"This problem has {len(shares)} instants that move against each other, so it needs "
            f"at least {len(shares) - 1} elements."
        )
    nearest = np.abs(fractions - shares[:, None]).argmin(axis=1)
    nearest[0], nearest[-1] = 0, len(fractions) - 1
    count = np.arange(len(shares))
    return np.maximum.accumulate(np.clip(nearest - count, 0, spare)) + count
