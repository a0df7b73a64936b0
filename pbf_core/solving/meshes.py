"""Meshes as rising fractions of the horizon, and ways to make one from another."""

import numpy as np

from pbf_core.arrays import Flags, Floats, Ints
from pbf_core.problem.model import Model
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.required import required_fractions

SHORTEST_ELEMENT = 1e-9  # as a share of the horizon; shorter ones drown in the rounding of t
SHORTEST_AT_ZERO = 1e-12  # but floating point is finer where t itself is zero
STAGGER = 0.19  # of an element; no simple fraction, so that later halving does not undo it
NEAR = 0.3  # a node within this share of its element is moved, rather than leave a sliver
GRADING = 0.2  # of a geometric mesh; near the best ratio, (√2 − 1)², of Gui and Babuška (1986)


def halved(fractions: Floats) -> Floats:
    return np.interp(np.arange(2 * len(fractions) - 1) / 2, np.arange(len(fractions)), fractions)


def fractions_of(trajectory: Trajectory) -> Floats:
    return np.interp(trajectory.nodes, trajectory.nodes[[0, -1]], (0, 1))


def fixed_nodes(model: Model, trajectory: Trajectory) -> Floats:
    """The ends, and the nodes that the model requires. The solution may be rough at any of them."""
    return np.concatenate([[0.0], required_fractions(model, trajectory.parameter_values), [1.0]])


def among(mesh: Floats, nodes: Floats) -> Flags:
    """For each node of the mesh, whether it is the nearest to one of `nodes`."""
    right = mesh.searchsorted(nodes).clip(1, len(mesh) - 1)
    found = np.zeros(len(mesh), dtype=bool)
    found[right - (nodes - mesh[right - 1] < mesh[right] - nodes)] = True
    return found


def staggered(mesh: Floats, held: Flags) -> Floats:
    """Each node moved a little unless it is `held`, so that the two meshes share no others."""
    lengths, moved = np.diff(mesh), mesh.copy()
    moved[1:-1] += STAGGER * np.minimum(lengths[1:], lengths[:-1]) * ~held[1:-1]
    return moved


def split(mesh: Floats, pieces: Ints, rough: Flags, start: float) -> Floats:
    """The nodes that cut each element into `pieces`; with none, not even its ends.

    An element that wants several and has one `rough` end is cut geometrically towards that end,
    and the more deeply the shorter it already is. `start` is the time at which the horizon begins.
    """
    nodes = []
    for element in pieces.nonzero()[0]:
        left, right, count = mesh[element], mesh[element + 1], pieces[element]
        shares = np.linspace(0, 1, count + 1)
        if count > 1 and rough[element] != rough[element + 1]:
            levels = count - 1 + max(int(-np.log10(right - left)) - 2, 0)
            shares = np.concatenate([[0], GRADING ** np.arange(levels, 0, -1), [0.55, 1]])
            shares = shares if rough[element] else 1 - shares[::-1]
        shortest = SHORTEST_AT_ZERO if start == left == 0 else SHORTEST_ELEMENT
        shortest = min(shortest, left / 10) if start == 0 and left else shortest
        room = np.minimum(shares, 1 - shares) * (right - left)
        if right - left > 2 * shortest:
            nodes += [[left, right], left + (right - left) * shares[room > 2 * shortest]]
    return np.concatenate(nodes) if nodes else np.empty(0)


def with_node(mesh: Floats, node: float, held: Floats) -> Floats:
    """Moves a near node there, rather than leave a sliver, unless that node is `held`."""
    if not 0 < node < 1:
        return mesh
    right = int(np.searchsorted(mesh, node))
    nearest = right - int(node - mesh[right - 1] < mesh[right] - node)
    distance = abs(mesh[nearest] - node)
    is_held = np.abs(held - mesh[nearest]).min() < SHORTEST_ELEMENT
    if distance < NEAR * (mesh[right] - mesh[right - 1]) and not is_held:
        return np.concatenate([mesh[:nearest], [node], mesh[nearest + 1 :]])
    return mesh if distance < SHORTEST_ELEMENT else np.insert(mesh, right, node)


def shared_out(amounts: Floats, mesh: Floats, other: Floats) -> Floats:
    """What each element of `mesh` holds, given to those of `other` in proportion to the overlap."""
    totals = np.concatenate([[0.0], np.nan_to_num(amounts, posinf=1e100).cumsum()])
    return np.maximum(np.diff(np.interp(other, mesh, totals)), 0)


def largest_over(values: Floats, mesh: Floats, other: Floats) -> Floats:
    """For each element of `other`, the largest value among the elements of `mesh` centred in it."""
    found = np.zeros(len(other) - 1)
    np.maximum.at(found, other[1:-1].searchsorted((mesh[1:] + mesh[:-1]) / 2), values)
    return found
