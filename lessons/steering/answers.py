"""Answers of the lesson on steering, from solves of the parking cart."""

from lessons.steering import maths


def least_effort() -> float:
    return maths.gentle().solve().objective


def least_time() -> float:
    return maths.quick().solve().objective


def effort_of_haste() -> float:
    return maths.effort(maths.quick().solve())


def saving_of_patience() -> float:
    return least_effort() / maths.gentle(6.0).solve().objective


def time_with_double_push() -> float:
    return maths.quick(6.0).solve().objective


def effort_under_speed_limit() -> float:
    return maths.gentle(top=1.2).solve().objective
