"""Exact solutions that are smooth throughout."""

from math import asinh, atanh, cos, pi, sin, sinh, sqrt

import numpy as np
from scipy.optimize import brentq

from pbf_core.arrays import Floats
from pbf_core.catalog.exact.curve import Exact, integrate_arcs

# u(0) and u'(0) for g = 9.81: the roots of the two end conditions.
PENDULUM_START = (-0.1384979438272, 6.5531501998309)


def brachistochrone(g: float, xf: float = 10, yf: float = 5) -> Exact | None:
    """The cycloid from (0, 10). None where its time breaks the bounds on tf."""
    drop = 10 - yf
    if not (g > 0 and drop > 0 and 0.01 < xf / drop < 100):
        return None
    turn = brentq(lambda a: a - sin(a) - xf / drop * (1 - cos(a)), 0.01, 6.2, xtol=1e-15)
    radius = drop / (1 - cos(turn))
    rate = sqrt(g / radius)
    end = turn / rate
    if not 0.5 <= end <= 10:
        return None

    def arc(t: Floats) -> tuple[Floats, ...]:
        angle = rate * t
        x, y = radius * (angle - np.sin(angle)), 10 - radius * (1 - np.cos(angle))
        return x, y, 2 * radius * rate * np.sin(angle / 2), angle / 2

    return Exact(end, ("x", "y", "v", "theta"), (0.0, end), (arc,), {"tf": end})


def hanging_chain(L: float = 4, yf: float = 3) -> Exact | None:
    """The catenary of length L from (0, 1) to (1, yf). None where it would touch a bound."""
    rise = yf - 1
    if not (0 < L < 10 and L**2 - rise**2 > 1.001):
        return None
    span = sqrt(L**2 - rise**2)
    width = brentq(lambda a: 2 * a * sinh(0.5 / a) - span, 0.05, 100, xtol=1e-16)
    lowest = 0.5 - width * atanh(rise / L)
    if sinh(max(lowest, 1 - lowest) / width) > 20 or yf > 10 or yf < -10:
        return None
    level = 1 - width * float(np.cosh(lowest / width))

    def arc(t: Floats) -> tuple[Floats, Floats]:
        return level + width * np.cosh((t - lowest) / width), np.sinh((t - lowest) / width)

    doubled = sinh(2 * (1 - lowest) / width) + sinh(2 * lowest / width)
    return Exact(L * level + width / 2 + width**2 * doubled / 4, ("y", "u"), (0.0, 1.0), (arc,))


def hypersensitive() -> Exact:
    """The Hamiltonian is zero to rounding, so y' = ∓y·√(1 + y⁴) and y² = 1/sinh in both layers."""
    end = 10_000.0

    def layer(distance: Floats, height: float) -> Floats:
        phase = 2 * distance + asinh(height**-2)
        return np.sqrt(-2 * np.exp(-phase) / np.expm1(-2 * phase))

    def arc(t: Floats) -> tuple[Floats, Floats]:
        early, late = layer(t, 1.0), layer(end - t, 1.5)
        y = early + late
        return y, y**3 + (late - early) * np.sqrt(1 + y**4)

    def action(y: float) -> float:
        return (y**2 * sqrt(1 + y**4) + asinh(y**2)) / 4

    objective = action(1.0) - 1 / 4 + action(1.5) + 1.5**4 / 4
    depths = np.geomspace(0.02, 50, 40)
    layers = (*depths.tolist(), *(end - depths[::-1]).tolist())
    return Exact(objective, ("y", "u"), (0.0, end), (arc,), layers=layers)


def pendulum(g: float) -> Exact | None:
    """In the angle θ from the bottom, optimality reads θ'' = u − g·sin θ and u'' = −g·u·cos θ."""
    if g != 9.81:
        return None

    def rates(state: Floats, _: None) -> tuple[float, ...]:
        angle, spin, u, slope, _cost = state
        return spin, u - g * sin(angle), slope, -g * u * cos(angle), u**2

    (motion,) = integrate_arcs(rates, (pi / 2, 0, *PENDULUM_START, 0), (0.0, 3.0), (None,))

    def arc(t: Floats) -> tuple[Floats, ...]:
        angle, spin, u, _, _ = motion(t)
        x, y = np.sin(angle), -np.cos(angle)
        return x, y, -y * spin, x * spin, u, (spin**2 - g * y) / 2

    objective = float(motion(np.array(3.0))[-1])
    return Exact(objective, ("x", "y", "vx", "vy", "u", "xi"), (0.0, 3.0), (arc,))
