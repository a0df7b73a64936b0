"""Answers of the lesson on transcription."""

from lessons.transcription import maths


def _trapezoidal(steps: int) -> maths.Outcome:
    return maths.outcome(maths.trapezoidal(steps).solve())


def three_step_cost() -> float:
    return maths.best_plan(3).cost


def overshoot() -> float:
    return _trapezoidal(3).miss


def cost_from_speed_one() -> float:
    """Closing the gaps one after another fixes every other unknown."""
    return maths.closed_plan(1).cost


def unknowns_of_a_hundred_steps() -> float:
    return maths.unknowns(100)


def trapezoidal_factor() -> float:
    return _trapezoidal(12).error / _trapezoidal(24).error
