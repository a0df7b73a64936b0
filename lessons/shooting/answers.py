"""Answers of the lesson on shooting."""

from lessons.shooting import cannon, pole


def low_angle() -> float:
    return cannon.aims(10.0, 5)[-1]


def short_window() -> float:
    return pole.window(1.0)


def narrowing() -> int:
    return int(round(pole.window(1.0) / pole.window(3.0), -2))


def growth_in_three_seconds() -> int:
    return int(round(pole.magnification(3.0), -3))


def growth_in_half_a_second() -> float:
    return pole.magnification(0.5)


def growth_in_a_second() -> float:
    return pole.magnification(1.0)


def fewest_pieces() -> float:
    return next(n for n in range(1, 13) if pole.error(pole.newton(2.0, n)[-1], 2.0) < pole.JOINED)
