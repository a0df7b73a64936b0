"""Answers of the lesson on the barrier, from solves of the swing."""

from lessons.barrier import maths


def opening_gap() -> float:
    return maths.gap(maths.solve(0.1))


def small_gap() -> float:
    return maths.gap(maths.solve(1e-3))


def least_distance() -> float:
    return maths.least_clearance(maths.solve(1e-3))


def gap_constant() -> float:
    return maths.gap(maths.solve(1e-4)) / 1e-4


def overshoot() -> float:
    return maths.solve(1e-6, 23).bound_violation
