"""A mass on a spring, whose frequency is to be found from noisy readings."""

from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import odeint
from scipy.optimize import least_squares

import pbf_core as pbf
from lessons.common.cases import Case
from pbf_core.arrays import Floats

FREQUENCY, FRICTION, DURATION, NOISE = 0.8, 0.4, 4.0, 0.1
LOWEST, HIGHEST = 0.2, 1.8
WHEN = np.linspace(0, DURATION, 21)[1:]
TIMES = np.linspace(0, DURATION, 201)
OMEGAS = (0.01, 0.1, 1.0, 10.0, 100.0, 1e3, 1e4, 1e5)

# A large `trust` makes every line but the force law dear to break.
_PROBLEM = """
title = "Fit a spring"
states = ["x", "v"]
parameters = ["f"]
time = [0, 4]
minimize = "sum((x - reading)^2)"
subject_to = [
  "{trust}*x' = {trust}*v", "v' = -(2*pi*f)^2*x - 0.4*v",
  "{trust}*x(0) = {trust}", "{trust}*v(0) = 0",
  "0.2 <= f <= 1.8",
]
[data]
t = {when}
reading = {readings}
[guess]
f = {guess}
"""


def swing(frequency: ArrayLike, times: ArrayLike) -> Floats:
    """The model's motion from rest at x = 1."""
    decay, t = FRICTION / 2, np.asarray(times)
    rate = np.sqrt((2 * np.pi * np.asarray(frequency)) ** 2 - decay**2)
    return np.asarray(np.exp(-decay * t) * (np.cos(rate * t) + decay / rate * np.sin(rate * t)))


def shove(times: ArrayLike) -> Floats:
    """A force that the model knows nothing of."""
    return 15 * np.exp(-(((np.asarray(times) - 2) / 0.25) ** 2))


@cache
def shoved_swing() -> Floats:
    def rates(state: Floats, time: float) -> list[float]:
        x, v = state
        return [v, -((2 * np.pi * FREQUENCY) ** 2) * x - FRICTION * v + float(shove(time))]

    return np.asarray(odeint(rates, [1, 0], TIMES, rtol=1e-9, hmax=0.05)[:, 0])


def readings(motion: Floats) -> Floats:
    """Of a motion given at TIMES. The legacy generator's numbers never change."""
    noise = np.random.RandomState(3).normal(0, NOISE, len(WHEN))
    return np.round(np.interp(WHEN, TIMES, motion) + noise, 2)


def plain_readings() -> Floats:
    return readings(swing(FREQUENCY, TIMES))


def misfit(frequency: ArrayLike, seen: Floats) -> Floats:
    return np.asarray(((swing(np.asarray(frequency)[..., None], WHEN) - seen) ** 2).sum(-1))


def landscape(seen: Floats) -> tuple[Floats, Floats]:
    frequencies = np.linspace(LOWEST, HIGHEST, 321)
    return frequencies, misfit(frequencies, seen)


def shoot(guess: float, seen: Floats) -> float:
    """Where SciPy's least-squares optimiser ends, if it sees only the frequency."""

    def misses(frequency: Floats) -> Floats:
        return swing(frequency[0], WHEN) - seen

    found = least_squares(misses, [guess], bounds=(LOWEST, HIGHEST))
    return float(found.x[0])


def best_frequency(seen: Floats) -> float:
    """Try them all, and polish the best."""
    frequencies, misfits = landscape(seen)
    return shoot(frequencies[misfits.argmin()], seen)


@lru_cache(maxsize=32)
def _problem(seen: tuple[float, ...], guess: float, trust: int) -> pbf.Problem:
    numbers = {"when": WHEN.round(9).tolist(), "readings": list(seen)}
    return pbf.loads(_PROBLEM.format(guess=guess, trust=trust, **numbers))


def fit(seen: Floats, guess: float, start: str = "readings") -> Case:
    """The curve starts on the readings, or as shooting's does, on the guess's "simulation"."""
    problem = _problem(tuple(seen.tolist()), guess, 1)
    if start == "simulation":
        x = swing(guess, TIMES)
        problem = problem.with_guess(x=x.tolist(), v=np.gradient(x, TIMES).tolist())
    return Case(problem, {"degree": 7, "elements": 20, "omega": 1e-6})


def loose_fit(seen: Floats, omega: float) -> Case:
    problem = _problem(tuple(seen.tolist()), FREQUENCY, 1000)
    return Case(problem, {"degree": 5, "elements": 20, "omega": omega, "tau": 1e-8})


def missing_force(solution: pbf.Solution) -> Floats:
    """The residual of the force law, at TIMES."""
    x, v = (solution.evaluate(name, TIMES) for name in "xv")
    spring = (2 * np.pi * solution.parameters["f"]) ** 2 * x
    return np.asarray(solution.trajectory.derivative("v", TIMES) + spring + FRICTION * v)


def error(solution: pbf.Solution) -> float:
    """The root mean square distance from the shoved mass's true motion."""
    return float(np.sqrt(np.mean((solution.evaluate("x", TIMES) - shoved_swing()) ** 2)))
