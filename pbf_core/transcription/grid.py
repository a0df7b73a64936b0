"""A method laid out on a mesh for one model: the unknowns, and the way to and from functions."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.elements import Basis, Space, continuous_basis, discontinuous_basis
from pbf_core.elements.space import Part
from pbf_core.problem.model import Model
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.clock import Clock
from pbf_core.transcription.required import SAME, break_fractions, nearest
from pbf_core.transcription.sampling import Layout, limits
from pbf_core.transcription.scaling import Scaling
from pbf_core.transcription.scheme import Scheme


@dataclass(frozen=True, eq=False)
class Group:
    """Elements that share a model, a scheme and so a pattern of blocks, and are evaluated at once.

    `lengths` are the elements' lengths at the start, and `shares` the same over the horizon's.
    `model` is that of their phase, and `outputs` places its path outputs among the whole model's.
    """

    model: Model
    scheme: Scheme
    part: Part
    lengths: Floats
    shares: Floats
    outputs: Ints

    @property
    def elements(self) -> Ints:
        return self.part.elements


class Grid:
    """The space holds the model's functions, a running sum for each integral, and delayed values.

    Summing an integral node by node keeps the matrices banded; as one row it would fill them.
    `degrees` has one for each element, and those of one degree in one phase form one of `groups`.

    `cuts` are the nodes and functions at which the space allows a jump. `seams` are those cuts
    at which the bounds of two phases leave a state one value, which both sides are tied to.
    """

    def __init__(
        self,
        model: Model,
        scheme_of: Callable[[int], Scheme],
        fractions: Floats,
        degrees: Ints,
        parameters: Floats,
    ) -> None:
        self.model = model
        self.fractions, self.parameters = fractions, parameters
        self.clock = Clock(model, fractions, parameters)
        self.duration, self.nodes = self.clock.duration, self.clock.nodes(parameters)
        self.elements = len(fractions) - 1
        self.phases = self.clock.join_nodes.searchsorted(np.arange(self.elements), side="right")
        keys = degrees * (len(model.phases) + 1) + self.phases
        distinct = sorted(set(keys.tolist()))
        kinds = [divmod(key, len(model.phases) + 1) for key in distinct]
        schemes = [scheme_of(degree) for degree, _ in kinds]
        self.scheme = schemes[-1]  # that of the highest degree
        self.penalised = self.scheme.penalised
        states, functions = len(model.states), len(model.functions)
        self.running_sums = range(functions, functions + len(model.integrands))
        self.delayed = range(self.running_sums.stop, self.running_sums.stop + len(model.delays))
        bases = [
            [scheme.state_basis] * states
            + [scheme.control_basis] * (functions - states)
            + [continuous_basis(1)] * len(model.integrands)
            + [_delayed_basis(scheme, delay.function < states) for delay in model.delays]
            for scheme in schemes
        ]
        self.seams: list[tuple[int, int]] = []
        self.cuts: set[tuple[int, int]] = set()
        self._cut_states()
        if self.scheme.control_basis.continuous:
            self._cut_controls(parameters)
        self.space = Space(bases, np.searchsorted(distinct, keys), len(model.parameters), self.cuts)
        models = model.phase_models or (model,)
        outputs = model.phase_outputs or (np.arange(Layout(model).outputs),)
        self.groups = []
        for (_, phase), scheme, part in zip(kinds, schemes, self.space.parts, strict=True):
            lengths = self.clock.lengths[part.elements]
            shares = lengths / self.duration
            self.groups.append(Group(models[phase], scheme, part, lengths, shares, outputs[phase]))
        self.degrees = np.array([scheme.state_basis.degree for scheme in schemes])[self.space.kinds]

    def with_model(self, model: Model) -> "Grid":
        """For a model without phases whose constants differ, but not its instants."""
        grid = copy(self)
        grid.model, grid.groups = model, [replace(group, model=model) for group in self.groups]
        return grid

    @property
    def inner_joins(self) -> list[int]:
        """The nodes at which one phase's elements end and another's begin."""
        return sorted(set(self.clock.join_nodes.tolist()) - {0, self.elements})

    def limits_at(self, node: int) -> tuple[Floats, Floats]:
        """The bounds on the states that hold on both sides of a join."""
        sides = (self.model.phase_models[phase] for phase in self.phases[node - 1 : node + 1])
        lower, upper = zip(*(limits(side, side.states) for side in sides), strict=True)
        return np.maximum(*lower), np.minimum(*upper)

    def _cut_states(self) -> None:
        model = self.model
        for node, phase in zip(self.clock.join_nodes.tolist(), model.phases[1:], strict=True):
            self.cuts.update((node, model.states.index(name)) for name in phase.jumps)
        for node in self.inner_joins:
            lower, upper = self.limits_at(node)
            closed = np.flatnonzero((lower >= upper) | np.isclose(lower, upper, 1e-12, 0)).tolist()
            self.seams += [(node, state) for state in closed if (node, state) not in self.cuts]
        self.cuts.update(self.seams)

    def _cut_controls(self, parameters: Floats) -> None:
        times = self.nodes[0] + self.duration * break_fractions(self.model, parameters)
        closest = nearest(self.nodes, times)
        closest = closest[np.abs(self.nodes[closest] - times) <= 10 * SAME * self.duration]
        nodes = {*closest.tolist(), *self.inner_joins} - {0, self.elements}
        self.cuts.update(product(nodes, range(len(self.model.states), len(self.model.functions))))

    def trajectory(self, x: Floats) -> Trajectory:
        names, parameters = self.model.functions, x[self.space.constants]
        coefficients = self.space.legendre(x, len(names), self.scheme.state_basis.size)
        named = dict(zip(self.model.parameters, parameters.tolist(), strict=True))
        return Trajectory(names, self.clock.nodes(parameters), coefficients, named)

    def sizes(self, scaling: Scaling) -> tuple[Floats, Floats]:
        """Each unknown's typical size, and a diagonal stand-in for the mean square over time.

        All modes of an element weigh alike, far more than the high ones do in L², so that a
        Hessian shift in this norm damps roughness first.
        """
        typical, shares = np.ones(self.space.size), np.zeros(self.space.size)
        delayed = scaling.functions[[delay.function for delay in self.model.delays]]
        sizes = np.concatenate([scaling.functions, scaling.integrals, delayed])
        for group in self.groups:
            part = group.part
            own = sizes.repeat([basis.size for basis in part.bases])
            typical[part.columns[:, : len(own)]] = own
            np.maximum.at(shares, part.columns.ravel(), group.shares.repeat(part.width))
        typical[self.space.constants] = scaling.parameters
        shares[self.space.constants] = 1
        return typical, shares / typical**2


def _delayed_basis(scheme: Scheme, is_state: bool) -> Basis:
    return discontinuous_basis((scheme.state_basis if is_state else scheme.control_basis).degree)
