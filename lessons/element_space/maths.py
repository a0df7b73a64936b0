"""The finite element space on (0, 1), and a mesh with one node that can be moved onto a jump."""

from dataclasses import dataclass
from math import log

import numpy as np

import pbf_core as pbf
from lessons.common.cases import Case, exact
from pbf_core.arrays import Floats
from pbf_core.elements import Space, continuous_basis, discontinuous_basis
from pbf_core.trajectory import Trajectory

REACH = 0.3  # how far the node may move from the jump
MISSES = (1e-5, 1e-4, 1e-3, 1e-2, 1e-1)
MOVED_NODE = 3


@dataclass(frozen=True)
class ScalarSpace:
    """The solver's space for one function on a uniform mesh."""

    elements: int
    degree: int
    continuous: bool

    @property
    def _space(self) -> Space:
        basis = continuous_basis if self.continuous else discontinuous_basis
        return Space.uniform([basis(self.degree)], self.elements)

    @property
    def size(self) -> int:
        return self._space.size

    def member(self, unknowns: Floats) -> Trajectory:
        """The function, named "f", with these coefficients."""
        nodes = np.linspace(0, 1, self.elements + 1)
        return Trajectory(("f",), nodes, self._space.legendre(unknowns, 1, self.degree + 1), {})

    def basis(self) -> list[Trajectory]:
        """The basis functions, in order of time."""
        return [self.member(row) for row in np.eye(self.size)]

    def random_member(self, seed: int) -> Trajectory:
        return self.member(np.random.default_rng(seed).uniform(-1, 1, self.size))


def jump() -> float:
    """The time at which the regulator's exact control jumps."""
    return exact(pbf.load("singular_regulator")).breaks[0]


def share_of_digits(error: float, least: float) -> float:
    """How many of the digits that the best node gives are right: 0 for an error of 1."""
    return log(error) / log(least)


def moved_node(offset: float, degree: int, continuous: bool = False) -> Case:
    """The regulator on ten elements, with the node nearest to its jump `offset` after the jump."""
    problem = pbf.load("singular_regulator")
    mesh = np.linspace(0, 1, 11)
    mesh[MOVED_NODE] = (jump() + offset) / exact(problem).horizon[1]
    options = {"mesh": tuple(mesh), "degree": degree, "omega": 1e-8, "tau": 1e-10}
    return Case(problem, options | {"continuous_controls": continuous})
