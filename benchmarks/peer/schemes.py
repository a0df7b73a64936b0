"""The three collocation schemes on one element, as in Betts (2010), Kelly (2017) and Garg et al.

An element has `nodes` in [0, 1], the last one shared with the next element. Y holds the states at
the nodes and F their rates at the collocation points, one column each. Every scheme is then a set
of linear defects, Y·A − h·F·B = 0.
"""

from dataclasses import dataclass

import casadi as ca
import numpy as np
from numpy.polynomial import Polynomial
from scipy.interpolate import BarycentricInterpolator

from pbf_core.arrays import Floats


@dataclass(frozen=True)
class Scheme:
    """The first `len(weights)` nodes are the collocation points."""

    nodes: Floats
    weights: Floats
    on_states: Floats
    on_rates: Floats

    @property
    def collocates_at_end(self) -> bool:
        return len(self.weights) == len(self.nodes)

    def interpolation(self, s: float) -> tuple[Floats, Floats]:
        """Weights a, b of the state inside an element, y(s) = Y·a + h·F·b."""
        if not self.collocates_at_end:
            return lagrange(self.nodes, s), np.zeros(len(self.weights))
        # The rate is interpolated, and integrated from the left node.
        unit, degree = np.eye(len(self.nodes)), len(self.nodes) - 1
        shapes = (Polynomial.fit(self.nodes, column, degree).convert() for column in unit)
        return unit[0], np.array([shape.integ()(s) for shape in shapes])


def lagrange(nodes: Floats, s: float) -> Floats:
    return np.asarray(BarycentricInterpolator(nodes, np.eye(len(nodes)))(s))


def trapezoidal() -> Scheme:
    """y₁ − y₀ = h/2·(f₀ + f₁)."""
    half = np.array([0.5, 0.5])
    return Scheme(np.array([0.0, 1.0]), half, np.array([[-1.0], [1.0]]), half[:, None])


def hermite_simpson() -> Scheme:
    """Separated form: y½ = (y₀ + y₁)/2 + h/8·(f₀ − f₁) and y₁ − y₀ = h/6·(f₀ + 4f½ + f₁)."""
    simpson = np.array([1, 4, 1]) / 6
    on_states = np.array([[-0.5, 1, -0.5], [-1, 0, 1]]).T
    on_rates = np.array([[1 / 8, 0, -1 / 8], simpson]).T
    return Scheme(np.array([0.0, 0.5, 1.0]), simpson, on_states, on_rates)


def radau(degree: int) -> Scheme:
    """Differential form, Y·D = h·F, at the Radau points that include the left end."""
    points = 1 - np.array(ca.collocation_points(degree, "radau"))[::-1]
    nodes = np.append(points, 1.0)
    derivative = BarycentricInterpolator(nodes, np.eye(degree + 1)).derivative(points).T
    # Exactness for the derivative of every state polynomial fixes the weights.
    ends = np.eye(degree + 1)[-1] - np.eye(degree + 1)[0]
    weights = np.linalg.lstsq(derivative, ends)[0]
    return Scheme(nodes, weights, derivative, np.eye(degree))


def scheme_for(method: str, degree: int) -> Scheme:
    if method == "lgr":
        return radau(degree)
    return {"trapezoidal": trapezoidal, "hermite-simpson": hermite_simpson}[method]()
