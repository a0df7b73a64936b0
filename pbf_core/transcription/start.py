"""From a trajectory on any mesh to unknowns that lie strictly inside the bounds."""

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.elements import Basis, legendre_values
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.guess import perturbed
from pbf_core.transcription.program import Evaluation, Transcription
from pbf_core.transcription.sampling import limits, on_nodes

NUDGES = (1e-2, -1e-2, 0.3, -0.3, 1.5)  # in typical sizes, tried in turn


def starting_point(program: Transcription, source: Trajectory, margin: float) -> Floats:
    """`source` stretched over the grid, at least `margin` typical sizes from each bound."""
    grid, scaling = program.grid, program.scaling
    model, space = grid.model, grid.space
    x = np.zeros(space.size)
    x[space.constants] = _parameters(grid, source.parameter_values, margin * scaling.parameters)

    nodes = grid.clock.nodes(source.parameter_values)
    nodes = np.interp(nodes, nodes[[0, -1]], source.nodes[[0, -1]])
    if grid.cuts:
        nodes = on_nodes(source.nodes, nodes)
    is_plain = not (grid.cuts or model.phases)
    end_values = None if is_plain else _EndValues(grid, source, nodes, margin * scaling.functions)
    for group in grid.groups:
        part = group.part
        lower, upper = _room(*limits(group.model, model.functions), margin * scaling.functions)
        is_bounded = np.isfinite(lower) | np.isfinite(upper)
        for basis in dict.fromkeys(part.bases[: len(model.functions)]):
            values = _at_nodes(source, basis, nodes, part.elements)
            if basis.continuous and end_values:
                end_values.mend(values, part.elements, (lower, upper))
            else:
                values = values.clip(lower[:, None, None], upper[:, None, None])
            for index, coefficients in enumerate(values @ basis.interpolation):
                if part.bases[index] is basis:
                    if is_bounded[index]:
                        checks = program.bounds.checks(group, index)[0]
                        _flatten(basis, checks, coefficients, (lower[index], upper[index]))
                    x[part.columns_of(index)] = coefficients
    if program.links:
        program.links.fill_delayed(x)
    if model.integrands:
        _fill_running_sums(program, x)
    return x


def _parameters(grid: Grid, values: Floats, margin: Floats) -> Floats:
    """Moved away from their bounds, but not so far that the instants lose their order."""
    if not len(values):
        return values
    parts = grid.clock.moving_parts
    for _ in range(20):
        moved = np.clip(values, *_room(*limits(grid.model, grid.model.parameters), margin))
        if (parts[:, 0] + parts[:, 1:] @ moved > 0).all():
            break
        margin = margin / 4
    return moved


class _EndValues:
    """What continuous functions need at nodes that are cut, or that two phases share."""

    def __init__(self, grid: Grid, source: Trajectory, mesh: Floats, margin: Floats) -> None:
        self._nodes, self._functions = np.array([*grid.cuts], dtype=np.intp).reshape(-1, 2).T
        self._before = np.empty(0)
        if grid.cuts:
            before = source.values(mesh[self._nodes], before=True)
            self._before = before[self._functions, np.arange(len(self._nodes))]
        self._shared = []
        for node in grid.inner_joins:
            lower, upper = grid.limits_at(node)
            states = [state for state in range(len(lower)) if (node, state) not in grid.cuts]
            room = _room(lower[states], upper[states], margin[states])
            self._shared.append((node, states, np.clip(source.values(mesh[node])[states], *room)))

    def mend(self, values: Floats, elements: Ints, room: tuple[Floats, Floats]) -> None:
        """Sets the ends of `values`, as `_at_nodes` gives them, and brings all into the room."""
        if len(self._nodes):
            own = np.isin(self._nodes - 1, elements)
            places = elements.searchsorted(self._nodes[own] - 1)
            values[self._functions[own], places, -1] = self._before[own]
        values.clip(room[0][:, None, None], room[1][:, None, None], out=values)
        for node, states, shared in self._shared:
            if elements[0] == node:
                values[states, 0, 0] = shared
            if elements[-1] == node - 1:
                values[states, -1, -1] = shared


def _fill_running_sums(program: Transcription, x: Floats) -> None:
    # With the running sums still at zero, their rows hold the elements' integrals.
    grid, rows = program.grid, program.at(x).rows
    integrals = np.empty((len(grid.running_sums), grid.elements))
    for path in program.paths:
        own = rows[path.sums.rows[..., 0]] * path.group.lengths / path.gains[path.sums.outputs]
        integrals[:, path.group.elements] = np.nan_to_num(own)
    for function, sums in zip(grid.running_sums, integrals.cumsum(axis=1), strict=True):
        for group in grid.groups:
            x[group.part.columns_of(function)[:, 1]] = sums[group.elements]


def _at_nodes(source: Trajectory, basis: Basis, mesh: Floats, elements: Ints) -> Floats:
    """Shape (functions, elements, basis size): the values from which `basis` interpolates."""
    same = len(mesh) == len(source.nodes)
    if same and np.abs(mesh - source.nodes).max() <= 1e-15 * (mesh[-1] - mesh[0]):
        # No element has to be looked up.
        values = source.coefficients @ legendre_values(source.degree, basis.nodes).T
        if basis.continuous:
            values[:, :-1, -1] = values[:, 1:, 0]
        return values[:, elements]
    left, right = mesh[elements], mesh[elements + 1]
    times = left[:, None] + (right - left)[:, None] * basis.nodes
    if basis.continuous:
        times[:, -1] = right
    return source.values(times)


def _room(lower: Floats, upper: Floats, margin: Floats) -> tuple[Floats, Floats]:
    margin = np.minimum(margin, (upper - lower) / 4)
    return lower + margin, upper - margin


def _flatten(basis: Basis, checks: Floats, coefficients: Floats, room: tuple[float, float]) -> None:
    """Shrinks each polynomial towards its chord or mean until it no longer leaves the room."""
    kept = 2 if basis.continuous else 1
    base = coefficients[:, :kept] @ checks[:, :kept].T
    rest = coefficients[:, kept:] @ checks[:, kept:].T
    # Values on the edge of the room may be a rounding error beyond it.
    space = np.maximum(np.where(rest > 0, room[1] - base, base - room[0]), 0)
    allowed = space / np.maximum(np.abs(rest), 1e-300)
    coefficients[:, kept:] *= np.minimum(allowed.min(axis=1), 1)[:, None]


def finite_starting_point(program: Transcription, source: Trajectory, margin: float) -> Evaluation:
    """As `starting_point`, but moved a little if it sits on a pole or a kink, as 1/x or √x at 0."""
    point = program.at(starting_point(program, source, margin))
    if not point.is_finite():
        for share in NUDGES:
            moved = perturbed(program.grid.model, source, share * program.scaling.unknowns)
            nudged = program.at(starting_point(program, moved, margin))
            if nudged.is_finite():
                return nudged
    return point
