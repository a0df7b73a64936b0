"""Answers of the lesson on free time and local minima, from solves of the obstacle problem."""

import pbf_core as pbf
from pbf_core.theory import obstacle


def detour() -> float:
    return obstacle.solve(2, radius=4).objective - obstacle.solve(14, radius=4).objective


def needless_detour() -> float:
    return obstacle.solve(3, radius=1).objective


def lgr_time() -> float:
    return obstacle.solve(3, method="lgr").objective


def time_as_state() -> float:
    solution = pbf.solve(obstacle.converted(obstacle.LAST_STEP, 13), **obstacle.OPTIONS)
    return float(solution.evaluate("T", 0.5))
