"""Answers of the lesson on free time and local minima, from solves of the obstacle problem."""

import pbf_core as pbf
from lessons.free_time import maths


def detour() -> float:
    return maths.solve(2, radius=4).objective - maths.solve(14, radius=4).objective


def needless_detour() -> float:
    return maths.solve(3, radius=1).objective


def lgr_time() -> float:
    return maths.solve(3, method="lgr").objective


def time_as_state() -> float:
    solution = pbf.solve(maths.converted(maths.LAST_STEP, 13), **maths.OPTIONS)
    return float(solution.evaluate("T", 0.5))
