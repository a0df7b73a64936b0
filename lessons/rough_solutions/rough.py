"""Best piecewise-polynomial approximation, in L² on (−1, 1), of two very rough functions.

No quadrature rule resolves either function, so their moments are taken in closed form.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.special import spherical_jn

from pbf_core.arrays import Floats
from pbf_core.paper.slopes import fit_slope

ELEMENT_COUNTS = tuple(2**power for power in range(2, 11))


class NestedStep:
    """Starts at −1 and changes sign each time that t halves its distance to 1."""

    jumps = 1 - 0.5 ** np.arange(50)
    squared_norm = 2.0

    def __call__(self, times: Floats) -> Floats:
        return np.where(np.searchsorted(self.jumps, times) % 2, 1.0, -1.0)

    def outline(self) -> tuple[Floats, Floats]:
        """Corners of the graph, as far as a screen can show them."""
        edges = np.concatenate([[-1], self.jumps[:14]])
        return np.repeat(edges, 2)[1:-1], np.repeat(self(edges[1:]), 2)

    def moments(self, nodes: Floats, degree: int) -> Floats:
        """Means of g·P_j over each element, shape (elements, degree+1)."""
        cuts = np.union1d(nodes, self.jumps)
        owner = np.searchsorted(nodes, cuts[:-1], side="right") - 1
        left, length = nodes[owner], np.diff(nodes)[owner]
        primitives = legendre.legint(np.eye(degree + 1))
        lower, upper = (
            legendre.legval(2 * (ends - left) / length - 1, primitives)
            for ends in (cuts[:-1], cuts[1:])
        )
        moments = np.zeros((nodes.size - 1, degree + 1))
        np.add.at(moments, owner, (self(cuts[1:]) * (upper - lower) / 2).T)
        return moments


@dataclass(frozen=True)
class Weierstrass:
    """½ Σ aᵏ cos(7ᵏπt): continuous, and for a ≥ 1/7 nowhere differentiable."""

    a: float

    @property
    def holder_exponent(self) -> float:
        return -math.log(self.a) / math.log(7)

    @property
    def squared_norm(self) -> float:
        return 0.25 / (1 - self.a**2)

    def _waves(self) -> tuple[Floats, Floats]:
        # Later terms average to nothing on any mesh here; `squared_norm` still counts them.
        terms = np.arange(10)
        return 0.5 * self.a**terms, np.pi * 7.0**terms

    def __call__(self, times: Floats) -> Floats:
        amplitudes, frequencies = self._waves()
        return np.cos(np.multiply.outer(times, frequencies)) @ amplitudes

    def outline(self) -> tuple[Floats, Floats]:
        """The graph at the crests and troughs of its first four terms."""
        times = np.linspace(-1, 1, 2 * 7**3 + 1)
        return times, self(times)

    def moments(self, nodes: Floats, degree: int) -> Floats:
        """Means of g·P_j over each element, by ½∫P_j(ξ)exp(iκξ)dξ = iʲ j_j(κ)."""
        amplitudes, frequencies = self._waves()
        orders = np.arange(degree + 1)[:, None]
        phases = (nodes[:-1] + nodes[1:])[:, None, None] / 2 * frequencies + orders * np.pi / 2
        half_lengths, which = np.unique(np.diff(nodes) / 2, return_inverse=True)
        bessel = spherical_jn(orders, half_lengths[:, None, None] * frequencies)
        return (np.cos(phases) * bessel[which]) @ amplitudes


RoughFunction = NestedStep | Weierstrass


def mesh(elements: int, graded: bool = False) -> Floats:
    """Uniform nodes on (−1, 1). Grading halves the last element until it is no longer than h²."""
    nodes = np.linspace(-1, 1, elements + 1)
    if not graded:
        return nodes
    h = 2 / elements
    halvings = np.arange(1, math.ceil(-math.log2(h)) + 1)
    return np.union1d(nodes, 1 - h * 0.5**halvings)


@dataclass(frozen=True)
class Approximation:
    nodes: Floats
    coefficients: Floats  # Legendre, shape (elements, degree+1)
    error: float

    def outline(self, per_element: int) -> tuple[Floats, Floats]:
        """Times and values that include both sides of every node."""
        positions = np.linspace(0, 1, per_element)
        times = self.nodes[:-1, None] + np.diff(self.nodes)[:, None] * positions
        values = legendre.legval(2 * positions - 1, self.coefficients.T)
        return times.ravel(), np.asarray(values, dtype=float).ravel()


def best_approximation(function: RoughFunction, nodes: Floats, degree: int) -> Approximation:
    """The orthogonal projection; its error follows from Pythagoras."""
    moments = function.moments(nodes, degree)
    coefficients = moments * (2 * np.arange(degree + 1) + 1)
    captured = np.diff(nodes) @ np.sum(coefficients * moments, axis=1)
    return Approximation(nodes, coefficients, math.sqrt(max(function.squared_norm - captured, 0)))


def convergence(function: RoughFunction, degree: int, graded: bool) -> tuple[Floats, Floats, float]:
    """Largest element lengths h, the L² errors on those meshes, and the fitted order."""
    sizes = 2 / np.array(ELEMENT_COUNTS)
    errors = np.array(
        [best_approximation(function, mesh(n, graded), degree).error for n in ELEMENT_COUNTS]
    )
    return sizes, errors, fit_slope(sizes, errors)
