"""Answers of the lesson on the proof."""

import numpy as np

from lessons.proof import bounds, pump


def optimum() -> float:
    return pump.minimiser().cost


def best_omega() -> float:
    def total(omega: float) -> float:
        return float(np.abs(pump.links(pump.on_mesh(omega, 1e-4, 4, 2).solve())).sum())

    return min((10.0**-power for power in range(1, 7)), key=total)


def steepening() -> float:
    return bounds.ball(0.1, 0.1, 64, 2).slope / bounds.ball(0.1, 0.1, 16, 2).slope


def order_for_kinks() -> float:
    return float(bounds.guaranteed(1.0, np.linspace(0, 6, 25)).max())
