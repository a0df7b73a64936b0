"""Answers of the lesson on high-index DAEs, from solves of the pendulum."""

import numpy as np

from pbf_core.theory import pendulum

_NAMES = {
    "pbf": "PBF",
    "lgr": "LGR",
    "hermite-simpson": "Hermite-Simpson",
    "trapezoidal": "Trapezoidal",
}


def trapezoidal_cost() -> float:
    return pendulum.solve("a", "trapezoidal", 20).objective


def largest_force() -> float:
    return float(pendulum.solve("a", "pbf", 20).evaluate("xi", np.linspace(0, 3, 1001)).max())


def cost_a() -> float:
    return pendulum.solve("a", "pbf", 20).objective


def cost_b() -> float:
    return pendulum.solve("b", "pbf", 20).objective


def ringing_error() -> float:
    return pendulum.force_error(pendulum.solve("c", "hermite-simpson", 80), "c")


def most_accurate() -> str:
    errors = {m: pendulum.force_error(pendulum.solve("c", m, 40), "c") for m in _NAMES}
    return _NAMES[min(errors, key=errors.__getitem__)]
