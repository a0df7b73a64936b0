"""Exact solutions that run along a state constraint."""

from math import asin, atan2, copysign, cos, hypot, log, sin, sinh, sqrt

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.catalog.exact.curve import Arc, Exact


def state_constrained() -> Exact:
    """In x = y1² the problem is linear-quadratic: x' = u, with the cost 4x² + u²."""
    leave = 1 - sqrt(41) / 10
    land = leave + log(2) - log(sqrt(41) - 5) / 2

    def braking(t: Floats) -> tuple[Floats, Floats, float]:
        return np.sqrt(1 - t), 4 * (1 - (1 - t) ** 3) / 3 + t, -1.0

    cost_at_landing = float(braking(np.array(leave))[1]) + 0.16 * sinh(4 * (land - leave))

    def free(t: Floats) -> tuple[Floats, Floats, Floats]:
        phase = 2 * (t - land)
        cost = cost_at_landing + 0.16 * np.sinh(2 * phase)
        return np.sqrt(0.4 * np.cosh(phase)), cost, 0.8 * np.sinh(phase)

    def on_bound(t: Floats) -> tuple[float, Floats, float]:
        return sqrt(0.4), cost_at_landing + 0.64 * (t - land), 0.0

    objective = cost_at_landing + 0.64 * (1 - land)
    return Exact(objective, ("y1", "y2", "u"), (0.0, leave, land, 1.0), (braking, free, on_bound))


def bryson_denham(l: float) -> Exact | None:  # noqa: E741  (the constant's name in the file)
    """A cubic up to the bound and its mirror image.

    Between them x rests on the bound if l < 1/6. It only touches it up to 1/4, and is free beyond.
    """
    if not l > 1e-9:
        return None
    arrival, height = min(3 * l, 0.5), min(l, 0.25)
    # From x = 0 at unit speed to rest at this height.
    square, cube = (3 * height - 2 * arrival) / arrival**2, (arrival - 2 * height) / arrival**3
    x = np.polynomial.Polynomial([0, 1, square, cube])
    v, u = x.deriv(), x.deriv(2)
    objective = float((u**2).integ()(arrival))
    arcs: list[Arc] = [lambda t: (x(t), v(t), u(t)), lambda t: (x(1 - t), -v(1 - t), u(1 - t))]
    if arrival < 0.5:
        arcs.insert(1, lambda t: (height, 0.0, 0.0))
    edges = tuple(sorted({0.0, arrival, 1 - arrival, 1.0}))
    return Exact(objective, ("x", "v", "u"), edges, tuple(arcs))


def obstacle(R: float) -> tuple[Exact, ...]:
    """The routes above and below the disc: two tangents and an arc, or the straight line."""
    radius, distance = abs(R), hypot(10, 2)
    if not 0 < radius < distance:
        return ()
    to_centre, to_rim = atan2(-2, 10), asin(radius / distance)
    above = _round_the_disc(radius, to_centre + to_rim) if radius > 2 else _straight_line()
    return above, _round_the_disc(radius, to_centre - to_rim)


def _straight_line() -> Exact:
    return Exact(20.0, ("x", "y", "u"), (0.0, 20.0), (lambda t: (t - 10, 10.0, 0.0),), {"tf": 20.0})


def _round_the_disc(radius: float, heading: float) -> Exact:
    tangent = sqrt(104 - radius**2)
    total = 2 * tangent + 2 * radius * abs(heading)
    side = copysign(radius, heading)

    def approach(t: Floats) -> tuple[Floats, Floats, float]:
        return -10 + t * cos(heading), 10 + t * sin(heading), heading

    def rim(t: Floats) -> tuple[Floats, Floats, Floats]:
        u = (total / 2 - t) / side
        return -side * np.sin(u), 8 + side * np.cos(u), u

    def depart(t: Floats) -> tuple[Floats, Floats, float]:
        x, y, u = approach(total - t)
        return -x, y, -u

    edges = (0.0, tangent, total - tangent, total)
    return Exact(total, ("x", "y", "u"), edges, (approach, rim, depart), {"tf": total})
