"""Exact solutions with a singular arc."""

from functools import partial
from math import cosh, log, pi, sinh, sqrt

import numpy as np
from scipy.optimize import brentq

from pbf_core.arrays import Floats
from pbf_core.catalog.exact.curve import Exact, integrate_arcs

# The roots of two conditions: the second switch is on the singular surface, and the switching
# function is zero at the first.
VAN_DER_POL_SWITCHES = (1.36674003106, 2.46087438432)


def singular_quadratic(m: int) -> Exact:
    """With u the (m+1)th derivative of y0, stationarity reads 2·y0 = (−1)^(m+1) cos t."""
    sign = (-1) ** (m + 1)
    names = (*(f"y{k}" for k in range(m + 1)), "u")

    def arc(t: Floats) -> list[Floats]:
        return [sign * np.cos(t + k * pi / 2) / 2 for k in range(m + 2)]

    return Exact(-pi / 8, names, (0.0, pi), (arc,))


def regulator(end: float, eta: float) -> Exact | None:
    """u = −1, then the singular u = η·y1 on which y2 reaches zero at the end.

    None where the problem is not convex, or where the singular control would leave its bounds.
    """
    names = ("y1", "y2", "u")
    if eta == -1 and end == pi / 2:
        return Exact(0.0, names, (0.0, end), (lambda t: (np.sin(t), np.cos(t), -np.sin(t)),))
    if not -((pi / 2 / end) ** 2) < eta <= 100:
        return None
    rate = np.sqrt(complex(eta))

    def shape(t: Floats | float) -> tuple[Floats, Floats]:
        return np.cosh(rate * (end - t)).real, -(rate * np.sinh(rate * (end - t))).real

    def braking(t: Floats | float) -> tuple[Floats | float, Floats | float, float]:
        return t - t**2 / 2, 1 - t, -1.0

    def mismatch(t: float) -> float:
        return float(braking(t)[1] * shape(t)[0] - braking(t)[0] * shape(t)[1])

    if not mismatch(0.0) > 0 > mismatch(min(end, 2.0)):
        return None
    switch = float(brentq(mismatch, 0.0, min(end, 2.0), xtol=1e-15))
    position, speed = switch - switch**2 / 2, 1 - switch
    size = position / float(shape(switch)[0])
    if abs(eta) * max(position, size) > 1 + 1e-12:
        return None

    def singular(t: Floats) -> tuple[Floats, Floats, Floats]:
        y1, y2 = shape(t)
        return size * y1, size * y2, eta * size * y1

    first = (1 - speed**3) / 3 + eta * (switch**3 / 3 - switch**4 / 4 + switch**5 / 20)
    # On the singular arc the integrand is (y1·y2)'.
    return Exact(first - position * speed, names, (0.0, switch, end), (braking, singular))


def van_der_pol() -> Exact:
    """u = −1, then +1, then the singular control, under which y1'' = y1."""

    def rates(state: Floats, u: float) -> tuple[float, float, float]:
        y1, y2, _cost = state
        return y2, -y1 + y2 * (1 - y1**2) + u, (y1**2 + y2**2) / 2

    edges = (0.0, *VAN_DER_POL_SWITCHES)
    down, up = integrate_arcs(rates, (0, 1, 0), edges, (-1.0, 1.0))
    position, _, cost = up(np.array(edges[-1]))
    rest = 4 - edges[-1]
    size = position / cosh(rest)

    def singular(t: Floats) -> tuple[Floats, Floats, Floats]:
        y1, y2 = size * np.cosh(4 - t), -size * np.sinh(4 - t)
        return y1, y2, 2 * y1 - y2 * (1 - y1**2)

    arcs = (lambda t: (*down(t)[:2], -1.0), lambda t: (*up(t)[:2], 1.0), singular)
    objective = float(cost + size**2 * sinh(2 * rest) / 4)
    return Exact(objective, ("y1", "y2", "u"), (*edges, 4.0), arcs)


def catalyst_mixing() -> Exact:
    """u = 1, a constant singular mixture, then 0. The dynamics are linear on each arc."""
    root = sqrt(0.1)
    mixture = root * (1 + root) / (0.1 + (1 + root) ** 2)
    edges = (0.0, log((1.1 + root) / root) / 11, 1 - log(1 + root), 1.0)

    def flow(u: float, begin: float, state: Floats, t: Floats) -> tuple[Floats, Floats, float]:
        decay, modes = np.linalg.eig([[-u, 10 * u], [u, -9 * u - 1]])
        x1, x2 = (modes * np.linalg.solve(modes, state)) @ np.exp(np.outer(decay, t - begin))
        return x1, x2, u

    state, arcs = np.array([1.0, 0.0]), []
    for begin, end, u in zip(edges, edges[1:], (1.0, mixture, 0.0), strict=False):
        arcs.append(partial(flow, u, begin, state))
        state = np.ravel(arcs[-1](np.array([end]))[:2])
    return Exact(float(state.sum() - 1), ("x1", "x2", "u"), edges, tuple(arcs))


def fuller() -> Exact:
    """The control flips on the curve x = −γ·v·|v|, and each arc is shorter by the same ratio.

    The arcs after the twentieth last 1e-12 together, and are drawn as rest.
    """
    gamma = sqrt((sqrt(33) - 1) / 24)
    ratio = sqrt((1 - 2 * gamma) / (1 + 2 * gamma))

    def push(begin: float, x: float, v: float, u: float, t: Floats) -> tuple[Floats, Floats, float]:
        return x + v * (t - begin) + u * (t - begin) ** 2 / 2, v + u * (t - begin), u

    edges, arcs, cost = [0.0], [], 0.0
    x, v, u, next_v = 0.0, 1.0, -1.0, -1 / sqrt(1 + 2 * gamma)
    for _ in range(20):
        length = abs(next_v - v)
        arcs.append(partial(push, edges[-1], x, v, u))
        cost += float((np.polynomial.Polynomial([x, v, u / 2]) ** 2).integ()(length))
        edges.append(edges[-1] + length)
        x, v, u, next_v = -gamma * next_v * abs(next_v), next_v, -u, -ratio * next_v
    return Exact(cost, ("x", "v", "u"), (*edges, 3.5), (*arcs, lambda t: (0.0, 0.0, 0.0)))
