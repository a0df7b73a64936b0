"""The cart that the opening lessons park: x'' = u, from rest at 0 to rest at the flag."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly

import pbf_core as pbf
from pbf_core.arrays import Floats

FLAG, DURATION, LIMIT = 3.0, 3.0, 3.0  # metres, seconds, and the strongest push

SCENE = """
view = { x = [-0.7, 5.2], y = [-0.12, 0.78] }
ground = { at = 0 }
flag = { at = [3, 0], size = 0.62 }
cart = { at = ["x", 0], size = 0.6 }
push = { shape = "arrow", at = "cart", vector = ["u", 0], scale = 0.3 }
"""

_PROBLEM = """
title = "Park a cart"
states = ["x", "v"]
controls = ["u"]
{head}
subject_to = ["x' = v", "v' = u", "x(t0) = x0", "v(t0) = v0", "x(T) = 3", "v(T) = 0", {more}]
[constants]
t0 = 0
x0 = 0
v0 = 0
{tail}
"""
_BOUND = '"-limit <= u <= limit"'


class Motion(NamedTuple):
    t: Floats
    x: Floats
    v: Floats
    u: Floats


def _parking(cost: str, more: str, tail: str, head: str = "") -> pbf.Problem:
    head += f'\ntime = ["t0", "T"]\nminimize = "{cost}"'
    return pbf.loads(_PROBLEM.format(head=head, more=more, tail=tail))


@cache
def least_effort() -> pbf.Problem:
    return _parking("integral(u^2)", "", "T = 3")


@cache
def least_effort_within_limits() -> pbf.Problem:
    return _parking("integral(u^2)", _BOUND + ', "v <= top"', "T = 3\nlimit = 3\ntop = 3.5")


@cache
def least_time() -> pbf.Problem:
    return _parking("T", _BOUND, "limit = 3\n[guess]\nT = 3", 'parameters = ["T"]')


@cache
def least_drag() -> pbf.Problem:
    return _parking("integral(v^2)", _BOUND, "T = 3\nlimit = 3")


def drive(knots: ArrayLike, first: ArrayLike, last: ArrayLike, samples: int = 9) -> Motion:
    """The exact motion from rest, under a push that runs from `first` to `last` on each piece."""
    knots, first, last = (np.asarray(each, float) for each in (knots, first, last))
    lengths, shares = np.diff(knots), np.linspace(0, 1, samples)
    speed = PPoly([(last - first) / lengths, first], knots).antiderivative()
    times = (knots[:-1, None] + lengths[:, None] * shares).ravel()
    push = (first[:, None] + (last - first)[:, None] * shares).ravel()
    return Motion(times, speed.antiderivative()(times), speed(times), push)


def gentlest(duration: float = DURATION) -> Motion:
    """The least effort, if no limit is in the way."""
    start = 6 * FLAG / duration**2
    return drive([0, duration], [start], [-start], 61)


def least_possible_effort(duration: float = DURATION) -> float:
    return 12 * FLAG**2 / duration**3


def least_possible_time(limit: float = LIMIT) -> float:
    return float(2 * np.sqrt(FLAG / limit))


def fastest(limit: float = LIMIT) -> Motion:
    end = least_possible_time(limit)
    return drive([0, end / 2, end], [limit, -limit], [limit, -limit], 31)


def motion_of(solution: pbf.Solution) -> Motion:
    times = solution.trajectory.sample_times(max(3, 100 // solution.elements))
    return Motion(times, *(solution.evaluate(name, times) for name in "xvu"))
