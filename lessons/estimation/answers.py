"""Answers of the lesson on estimation."""

from lessons.estimation import maths


def fitted_frequency() -> float:
    return maths.fit(maths.plain_readings(), 0.9).solve().parameters["f"]


def least_misfit() -> float:
    return float(maths.misfit(fitted_frequency(), maths.plain_readings()))


def false_frequency() -> float:
    return maths.shoot(1.3, maths.plain_readings())


def false_misfit() -> float:
    return float(maths.misfit(false_frequency(), maths.plain_readings()))


def valley_spacing() -> float:
    return maths.shoot(1.6, maths.plain_readings()) - false_frequency()


def time_of_the_shove() -> float:
    solution = maths.loose_fit(maths.readings(maths.shoved_swing()), 100.0).solve()
    return float(maths.TIMES[maths.missing_force(solution).argmax()])
