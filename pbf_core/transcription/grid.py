"""A scheme laid out on a mesh for one model: the unknowns, and the way to and from functions."""

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.elements import Space, continuous_basis
from pbf_core.problem.model import Model
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.clock import Clock
from pbf_core.transcription.scaling import Scaling
from pbf_core.transcription.scheme import Scheme


class Grid:
    """The space holds the model's functions, then one running sum for each integral.

    Summing an integral node by node keeps the matrices banded; as one row it would fill them.
    """

    def __init__(self, model: Model, scheme: Scheme, fractions: Floats, parameters: Floats) -> None:
        self.model = model
        self.scheme = scheme
        self.fractions = fractions
        self.clock = Clock(model, fractions, parameters)
        self.duration = float(self.clock.lengths.sum())
        self.elements = len(fractions) - 1
        bases = [scheme.state_basis] * len(model.states)
        bases += [scheme.control_basis] * (len(model.controls) + len(model.algebraic))
        self.running_sums = range(len(bases), len(bases) + len(model.integrands))
        bases += [continuous_basis(1)] * len(model.integrands)
        self.space = Space(bases, self.elements, len(model.parameters))

    def trajectory(self, x: Floats) -> Trajectory:
        names, parameters = self.model.functions, x[self.space.constants]
        coefficients = np.zeros((len(names), self.elements, self.scheme.state_basis.size))
        for index in range(len(names)):
            coefficients[index, :, : self.space.bases[index].size] = self.space.legendre(x, index)
        named = dict(zip(self.model.parameters, parameters.tolist(), strict=True))
        return Trajectory(names, self.clock.nodes(parameters), coefficients, named)

    def sizes(self, scaling: Scaling) -> tuple[Floats, Floats]:
        """Each unknown's typical size, and a diagonal stand-in for the mean square over time.

        All modes of an element weigh alike, far more than the high ones do in L², so that a
        Hessian shift in this norm damps roughness first.
        """
        typical, shares = np.ones(self.space.size), np.zeros(self.space.size)
        for index, size in enumerate(np.concatenate([scaling.functions, scaling.integrals])):
            typical[self.space.columns_of(index)] = size
        typical[self.space.constants] = scaling.parameters
        np.maximum.at(shares, self.space.columns, self.clock.lengths[:, None] / self.duration)
        shares[self.space.constants] = 1
        return typical, shares / typical**2
