"""Answers of the lesson on high-index DAEs, from solves of the pendulum."""

import numpy as np

from lessons.high_index import maths

_NAMES = {
    "pbf": "PBF",
    "lgr": "LGR",
    "hermite-simpson": "Hermite-Simpson",
    "trapezoidal": "Trapezoidal",
}


def trapezoidal_cost() -> float:
    return maths.solve("a", "trapezoidal", 20).objective


def largest_force() -> float:
    return float(maths.solve("a", "pbf", 20).evaluate("xi", np.linspace(0, 3, 1001)).max())


def cost_a() -> float:
    return maths.solve("a", "pbf", 20).objective


def cost_b() -> float:
    return maths.solve("b", "pbf", 20).objective


def ringing_error() -> float:
    return maths.force_error(maths.solve("c", "hermite-simpson", 80), "c")


def most_accurate() -> str:
    errors = {m: maths.force_error(maths.solve("c", m, 40), "c") for m in _NAMES}
    return _NAMES[min(errors, key=errors.__getitem__)]
