"""The Hamiltonian along a solution under other controls, and the stretches where it is lower."""

from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Flags, Floats
from pbf_core.problem.model import Model
from pbf_core.solving.attempt import Attempt
from pbf_core.solving.meshes import SHORTEST_ELEMENT, fixed_nodes, fractions_of
from pbf_core.solving.switches import SMALLEST_JUMP
from pbf_core.transcription.sampling import limits, path_inputs

# Where an element is looked at: closely beside its ends, and evenly between.
_NEAR = np.geomspace(1e-5, 0.03, 5)
POINTS = np.concatenate([_NEAR, np.linspace(0.1, 0.9, 9), 1 - _NEAR[::-1]])
ON_BOUND = 1e-3  # of a control's range
IN_USE = 0.05  # of its bounds: a control that ranges so far would not go much further


class Stretch(NamedTuple):
    """Where savings are positive, as shares of an element, and their integral in those units."""

    element: int
    start: float
    end: float
    area: float


def gaps_to(attempt: Attempt, values: Floats) -> Floats:
    """On each element, by how much F differs under other `values` of the functions at its samples.

    Two meshes can agree in F by chance, the one better at some kinks and the other at the rest.
    Summed without their signs, these gaps cannot.
    """
    model, samples, layout = attempt.plan.model, attempt.samples, attempt.samples.layout
    first = len(model.states)
    if not has_limited_controls(model) or any(d.function >= first for d in model.delays):
        return np.zeros(len(attempt.trajectory.lengths))
    inputs = samples.inputs.copy()
    inputs[layout.functions][first:] = values[first:]
    weights = np.vstack([np.ones_like(samples.times), attempt.multipliers.values(samples.times)])
    terms = weights * (model.path.values(inputs) - samples.outputs)
    gaps = samples.by_element(np.nan_to_num(terms.sum(axis=0, keepdims=True), posinf=0, neginf=0))
    return np.abs(gaps[0]) / attempt.objective_size


def has_limited_controls(model: Model) -> bool:
    is_bounded = any(bound.name in model.controls for bound in model.bounds)
    return is_bounded or bool(model.controls and model.path_inequalities)


