"""Estimates the error by comparing a mesh with its halved self, and draws the next mesh."""

from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.solution.measures import bound_excess
from pbf_core.solving.defects import Defects
from pbf_core.solving.switches import Switch, find_switches
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Samples, limits
from pbf_core.transcription.scaling import Scaling

SHORTEST_ELEMENT = 1e-9  # as a share of the horizon
# A control on its bound sticks to the node: a switch that is nearer to it than this share of the
# element leaves no trace in the solution. So short elements are laid beside each such switch.
BLIND = 0.01


def halved(fractions: Floats) -> Floats:
    return np.interp(np.arange(2 * len(fractions) - 1) / 2, np.arange(len(fractions)), fractions)


def fractions_of(trajectory: Trajectory) -> Floats:
    return np.interp(trajectory.nodes, trajectory.nodes[[0, -1]], (0, 1))


@dataclass(frozen=True, eq=False)
class Estimate:
    """Errors of the solution on the halved mesh, all relative. Arrays run over its elements."""

    fractions: Floats
    objective: float  # the change that halving made
    residual: float
    residuals: Floats  # squares, adding up to about `residual`²
    excesses: Floats  # beyond the simple bounds
    changes: Floats  # mean squares of the change that halving made to the functions
    switches: list[Switch]  # with times as fractions of the horizon

    @property
    def error(self) -> float:
        """What must meet the tolerance."""
        worst = np.max([self.objective, self.residual, self.excesses.max()])
        return float(np.nan_to_num(worst, nan=np.inf, posinf=np.inf))

    def misplacement(self, switch: Switch) -> float:
        """The mean square error in the control from having no node at the switch."""
        blind = BLIND * max((self.reach(switch, side) for side in switch.bound_sides), default=0)
        return switch.jump**2 * (self.offset(switch) + switch.doubt + blind)

    def reach(self, switch: Switch, side: int) -> float:
        """The length of the coarse element on one side of the node nearest the switch."""
        coarse = self.fractions[::2]
        node = int(np.abs(coarse - switch.time).argmin())
        return abs(float(coarse[np.clip(node + side, 0, len(coarse) - 1)] - coarse[node]))

    def offset(self, switch: Switch) -> float:
        return float(np.abs(self.fractions[::2] - switch.time).min())

    @property
    def shape_error(self) -> float:
        """A mean square. The objective is blind to much of it where the control is singular."""
        return float(max([self.changes.sum(), *map(self.misplacement, self.switches)]))


def estimate(
    coarse: Trajectory, fine: Samples, defects: Defects, objective_change: float, scaling: Scaling
) -> Estimate:
    model, trajectory = fine.model, fine.trajectory
    fractions = fractions_of(trajectory)
    values = fine.inputs[fine.layout.functions]
    extents = np.maximum(np.ptp(values, axis=1), 0.01 * scaling.functions)
    same_places = np.interp(fine.times, trajectory.nodes[::2], coarse.nodes)
    squares = ((values - coarse.values(same_places)) / extents[:, None]) ** 2

    sizes = dict(zip(model.functions, extents, strict=True))
    bound_sizes = np.array([sizes.get(bound.name, np.inf) for bound in model.bounds])
    bounds = np.column_stack(limits(model, model.functions))
    switches = [
        switch
        for index in range(len(model.states), len(model.functions))
        for switch in find_switches(
            fractions, trajectory.coefficients[index, :, 0], extents[index], bounds[index]
        )
    ]
    return Estimate(
        fractions=fractions,
        objective=objective_change,
        residual=defects.worst,
        residuals=defects.by_element.max(axis=0, initial=0),
        excesses=(bound_excess(fine) / bound_sizes[:, None]).max(axis=0, initial=0),
        changes=fine.by_element(squares).max(axis=0, initial=0) / fine.duration,
        switches=switches,
    )


