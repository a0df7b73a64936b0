"""A push drawn by hand and its score, and the solves that find the best push."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import pbf_core as pbf
from lessons.common import parking
from lessons.common.cases import Case
from lessons.common.parking import DURATION, FLAG, LIMIT, Motion

KNOTS = np.linspace(0, DURATION, 13)
FIRST_TRY = (2, 2, 2, 2, 0, 0, 0, 0, 0, -1.5, -1.5, -1.5, -1.5)
# A metre short saves at most 8/3 of effort, and a unit of speed at most 4. So no miss pays.
FINE = 5
DURATIONS = (1.8, 2.05, 2.1, 2.2, 2.3, 2.4, 2.5, 2.6, 2.8, 3.0, 3.25, 3.5, 4.0, 4.5, 5.0, 6.0)
NO_SPEED_LIMIT = 3.5  # more than the cart can reach and still stop at the flag


class Attempt(NamedTuple):
    motion: Motion
    effort: float
    miss: float
    speed: float

    @property
    def score(self) -> float:
        return self.effort + FINE * (abs(self.miss) + abs(self.speed))


def attempt(pushes: ArrayLike) -> Attempt:
    """What comes of a push that joins these values at the knots by straight lines."""
    values = np.asarray(pushes, float)
    first, last = values[:-1], values[1:]
    motion = parking.drive(KNOTS, first, last)
    effort = np.diff(KNOTS) @ (first**2 + first * last + last**2) / 3
    return Attempt(motion, float(effort), float(motion.x[-1] - FLAG), float(motion.v[-1]))


def gentle(duration: float = DURATION, top: float = NO_SPEED_LIMIT) -> Case:
    problem = parking.least_effort_within_limits().with_constants(T=duration, top=top)
    return Case(problem, {"degree": 3, "elements": 24})


def quick(limit: float = LIMIT) -> Case:
    return Case(parking.least_time().with_constants(limit=limit), {"degree": 3, "elements": 8})


def can_park(duration: float, top: float) -> bool:
    """Whether full push, a cruise at the highest allowed speed, and full brake get far enough."""
    peak = min(top, LIMIT * duration / 2)
    return peak * (duration - peak / LIMIT) >= FLAG


def effort(solution: pbf.Solution) -> float:
    motion = parking.motion_of(solution)
    return float(np.trapezoid(motion.u**2, motion.t))