class Hamiltonian:
    """H at the POINTS of every element, as it is and under other controls."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt, self._model = attempt, attempt.plan.model
        self._layout = layout = attempt.samples.layout
        self._fractions = fractions_of(attempt.trajectory)
        self._fixed = fixed_nodes(self._model, attempt.trajectory)
        times = attempt.trajectory.times_at(POINTS).ravel()
        self._inputs = path_inputs(self._model, attempt.trajectory, times)
        self._present = self._model.path.values(self._inputs)
        weights = np.vstack([np.ones_like(times), attempt.multipliers.values(times)])
        self._weights = weights[: layout.equations.stop]
        self._rows = slice(layout.functions.start + len(self._model.states), layout.functions.stop)
        self._controls = self._inputs[self._rows]
        self._extents = attempt.extents[len(self._model.states) :]
        self._lower, self._upper = limits(self._model, self._model.controls + self._model.algebraic)
        self._times = times

    def off_bound(self, control: int) -> list[Stretch]:
        """Where a control that is on a simple bound had better leave it."""
        values, lower, upper = self._controls[control], self._lower[control], self._upper[control]
        room = self._extents[control]
        if room < IN_USE * (upper - lower) < np.inf:
            room = upper - lower
        ways = (values - lower < ON_BOUND * room).astype(int) - (upper - values < ON_BOUND * room)
        if not ways.any():
            return []
        whole, slope = (
            self._savings(self._moved(control, share * ways * min(room, upper - lower)))[0] / share
            for share in (1, ON_BOUND)
        )
        # The top of the parabola with that slope. What only a long jump would gain is left out.
        bend = np.maximum(slope - whole, 0)
        best = np.clip(slope / np.maximum(2 * bend, np.finfo(float).tiny), 0, 1)
        return _stretches(np.where(slope > 0, best * (slope - best * bend), slope))

    def _moved(self, control: int, change: Floats) -> Floats:
        controls = self._controls.copy()
        controls[control] += change
        return controls

    def across(
        self, jumps: Flags, lefts: Floats, rights: Floats
    ) -> tuple[list[Stretch], list[Stretch]]:
        """Where the controls from across a jump would do better: held by an inequality, and free.

        `lefts` and `rights` are their values at the ends of each element.
        """
        held: list[Stretch] = []
        free: list[Stretch] = []
        own = self._controls.reshape(len(self._controls), -1, len(POINTS))
        margins = np.minimum(own - self._lower[:, None, None], self._upper[:, None, None] - own)
        extents = self._extents[:, None, None]
        present = self._present[self._layout.inequalities].reshape(-1, *own.shape[1:])
        sides = (jumps[:-1], np.roll(rights, 1, axis=1), 0), (jumps[1:], np.roll(lefts, -1, 1), -1)
        for has_jump, others, end in sides if jumps.any() else ():
            controls = np.where(has_jump[:, None], others[..., None], own)
            savings, opened = self._savings(controls.reshape(len(own), -1))
            moving = np.abs(controls - own) > SMALLEST_JUMP * extents
            on_bound = np.logical_or.reduce((margins < ON_BOUND * extents) & moving)
            is_held = np.logical_or.reduce(
                np.abs(present) < ON_BOUND * opened.reshape(present.shape)
            )
            for each in _stretches(savings):
                if each.end == 1 if end else each.start == 0:
                    if is_held[each.element, end]:
                        held.append(each)
                    elif not on_bound[each.element, end]:
                        free.append(each)
            room = np.roll(margins[..., -1 - end], 1 if end == 0 else -1, axis=1)
            beyond = ((room < ON_BOUND * extents[..., 0]) & moving[..., end]).any(axis=0)
            if (leaves := has_jump & on_bound[:, end] & ~beyond).any():
                # Only where H is linear in the control does its slope say when to leave the bound.
                half = self._savings((controls + own).reshape(len(own), -1) / 2)[0]
                whole, bend = (
                    each.reshape(on_bound.shape) for each in (savings, 2 * half - savings)
                )
                leaves &= np.abs(bend[:, end]) < np.abs(whole[:, end])
                for element in leaves.nonzero()[0].tolist():
                    held += self._overdue(whole[element], element, end)
        return held, free

    def _overdue(self, savings: Floats, element: int, end: int) -> list[Stretch]:
        """The stretch beyond this `end` over which the control should have stayed on its bound.

        It sticks there too where a state meets its own bound. H is continuous at a switch, so
        leaving the bound must cost nothing at that instant; if it does, the switch is too early.
        """
        lengths, fractions = self._attempt.trajectory.lengths, self._fractions
        at_end, inside = savings[end], savings[len(_NEAR) - 1 if end == 0 else -len(_NEAR)]
        neighbour, node = (element - 1, element) if end == 0 else (element + 1, element + 1)
        if (
            not inside < at_end < 0
            or np.abs(self._fixed - fractions[node]).min() < SHORTEST_ELEMENT
        ):
            return []
        reach = _NEAR[-1] * lengths[element] * at_end / (inside - at_end)
        share = min(reach / lengths[neighbour], 0.5)
        start = 1 - share if end == 0 else 0.0
        return [Stretch(neighbour, start, 1.0 if end == 0 else share, -at_end * share / 2)]

    def _savings(self, controls: Floats) -> tuple[Floats, Floats]:
        """How much lower H is under these controls, if they are allowed; and the inequalities."""
        inputs, layout = self._inputs.copy(), self._layout
        inputs[self._rows] = controls
        values = self._model.path.values(inputs)
        savings = (self._weights * (self._present - values)[: layout.equations.stop]).sum(axis=0)
        savings += self._later_savings(controls)
        leeway = SMALLEST_JUMP * self._attempt.plan.scaling.path[layout.inequalities, None]
        allowed = (values[layout.inequalities] > -leeway).all(axis=0) & np.isfinite(savings)
        return np.where(allowed, savings, 0.0), values[layout.inequalities]

    def _later_savings(self, controls: Floats) -> Floats:
        """A delayed control acts on a later time's Hamiltonian too."""
        model, trajectory, layout = self._model, self._attempt.trajectory, self._layout
        savings = np.zeros(len(self._times))
        for row, delay in enumerate(model.delays, layout.delayed.start):
            if delay.function >= len(model.states):
                later = self._times + delay.lag
                inputs = path_inputs(model, trajectory, later)
                present = model.path.values(inputs)
                inputs[row] = controls[delay.function - len(model.states)]
                weights = np.vstack([np.ones_like(later), self._attempt.multipliers.values(later)])
                terms = (weights * (present - model.path.values(inputs)))[: layout.equations.stop]
                savings += np.where(later < trajectory.nodes[-1], terms.sum(axis=0), 0)
        return savings


def _stretches(savings: Floats) -> list[Stretch]:
    by_element, found = savings.reshape(-1, len(POINTS)), []
    changes = np.diff((by_element > 0).astype(int), axis=1, prepend=0, append=0)
    stops = (changes < 0).nonzero()[1].tolist()
    for (element, first), stop in zip(np.argwhere(changes > 0).tolist(), stops, strict=True):
        values = by_element[element]
        start = _zero(values, first, first - 1) if first else 0.0
        end = _zero(values, stop - 1, stop) if stop < len(POINTS) else 1.0
        places = np.concatenate([[start], POINTS[first:stop], [end]])
        area = values[first:stop].dot(places[2:] - places[:-2]) / 2
        found.append(Stretch(element, start, end, float(area)))
    return found


def _zero(values: Floats, inside: int, outside: int) -> float:
    share = values[inside] / (values[inside] - values[outside])
    return float(POINTS[inside] + share * (POINTS[outside] - POINTS[inside]))
