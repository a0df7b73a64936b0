"""How the mesh follows a horizon that depends on the parameters."""

from collections.abc import Sequence

import numpy as np

from pbf_core.arrays import Flags, Floats, Ints
from pbf_core.problem.model import Instant, Model, ProblemError
from pbf_core.transcription.required import SAME, SHORTEST, held_instants, nearest

# A shorter part is scaled as if it had this share of the horizon, so that it can grow again.
LEAST_SCALE = 1e-2


class Clock:
    """The times of the nodes, `offsets + slopes @ parameters`, and the place of each point value.

    Usually the mesh just stretches with the horizon. If an instant moves within it, as x(1) does
    when the final time is free, every instant is tied to its nearest node instead, and the parts
    between them stretch separately. Each part must keep a positive length: these are the
    `moving_parts`, and a part is in `crossable` if the problem itself allows its ends to swap.
    """

    def __init__(self, model: Model, fractions: Floats, parameters: Floats) -> None:
        self._point = point = np.concatenate([[1.0], parameters])
        self._ends = ends = self._rows([model.start, model.end])
        instants = held_instants(model)
        named = self._rows([*model.joins, *instants, *model.breaks])
        first, last = len(model.joins), len(model.joins) + len(instants)
        joins, breaks, fences, shares = named[:first], named[last:], ends[:0], self._shares(named)
        drift = named - ends[0] - shares[:, None] * (ends[1] - ends[0])
        drifts = np.abs(drift).max(initial=0) > 1e-9 * np.abs(ends[1] - ends[0]).max()
        anchors = np.concatenate([ends, named[:last] if drifts else joins])
        if len(breaks):
            breaks, fences = self._sorted_out(breaks, anchors, fractions, drifts)
        tied, places = np.array([0, len(fractions) - 1]), np.empty(0, dtype=np.intp)
        if len(anchors) + len(breaks) > 2:
            anchors, which = np.unique(np.vstack([anchors, breaks]), axis=0, return_inverse=True)
            order = np.argsort(anchors @ point, kind="stable")
            anchors = anchors[order]
            tied = _nodes_of_their_own(fractions, self._shares(anchors))
            places = tied[np.argsort(order)[which.ravel()[2:]]]

        nodes = np.column_stack([np.interp(fractions, fractions[tied], a) for a in anchors.T])
        self.offsets: Floats = nodes[:, 0]
        self.slopes: Floats = nodes[:, 1:]
        self.lengths = np.diff(self.nodes(parameters))
        self.duration = float(self.lengths.sum())
        self.join_nodes: Ints = places[: len(joins)]
        parts = np.concatenate([anchors[1:] - anchors[:-1], fences])
        moves = parts[:, 1:].any(axis=1)
        self.moving_parts: Floats = parts[moves]
        self.crossable: Flags = np.zeros(len(self.moving_parts), dtype=bool)
        if (model.phases or model.breaks) and moves.any():
            stays = _stay_in_order(anchors, np.vstack([ends, joins]), named[first:last])
            self.crossable = np.append(~stays, np.ones(len(fences), dtype=bool))[moves]
            self._let_shrink(parts[: len(stays)], tied)

        shares = shares[first : first + len(model.probes)]
        if drifts:
            shares = fractions[places[len(joins) :][: len(shares)]]
        elif len(places):
            fractions = self._shares(nodes)
        sides = np.array([-1e-13 if probe.is_before else 1e-13 for probe in model.probes])
        self.probe_elements = np.searchsorted(fractions[1:-1], shares + sides, side="right")
        left, right = fractions[self.probe_elements], fractions[self.probe_elements + 1]
        self.probe_points = np.clip((shares - left) / (right - left), 0, 1).round(12)

    def nodes(self, parameters: Floats) -> Floats:
        return self.offsets + self.slopes @ parameters

    def _rows(self, instants: Sequence[Instant]) -> Floats:
        rows = [(instant.offset, *instant.slopes) for instant in instants]
        return np.array(rows, dtype=float).reshape(len(rows), len(self._point))

    def _shares(self, rows: Floats) -> Floats:
        start, end = self._ends
        return (rows - start) @ self._point / ((end - start) @ self._point)

    def _sorted_out(
        self, breaks: Floats, anchors: Floats, fractions: Floats, drifts: bool
    ) -> tuple[Floats, Floats]:
        """The breaks that get a node, and the room that those outside leave the horizon to grow."""
        shares, order = np.unique(self._shares(breaks), return_index=True)
        breaks, taken = breaks[order], np.sort(self._shares(anchors))
        is_new = np.abs(taken[nearest(taken, shares)] - shares) > SAME
        is_new &= np.diff(shares, prepend=-np.inf) > SAME
        has_node = np.abs(fractions[nearest(fractions, shares)] - shares) <= SAME
        early, late = breaks[is_new & (shares < 0)][-1:], breaks[is_new & (shares > 1)][:1]
        fences = np.vstack([self._ends[0] - early, late - self._ends[1]])
        return breaks[is_new & (shares > 0) & (shares < 1) & (has_node | drifts)], fences

    def _let_shrink(self, parts: Floats, tied: Ints) -> None:
        # Rounding must not swallow a part that shrinks to nothing.
        lengths = self.moving_parts @ self._point
        self.moving_parts[:, 0] -= np.minimum(SHORTEST * self.duration, lengths / 2)
        # `lengths` are only the unit of the stretch T, so those of a moving part may be any.
        factors = np.maximum(LEAST_SCALE * self.duration / len(parts) / (parts @ self._point), 1)
        self.lengths *= np.where(parts[:, 1:].any(axis=1), factors, 1).repeat(np.diff(tied))


def _stay_in_order(anchors: Floats, ends_of_phases: Floats, held: Floats) -> Flags:
    """For each pair of neighbouring anchors, whether the problem asks for their order."""
    is_end, is_held = _among(anchors, ends_of_phases), _among(anchors, held)
    stays = is_end[1:] & is_end[:-1]
    stays[0] |= is_held[1]
    stays[-1] |= is_held[-2]
    return stays


def _among(rows: Floats, others: Floats) -> Flags:
    known = set(map(tuple, others.tolist()))
    return np.array([tuple(row) in known for row in rows.tolist()])


def _nodes_of_their_own(fractions: Floats, shares: Floats) -> Ints:
    """A node for each of the rising `shares`, the first and last at the ends."""
    spare = len(fractions) - len(shares)
    if spare < 0:
        raise ProblemError(
            f"This problem has {len(shares)} instants that move against each other, so it needs "
            f"at least {len(shares) - 1} elements."
        )
    closest = nearest(fractions, shares)
    closest[0], closest[-1] = 0, len(fractions) - 1
    count = np.arange(len(shares))
    return np.maximum.accumulate(np.clip(closest - count, 0, spare)) + count
