"""The Penalty-Barrier Finite element method, written to be read.

The problem, in the form of Neuenhofen and Kerrigan, is to find states y and controls z that

    minimise    F = ∫ f(y', y, z, t) dt
    subject to  c(y', y, z, t) = 0  and  z ≥ 0  at all times,  and  b(y(t₁), ..., y(t_M)) = 0.

PBF drops the constraints, and minimises one function over piecewise polynomials:

    Φ = F + r/(2ω) + τΓ,    r = ∫ ‖c‖² dt + ‖b‖²,    Γ = -Σⱼ ∫ log zⱼ dt.

The penalty r draws the curves towards the equations, and the barrier Γ keeps z positive. Other
bounds fit this form too: u ≥ -1 is u = z - 1, and y ≤ 2 is the equation y + z = 2 with a new z.
For example, to move from y = 0 to y = 1 with the least effort:

    >>> move = Problem(
    ...     f=lambda dy, y, z, t: z[0] ** 2,
    ...     c=lambda dy, y, z, t: [dy[0] - z[0]],
    ...     b=lambda start, end: [start[0], end[0] - 1],
    ...     times=[0, 1], states=1, controls=1,
    ... )
    >>> print(f"{solve(move, mesh=[0, 0.5, 1]).F:.4f}")
    1.0000

`pbf_core.solve` minimises the same Φ and shares no code with this file. It adds what larger and
harder problems need: scaling, sparse matrices, primal-dual steps and a mesh that refines itself.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import autograd.numpy as np
from autograd import grad, hessian
from scipy.interpolate import BSpline
from scipy.special import roots_legendre

Array = Any  # A NumPy array, or what autograd puts in its place to follow the arithmetic.


class Problem(NamedTuple):
    """f and c get all times at once: y[0] holds the first state at each time in t."""

    f: Callable[..., Array]
    c: Callable[..., list[Array]]
    b: Callable[..., list[Array]]
    times: Sequence[float]  # t₁, ..., t_M, at which b looks at the states
    states: int
    controls: int


class Solution(NamedTuple):
    y: Callable[[Array], Array]
    z: Callable[[Array], Array]
    F: float
    r: float


def solve(
    problem: Problem, mesh: Sequence[float], p: int = 3, omega: float = 1e-6, tau: float = 1e-6
) -> Solution:
    """Minimises Φ over polynomials of degree p between the rising times of the mesh."""
    f, c, b, times, states, controls = problem

    # The unknowns x are the coefficients of y, which is continuous, and of z, which may jump.
    y_basis, z_basis = basis(mesh, p, continuous=True), basis(mesh, p, continuous=False)
    y_size, z_size = states * len(y_basis.c), controls * len(z_basis.c)

    def y(x: Array, t: Array, derivative: int = 0) -> Array:
        return x[:y_size].reshape(states, len(y_basis.c)) @ y_basis(t, derivative).T

    def z(x: Array, t: Array) -> Array:
        return x[y_size:].reshape(controls, len(z_basis.c)) @ z_basis(t).T

    # An integral becomes a sum over 2p points of each element. With only p points, as in
    # collocation, c could be zero at every one of them and large in between.
    t, dt = quadrature(mesh, 2 * p)

    def F(x: Array) -> Array:
        return np.sum(f(y(x, t, 1), y(x, t), z(x, t), t) * dt)

    def r(x: Array) -> Array:
        along_path = sum(c_i**2 for c_i in c(y(x, t, 1), y(x, t), z(x, t), t))
        at_points = sum(b_i**2 for b_i in b(*y(x, times).T))
        return np.sum(along_path * dt) + at_points

    def Gamma(x: Array) -> Array:
        return -np.sum(np.log(z(x, t)) * dt) if np.all(z(x, t) > 0) else np.inf

    def Phi(x: Array, omega: float, tau: float) -> Array:
        return F(x) + r(x) / (2 * omega) + tau * Gamma(x)

    # Small ω and τ make Φ a narrow valley. So begin with large ones, from y = 0 and z = 1, and
    # let each minimiser be the start for the next.
    x = np.concatenate([np.zeros(y_size), np.ones(z_size)])
    for weight in [*np.logspace(-1, -12, 12), 0]:
        x = newton(partial(Phi, omega=max(omega, weight), tau=max(tau, weight)), x)
        if weight <= min(omega, tau):
            break
    return Solution(partial(y, x), partial(z, x), float(F(x)), float(r(x)))


def newton(Phi: Callable[[Array], Array], x: Array) -> Array:
    """A local minimiser of Φ: step to the bottom of the parabola that fits Φ at x, and repeat."""
    for _ in range(200):
        gradient = grad(Phi)(x)
        # Along a direction in which Φ curves down, the step would climb. So flip that sign.
        curvatures, directions = np.linalg.eigh(hessian(Phi)(x))
        step = -directions @ (directions.T @ gradient / np.maximum(np.abs(curvatures), 1e-12))
        slope = gradient @ step
        if -slope < 1e-13 * (1 + abs(Phi(x))):  # What is left to gain is lost in rounding.
            return x
        # Armijo's rule: halve the step until Φ falls by a tenth of what its slope promises.
        length = 1.0
        while length > 1e-12 and not Phi(x + length * step) <= Phi(x) + 0.1 * length * slope:
            length /= 2
        x = x + length * step
    raise RuntimeError("Newton's method found no minimiser of Φ. Try pbf_core.solve.")


def basis(mesh: Sequence[float], p: int, continuous: bool) -> BSpline:
    """Functions that span the piecewise polynomials of degree p, and that sum to 1.

    They are B-splines. Listing a node p times lets them kink there, and p + 1 times lets them jump.
    """
    knots = np.repeat(mesh, [p + 1, *[p if continuous else p + 1] * (len(mesh) - 2), p + 1])
    return BSpline(knots, np.eye(len(knots) - p - 1), p)


def quadrature(mesh: Sequence[float], count: int) -> tuple[Array, Array]:
    """Gauss-Legendre points t and weights dt, `count` on each element: ∫ g dt ≈ Σ g(t) dt."""
    points, weights = roots_legendre(count)  # on [-1, 1]
    left, h = np.array(mesh)[:-1, None], np.diff(mesh)[:, None]
    return np.ravel(left + h * (points + 1) / 2), np.ravel(h * weights / 2)
