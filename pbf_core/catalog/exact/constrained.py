"""Exact solutions that run along a state constraint."""

from cmath import phase, polar
from math import asin, cos, log, sin, sinh, sqrt

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.catalog.exact.curve import Arc, Exact

_START = -10 + 10j  # of the routes round the obstacle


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


def obstacle(
    R: float, xc: float = 0, yc: float = 8, xf: float = 10, yf: float = 10
) -> tuple[Exact, ...]:
    """The routes above and below the disc: two tangents and an arc, or the straight line."""
    radius, centre, goal = abs(R), complex(xc, yc), complex(xf, yf)
    before, after = centre - _START, goal - centre
    if not 0 < radius < min(abs(before), abs(after)) or min(before.real, after.real) <= 0:
        return ()
    routes = []
    for side in (radius, -radius):
        first = phase(before) + asin(side / abs(before))
        last = phase(after) - asin(side / abs(after))
        is_in_the_way = side * (first - last) > 1e-12
        routes.append(
            _round_the_disc(centre, goal, side, first, last) if is_in_the_way else _straight(goal)
        )
    return tuple(sorted(routes, key=lambda route: route.objective))


def _straight(goal: complex) -> Exact:
    total, heading = polar(goal - _START)
    arcs = (_leg(_START, 0.0, heading),)
    return Exact(total, ("x", "y", "u"), (0.0, total), arcs, {"tf": total})


def _leg(place: complex, time: float, heading: float) -> Arc:
    """The straight line that passes a place at a time."""
    return lambda t: (
        place.real + (t - time) * cos(heading),
        place.imag + (t - time) * sin(heading),
        heading,
    )


def _round_the_disc(
    centre: complex, goal: complex, side: float, first: float, last: float
) -> Exact:
    """`side` is the radius, negative for the route below. `first` and `last` are headings."""
    arrival = sqrt(abs(centre - _START) ** 2 - side**2)
    departure = arrival + side * (first - last)
    total = departure + sqrt(abs(goal - centre) ** 2 - side**2)

    def rim(t: Floats) -> tuple[Floats, Floats, Floats]:
        u = first - (t - arrival) / side
        return centre.real - side * np.sin(u), centre.imag + side * np.cos(u), u

    approach, depart = _leg(_START, 0.0, first), _leg(goal, total, last)
    edges = (0.0, arrival, departure, total)
    return Exact(total, ("x", "y", "u"), edges, (approach, rim, depart), {"tf": total})
