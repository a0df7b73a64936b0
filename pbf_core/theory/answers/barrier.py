"""Answers of the lesson on the barrier, from solves of the swing."""

from pbf_core.theory import barrier


def opening_gap() -> float:
    return barrier.gap(barrier.solve(0.1))


def small_gap() -> float:
    return barrier.gap(barrier.solve(1e-3))


def least_distance() -> float:
    return barrier.least_clearance(barrier.solve(1e-3))


def gap_constant() -> float:
    return barrier.gap(barrier.solve(1e-4)) / 1e-4


def overshoot() -> float:
    return barrier.solve(1e-6, 23).bound_violation
