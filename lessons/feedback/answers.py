"""Answers of the lesson on feedback."""

from lessons.feedback import maths
from lessons.feedback.maths import BREEZE, Gust


def _fall(spin: float) -> float:
    return maths.open_loop(Gust(1.0, spin)).fell_at or float("nan")


def time_bought() -> float:
    return _fall(0.05) - _fall(0.5)


def shortest_horizon() -> float:
    return next(h for h in maths.HORIZONS if maths.closed_loop(BREEZE, h).fell_at is None)


def cost_of_a_wrong_model() -> float:
    return maths.closed_loop(BREEZE, length=1.3).cost