def pieces_wanted(found: Estimate, tolerance: float, orders: Ints, residual_matters: bool) -> Ints:
    """For each element of the halved mesh: 0 if its half need not be kept, else how many pieces.

    If `residual_matters`, the residual may be what changed the objective, through locking or
    through cheating; the changes in the functions would not show where.
    """
    count = len(found.residuals)
    pieces = np.zeros(count, dtype=np.intp)

    def ask(errors: Floats, enough: float, exponent: Floats | float) -> None:
        # Errors far below the worst are often only its echo.
        level = max(enough, 1e-4 * errors.max())
        wanted = np.ceil(np.clip((errors / level) ** exponent, 1, 3)).astype(np.intp)
        np.maximum(pieces, np.where(errors > level, wanted, 0), out=pieces)

    if found.residual > tolerance:
        ask(found.residuals, 0.3 * tolerance**2 / count, 1 / (2 * orders))
    if found.excesses.max() > tolerance:
        ask(found.excesses**2, 0.3 * tolerance**2, 1 / 4)
    is_layer = np.sort(found.changes)[-4:].sum() > 0.95 * found.changes.sum()
    if found.objective > 0.05 and not is_layer:
        # So poor a solution says little about where the true one needs elements.
        pieces[(found.changes > 1e-8 * found.changes.max()) & (pieces == 0)] = 1
        return pieces
    if found.objective > tolerance and residual_matters:
        pieces[(found.residuals > 0.03 * found.residuals.max()) & (pieces == 0)] = 1
    if found.objective > tolerance or found.changes.sum() > tolerance / 2:
        changes = found.changes.copy()
        for switch in found.switches:
            # Moving the node removes this change; splitting would only resolve the barrier's layer.
            if switch.doubt < 0.1 * max(found.offset(switch), tolerance):
                pair = int(np.searchsorted(found.fractions, switch.time) - 1) // 2
                changes[max(2 * pair - 2, 0) : 2 * pair + 4] = 0
        enough = 0.0 if found.objective > tolerance else 0.1 * tolerance / count
        pieces[(changes > max(enough, 0.01 * found.changes.max())) & (pieces == 0)] = 1
        pairs = changes.reshape(-1, 2)
        lopsided = (pairs > 10 * pairs[:, ::-1]).ravel() & (changes > 0.1 * found.changes.max())
        pieces[lopsided] = np.maximum(pieces[lopsided], 2)
    for switch in found.switches:
        if switch.jump**2 * switch.doubt > 0.2 * tolerance:
            node = int(np.abs(found.fractions - switch.time).argmin())
            near = slice(max(node - 3, 0), node + 3)
            pieces[near] = np.maximum(pieces[near], 1)
    return pieces


def next_mesh(found: Estimate, pieces: Ints, pinned: Floats, tolerance: float) -> Floats:
    """The coarse mesh, split as `pieces` asks, with nodes moved onto the switches."""
    fine = found.fractions
    nodes = [fine[::2]]
    for element in np.flatnonzero(pieces * (np.diff(fine) > 4 * SHORTEST_ELEMENT)):
        nodes.append(np.linspace(fine[element], fine[element + 1], pieces[element] + 1))
    mesh = np.unique(np.concatenate(nodes))
    held = np.concatenate([[0.0, 1.0], pinned])
    for switch in sorted(found.switches, key=lambda switch: switch.doubt):
        if np.abs(held - switch.time).min() > max(3 * switch.doubt, 0.01 * tolerance):
            mesh = with_node(mesh, switch.time, held)
            held = np.append(held, switch.time)
    for switch in found.switches if found.error <= 10 * tolerance else ():
        enough = max(2 * found.offset(switch), 0.5 * tolerance / (BLIND * switch.jump**2))
        for side in switch.bound_sides:
            reach = found.reach(switch, side)
            if 2 * enough < reach:
                mesh = with_node(mesh, switch.time + side * max(enough, 3 * BLIND * reach), held)
    return mesh


def with_node(mesh: Floats, node: float, held: Floats) -> Floats:
    """Moves a near node there, rather than leave a sliver, unless that node is `held`."""
    if not 0 < node < 1:
        return mesh
    right = int(np.searchsorted(mesh, node))
    nearest = right - int(node - mesh[right - 1] < mesh[right] - node)
    distance = abs(mesh[nearest] - node)
    is_held = np.abs(held - mesh[nearest]).min() < SHORTEST_ELEMENT
    if distance < 0.3 * (mesh[right] - mesh[right - 1]) and not is_held:
        return np.concatenate([mesh[:nearest], [node], mesh[nearest + 1 :]])
    return mesh if distance < SHORTEST_ELEMENT else np.insert(mesh, right, node)
