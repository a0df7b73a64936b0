"""Flick a leaning pole so that it is upright at a given time: by shooting, and by collocation."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import brentq
from scipy.special import ellipj, ellipkinc

import pbf_core as pbf
from lessons.common.cases import Case
from pbf_core.arrays import Floats

GRAVITY, LEAN = 9.81, 1.0  # θ'' = g sin θ for a pole of one metre, from θ(0) = 1
FLICKS = (-4.0, -2.0)
NEAR = 0.1  # radians from upright that count as a hit by hand
CORRECTIONS = 8
JOINED = 1e-6

_PROBLEM = """
title = "Flick a pole upright"
states = ["theta", "w"]
time = [0, "T"]
minimize = "theta(T)^2"
subject_to = ["theta' = w", "w' = 9.81*sin(theta)", "theta(0) = 1", "theta(T) = 0"]
[constants]
T = 3
[guess]
theta = [1, 0]
w = "-1/T"
"""


class Shots(NamedTuple):
    """The pieces of one try, a row each. `gaps` holds the defects, then the miss at the end."""

    t: Floats
    theta: Floats
    starts: Floats
    gaps: Floats

    @property
    def largest_gap(self) -> float:
        return float(np.abs(self.gaps).max())


def swing(starts: Floats, times: Floats) -> Floats:
    """From each row (θ, θ'), the state and its derivatives by the start: (times, rows, 3, 2)."""

    def rates(flat: Floats, _: float) -> Floats:
        change = np.empty_like(flat)
        change[::2] = flat[1::2]
        pull = GRAVITY * np.cos(flat[::6])
        change[1::6] = GRAVITY * np.sin(flat[::6])
        change[3::6], change[5::6] = pull * flat[2::6], pull * flat[4::6]
        return change

    first = np.hstack([starts, np.tile([1.0, 0, 0, 1], (len(starts), 1))]).ravel()
    path = odeint(rates, first, times, rtol=1e-9, atol=1e-9, ml=5, mu=5, mxstep=20_000)
    return np.asarray(path).reshape(len(times), -1, 3, 2)


def flick(speed: float, duration: float) -> Shots:
    return _shoot(np.array([[LEAN, speed]]), duration)[0]


@lru_cache(maxsize=32)
def endings(duration: float) -> tuple[Floats, Floats]:
    """The angle at the end for many flicks, which crowd where it changes fast."""
    offsets = np.geomspace(1e-6, 1, 60)
    speeds = np.clip(exact_flick(duration) + np.r_[-offsets[::-1], 0, offsets], *FLICKS)
    speeds = np.union1d(speeds, np.linspace(*FLICKS, 60))
    starts = np.column_stack([np.full_like(speeds, LEAN), speeds])
    return speeds, swing(starts, np.array([0, duration]))[-1, :, 0, 0]


@lru_cache(maxsize=64)
def newton(duration: float, pieces: int) -> tuple[Shots, ...]:
    """The guess, a straight line to upright, and each correction of it."""
    angles = np.linspace(LEAN, 0, pieces + 1)[:-1]
    starts = np.column_stack([angles, np.full(pieces, -LEAN / duration)])
    tries: list[Shots] = []
    while len(tries) <= CORRECTIONS:
        shots, jacobian = _shoot(starts, duration)
        tries.append(shots)
        if shots.largest_gap < JOINED:
            break
        starts = starts - np.r_[0, np.linalg.solve(jacobian, shots.gaps)].reshape(-1, 2)
    return tuple(tries)


def _shoot(starts: Floats, duration: float) -> tuple[Shots, Floats]:
    """Also the gaps' derivatives by all the starts but the first angle, which is given."""
    pieces = len(starts)
    times = np.linspace(0, duration / pieces, max(120 // pieces, 5))
    path = swing(starts, times)
    ends, slopes = path[-1, :, 0], path[-1, :, 1:].transpose(0, 2, 1)
    gaps = (ends - np.vstack([starts[1:], [0, 0]])).ravel()[:-1]
    jacobian = -np.eye(2 * pieces, k=2)
    for piece, block in enumerate(slopes):
        jacobian[2 * piece : 2 * piece + 2, 2 * piece : 2 * piece + 2] = block
    clock = times + times[-1] * np.arange(pieces)[:, None]
    return Shots(clock, path[:, :, 0, 0].T, starts, gaps), jacobian[:-1, 1:]


@lru_cache(maxsize=64)
def _modulus(duration: float) -> float:
    """The m of the elliptic functions that solve the pendulum, from the time that it must take."""

    def lateness(m: float) -> float:
        angle = ellipkinc(np.pi / 2, m) - ellipkinc((np.pi - LEAN) / 2, m)
        return float(np.sqrt(m / GRAVITY) * angle - duration)

    return float(brentq(lateness, 1e-6, 1 - 1e-15, xtol=1e-16))


def exact_flick(duration: float) -> float:
    return float(-2 * np.sqrt(GRAVITY * (1 / _modulus(duration) - np.cos(LEAN / 2) ** 2)))


def exact_angle(duration: float, times: Floats) -> Floats:
    """The pole that rises all the way, without swinging through the bottom first."""
    m = _modulus(duration)
    phase = ellipkinc((np.pi - LEAN) / 2, m) + np.sqrt(GRAVITY / m) * times
    return np.asarray(np.pi - 2 * ellipj(phase, m)[3])


def magnification(duration: float) -> float:
    """By how much a small error grows near upright, where θ'' ≈ g θ."""
    return float(np.exp(np.sqrt(GRAVITY) * duration))


def window(duration: float) -> float:
    """The width of the range of flicks that hit, around the exact one."""
    start = np.array([[LEAN, exact_flick(duration)]])
    return float(2 * NEAR / swing(start, np.array([0, duration]))[-1, 0, 2, 0])


def error(shots: Shots, duration: float) -> float:
    return float(np.abs(shots.theta - exact_angle(duration, shots.t)).max())


@cache
def _problem() -> pbf.Problem:
    return pbf.loads(_PROBLEM)


def collocation(duration: float, pieces: int) -> Case:
    options = {"method": "trapezoidal", "elements": pieces}
    return Case(_problem().with_constants(T=duration), options)
