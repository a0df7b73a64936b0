"""The parking cart's costates under three costs: from the textbook, and from nudging the state."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import pbf_core as pbf
from lessons.common import parking
from lessons.common.cases import Case
from lessons.common.parking import DURATION, FLAG, LIMIT, Motion
from pbf_core.analysis.costates import costates
from pbf_core.arrays import Floats

WEAKEST = 4 * FLAG / DURATION**2  # the least push that parks the cart in time
LIMITS = (1.2, 1.4, 1.5, 1.75, 2.0, 2.5, 3.0, 4.0, 5.0)
_CUBICS = {"degree": 3, "elements": 4, "omega": 1e-10}


class Textbook(NamedTuple):
    """The best motion under one cost, and the prices of position and speed along it."""

    cost: str
    motion: Motion
    prices: dict[str, Floats]

    def hamiltonian(self, time: float, push: ArrayLike) -> Floats:
        rows = (self.motion.v, self.prices["x"], self.prices["v"])
        v, of_x, of_v = (np.interp(time, self.motion.t, row) for row in rows)
        u = np.asarray(push, float)
        running = {"effort": u**2, "time": 1.0, "drag": v**2}[self.cost]
        return np.asarray(running + of_x * v + of_v * u)

    def push(self, time: float) -> float:
        return float(np.interp(time, self.motion.t, self.motion.u))

    def price(self, state: str, time: float) -> float:
        return float(np.interp(time, self.motion.t, self.prices[state]))


def effort() -> Textbook:
    motion = parking.gentlest()
    of_x = np.full_like(motion.t, -24 * FLAG / DURATION**3)
    return Textbook("effort", motion, {"x": of_x, "v": -2 * motion.u})


def time(limit: float = LIMIT) -> Textbook:
    motion, half = parking.fastest(limit), parking.least_possible_time(limit) / 2
    of_x = np.full_like(motion.t, -1 / (limit * half))
    return Textbook("time", motion, {"x": of_x, "v": of_x * (half - motion.t)})


def cruising_speed(limit: float = LIMIT) -> float:
    """Speeding up to v, cruising and braking covers v (T − v/limit), which must be the distance."""
    return float(limit * DURATION / 2 * (1 - np.sqrt(1 - WEAKEST / limit)))


def cruise(limit: float = LIMIT) -> tuple[float, float]:
    """When the singular arc starts and ends."""
    start = cruising_speed(limit) / limit
    return start, DURATION - start


def drag(limit: float = LIMIT) -> Textbook:
    start, end = cruise(limit)
    pushes = [limit, 0, -limit]
    motion = parking.drive([0, start, end, DURATION], pushes, pushes, 25)
    early, late = np.maximum(start - motion.t, 0), np.maximum(motion.t - end, 0)
    of_x = np.full_like(motion.t, -2 * cruising_speed(limit))
    return Textbook("drag", motion, {"x": of_x, "v": limit * (late**2 - early**2)})


def whole_trip() -> Case:
    return Case(parking.least_effort(), _CUBICS)


def rest_of_trip(when: float, state: str, nudge: float) -> Case:
    """The least effort from a nudged point of the best motion."""
    share = when / DURATION
    start = {"x": FLAG * share**2 * (3 - 2 * share), "v": 6 * FLAG * share * (1 - share) / DURATION}
    start[state] += nudge
    problem = parking.least_effort().with_constants(t0=when, x0=start["x"], v0=start["v"])
    return Case(problem, _CUBICS)


def quickest(limit: float = LIMIT) -> Case:
    return Case(parking.least_time().with_constants(limit=limit), {"degree": 3, "elements": 8})


def smoothest(limit: float = LIMIT, on_jumps: bool = True) -> Case:
    """`on_jumps` puts nodes where the textbook's push jumps, if the cart can park at all."""
    problem = parking.least_drag().with_constants(limit=limit)
    corners = [0, *cruise(limit), DURATION] if on_jumps and limit > WEAKEST else [0, 1, 2, DURATION]
    mesh = np.interp(np.linspace(0, 3, 13), range(4), corners)
    return Case(problem, {"degree": 3, "mesh": tuple(mesh), "omega": 1e-10})


def multipliers(solution: pbf.Solution, state: str) -> tuple[Floats, Floats]:
    """The solver's price of a state at two times in each element. A failed solve has none."""
    times = solution.trajectory.times_at(np.array([0.25, 0.75])).ravel()
    found = costates(solution, times)
    return times, found.costates[state] if found else np.full_like(times, np.nan)


def switch(solution: pbf.Solution) -> float:
    """When the solver's price of speed, which rises, passes zero."""
    times, prices = multipliers(solution, "v")
    return float(np.interp(0, prices, times))


def joined(whole: pbf.Solution, rest: pbf.Solution) -> Motion:
    """The first trip until the second takes over."""
    before = np.linspace(0, rest.horizon[0], 30)
    first = (before, *(whole.evaluate(name, before) for name in "xvu"))
    return Motion(*map(np.concatenate, zip(first, parking.motion_of(rest), strict=True)))


def measured_price(when: float, state: str, nudge: float) -> float:
    plain, nudged = (rest_of_trip(when, state, size).solve().objective for size in (0, nudge))
    return (nudged - plain) / nudge
