"""Answers of the lesson on the minimum principle, from nudges and from the solver's multipliers."""

import numpy as np

from lessons.minimum_principle import maths


def price_of_position() -> float:
    return maths.measured_price(0, "x", 1e-4)


def late_price_of_speed() -> float:
    return maths.measured_price(2.4, "v", 1e-4)


def push_at_a_price_of_three() -> float:
    """Where the price is 3, on the solver's own trip."""
    solution = maths.whole_trip().solve()
    times, prices = maths.multipliers(solution, "v")
    return float(solution.evaluate("u", np.interp(3, prices, times)))


def cruising_speed() -> float:
    return float(maths.smoothest().solve().evaluate("v", 1.5))


def arc_at_a_limit_of_one_and_a_half() -> float:
    start, end = maths.cruise(1.5)
    return end - start
