"""Piecewise polynomials of time: what every method returns."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pbf_core.arrays import Floats
from pbf_core.elements.basis import legendre_derivative, legendre_values
from pbf_core.pickling import Restorable
from pbf_core.problem.model import ProblemError


@dataclass(frozen=True, eq=False)
class Trajectory(Restorable):
    """Named functions on a mesh, with the values of the problem's parameters.

    `coefficients` has shape (functions, elements, degree + 1) and refers to the Legendre
    polynomials on each element. At a node a function takes the value from its right, except at the
    final time.
    """

    names: tuple[str, ...]
    nodes: Floats
    coefficients: Floats
    parameters: Mapping[str, float]

    @property
    def degree(self) -> int:
        return int(self.coefficients.shape[2]) - 1

    @property
    def lengths(self) -> Floats:
        return self.nodes[1:] - self.nodes[:-1]

    @property
    def parameter_values(self) -> Floats:
        return np.array(list(self.parameters.values()), dtype=float)

    def evaluate(self, name: str, times: ArrayLike, before: bool = False) -> Floats:
        """One function at the given times, in their shape; if `before`, from the left at a node."""
        return self._at(self.coefficients[self._index(name)], times, before)

    def derivative(self, name: str, times: ArrayLike) -> Floats:
        """One function's derivative at the given times, in their shape."""
        return self._at(self.rate_coefficients()[self._index(name)], times)

    def values(self, times: ArrayLike, before: bool = False) -> Floats:
        """All functions: shape (functions, times)."""
        return self._at(self.coefficients, times, before)

    def rates(self, times: ArrayLike) -> Floats:
        """All derivatives: shape (functions, times)."""
        return self._at(self.rate_coefficients(), times)

    def rate_coefficients(self) -> Floats:
        return self.coefficients @ legendre_derivative(self.degree) / self.lengths[:, None]

    def times_at(self, points: Floats) -> Floats:
        """The times of reference points in [0, 1] on every element: shape (elements, points)."""
        return self.nodes[:-1, None] + self.lengths[:, None] * points

    def sample_times(self, per_element: int = 12) -> Floats:
        """Rising times that meet each node from both sides, so that a plot shows the jumps."""
        times = self.times_at(np.linspace(0, 1, max(per_element, 2)))
        times[:, -1] = self.nodes[1:]
        times[:-1, -1] = np.nextafter(times[:-1, -1], -np.inf)
        return times.ravel()

    def _index(self, name: str) -> int:
        if name not in self.names:
            known = ", ".join(self.names) or "none"
            raise ProblemError(f"{name!r} is not a function of this problem. They are: {known}.")
        return self.names.index(name)

    def _at(self, coefficients: Floats, times: ArrayLike, before: bool = False) -> Floats:
        shaped = np.asarray(times, dtype=float)
        flat = shaped.ravel()
        element = np.searchsorted(self.nodes[1:-1], flat, side="left" if before else "right")
        # Beyond the horizon the end value is held: a polynomial of high degree would explode.
        local = np.clip((flat - self.nodes[element]) / self.lengths[element], 0, 1)
        basis = legendre_values(self.degree, local)
        values = np.einsum("...kn,kn->...k", coefficients[..., element, :], basis)
        return np.asarray(values.reshape(coefficients.shape[:-2] + shaped.shape)[()])[()]
