"""A cannon ball in air, aimed by Newton's method."""

from functools import cache, lru_cache
from math import cos, hypot, radians, sin
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from pbf_core.arrays import Floats

GRAVITY, SPEED, DRAG = 9.81, 40.0, 0.005
TARGET = 80.0
LOWEST, HIGHEST = 5.0, 85.0  # degrees
HIT = 0.5  # metres


class Flight(NamedTuple):
    t: Floats
    x: Floats
    y: Floats

    @property
    def reach(self) -> float:
        return float(self.x[-1])


@lru_cache(maxsize=512)
def fire(angle: float, drag: float = DRAG) -> Flight:
    def rates(_: float, state: Floats) -> list[float]:
        *_place, across, up = state
        braking = drag * hypot(across, up)
        return [across, up, -braking * across, -GRAVITY - braking * up]

    def height(time: float, state: Floats) -> float:
        return float(state[1]) if time else 1.0  # the start is no landing

    height.terminal = True  # type: ignore[attr-defined]
    start = [0, 0, SPEED * cos(radians(angle)), SPEED * sin(radians(angle))]
    path = solve_ivp(rates, (0, 10), start, "DOP853", events=height, dense_output=True, rtol=1e-8)
    assert path.sol is not None
    times = np.linspace(0, path.t[-1], 50)
    return Flight(times, *path.sol(times)[:2])


def slope(angle: float) -> float:
    """Metres of reach for each degree."""
    return (fire(angle + 0.01).reach - fire(angle - 0.01).reach) / 0.02


def aims(angle: float, corrections: int, target: float = TARGET) -> list[float]:
    """The first angle and each of Newton's corrections, as far as the barrel turns."""
    angles = [angle]
    for _ in range(corrections):
        angle -= (fire(angle).reach - target) / slope(angle)
        angle = min(max(angle, LOWEST), HIGHEST)
        angles.append(angle)
    return angles


@cache
def reaches() -> tuple[Floats, Floats]:
    angles = np.linspace(LOWEST, HIGHEST, 33)
    return angles, np.array([fire(angle).reach for angle in angles])
