"""Fuller's problem, whose control switches infinitely often, on uniform and graded meshes."""

import numpy as np

import pbf_core as pbf
from lessons.common.cases import Case, exact
from pbf_core.arrays import Floats

MOST_FITTED = 6


def switches() -> Floats:
    """The exact switching times, as far as they can be told apart. The last is their limit."""
    return np.array(exact(pbf.load("fuller")).breaks)


def case(elements: int, fitted: int) -> Case:
    """A uniform mesh, with further nodes on the first `fitted` switches."""
    problem = pbf.load("fuller")
    extra = switches()[:fitted] / exact(problem).horizon[1]
    mesh = np.union1d(np.linspace(0, 1, elements + 1), extra)
    # Degree 2 is exact on each arc, and the late arcs cost so little that ω and τ must be tiny.
    return Case(problem, {"mesh": tuple(mesh), "degree": 2, "omega": 1e-10, "tau": 1e-12})
