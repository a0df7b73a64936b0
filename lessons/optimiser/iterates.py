"""Every iterate of one solve of the Van der Pol problem, and the patterns of its matrices."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import groupby, pairwise

import numpy as np
from scipy import sparse

import pbf_core as pbf
from pbf_core.analysis.structure import Structure, structure
from pbf_core.arrays import Floats
from pbf_core.trajectory import Trajectory

DEGREE, ELEMENTS = 5, 20
MOST_ITERATIONS = 120


@dataclass(frozen=True, eq=False)
class Recording:
    """`iterates` holds the trajectory of each record of the solution's history."""

    solution: pbf.Solution
    iterates: tuple[Trajectory, ...]

    @property
    def raised_at(self) -> int | None:
        """The first iteration whose τ is above the last one's."""
        pairs = pairwise(self.solution.history)
        return next((now.number for last, now in pairs if now.tau > last.tau), None)

    def peak_residuals(self, number: int) -> Floats:
        """On each element, the largest norm of the path equations' residuals."""
        iterate = self.iterates[number]
        times = iterate.sample_times(9).reshape(-1, 9)
        residuals = replace(self.solution, trajectory=iterate).residuals(times)
        return np.asarray(np.linalg.norm(list(residuals.values()), axis=0).max(axis=1))


@cache
def van_der_pol() -> pbf.Problem:
    return pbf.load("van_der_pol")


@lru_cache(maxsize=32)
def record(weight: float, method: str = "pbf") -> Recording:
    """Solve with ω = τ = `weight`."""
    iterates: list[Trajectory] = []
    solution = pbf.solve(
        van_der_pol(),
        method=method,
        degree=DEGREE,
        elements=ELEMENTS,
        omega=weight,
        tau=weight,
        max_iterations=MOST_ITERATIONS,
        callback=lambda iteration: iterates.append(iteration.trajectory()),
    )
    return Recording(solution, tuple(iterates))


@lru_cache(maxsize=128)
def patterns(method: str, degree: int, elements: int) -> Structure:
    return structure(van_der_pol(), method, degree=degree, elements=elements)


def rectangles(pattern: sparse.csr_array) -> Floats:
    """The non-zeros as few rectangles: rows left, right, top and bottom, one column for each."""
    found: list[tuple[int, int, int, int]] = []
    top = 0
    for row, equal in groupby(pattern.toarray().astype(int).tolist()):
        bottom = top + len(list(equal))
        edges = np.flatnonzero(np.diff([0, *row, 0])).reshape(-1, 2)
        found += [(left, right, top, bottom) for left, right in edges]
        top = bottom
    return np.array(found, float).reshape(-1, 4).T
