"""A method laid out on a mesh for one model: the unknowns, and the way to and from functions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.elements import Space, continuous_basis
from pbf_core.elements.space import Part
from pbf_core.problem.model import Model
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.clock import Clock
from pbf_core.transcription.scaling import Scaling
from pbf_core.transcription.scheme import Scheme


@dataclass(frozen=True, eq=False)
class Group:
    """Elements that share a model, a scheme and so a pattern of blocks, and are evaluated at once.

    `lengths` are the elements' lengths at the start, and `shares` the same over the horizon's.
    """

    model: Model
    scheme: Scheme
    part: Part
    lengths: Floats
    shares: Floats

    @property
    def elements(self) -> Ints:
        return self.part.elements


class Grid:
    """The space holds the model's functions, then one running sum for each integral.

    Summing an integral node by node keeps the matrices banded; as one row it would fill them.
    `degrees` has one for each element, and the elements of each degree form one of `groups`.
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
        self.fractions = fractions
        self.clock = Clock(model, fractions, parameters)
        self.duration = float(self.clock.lengths.sum())
        self.elements = len(fractions) - 1
        distinct = sorted(set(degrees.tolist()))
        schemes = [scheme_of(degree) for degree in distinct]
        states, functions = len(model.states), len(model.functions)
        self.running_sums = range(functions, functions + len(model.integrands))
        bases = [
            [scheme.state_basis] * states
            + [scheme.control_basis] * (functions - states)
            + [continuous_basis(1)] * len(model.integrands)
            for scheme in schemes
        ]
        self.space = Space(bases, np.searchsorted(distinct, degrees), len(model.parameters))
        self.groups = []
        for scheme, part in zip(schemes, self.space.parts, strict=True):
            lengths = self.clock.lengths[part.elements]
            self.groups.append(Group(model, scheme, part, lengths, lengths / self.duration))
        self.scheme = schemes[-1]  # that of the highest degree
        self.penalised = self.scheme.penalised
        self.degrees = np.array([scheme.state_basis.degree for scheme in schemes])[self.space.kinds]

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
        sizes = np.concatenate([scaling.functions, scaling.integrals])
        for group in self.groups:
            part = group.part
            own = sizes.repeat([basis.size for basis in part.bases])
            typical[part.columns[:, : len(own)]] = own
            np.maximum.at(shares, part.columns.ravel(), group.shares.repeat(part.width))
        typical[self.space.constants] = scaling.parameters
        shares[self.space.constants] = 1
        return typical, shares / typical**2
