"""Newton's method on the smallest curved valley: minimise −x + c²/2ω, with c = x² + y² − 1."""

from functools import lru_cache

import numpy as np

from pbf_core.arrays import Floats

OMEGAS = tuple(float(f"1e{power}") for power in range(-10, 0))
START = (0.8, 0.9)
MOST_STEPS = 500
_ARRIVED = 1e-8
_GRADIENT = np.array([-1.0, 0.0])


def minimiser(omega: float) -> Floats:
    """On the x axis, where 2x(x² − 1) = ω."""
    return np.array([np.roots([2, 0, -2, -omega]).real.max(), 0])


def _penalised(point: Floats, omega: float) -> float:
    return float(-point[0] + (point @ point - 1) ** 2 / (2 * omega))


def _step(point: Floats, multiplier: float, omega: float) -> tuple[Floats, float]:
    """Newton's step for ∇f + λ∇c = 0 and c = ωλ, and the new λ."""
    matrix = np.diag([2 * multiplier, 2 * multiplier, -omega])
    matrix[2, :2] = matrix[:2, 2] = 2 * point
    solution = np.linalg.solve(matrix, [*-_GRADIENT, 1 - point @ point])
    return solution[:2], float(solution[2])


@lru_cache(maxsize=128)
def path(omega: float, primal_dual: bool, downhill: bool = False) -> Floats:
    """The iterates up to the minimiser, or for `MOST_STEPS`: shape (iterates, 2).

    Plain Newton on the penalised cost is the same step with λ reset to c/ω each time. Taken that
    way it suffers no extra rounding, so the two differ in λ alone. With `downhill`, a step is
    halved until it lowers the penalised cost.
    """
    points, multiplier, goal = [np.array(START)], 1.0, minimiser(omega)
    while np.linalg.norm(points[-1] - goal) > _ARRIVED and len(points) <= MOST_STEPS:
        point = points[-1]
        if not primal_dual:
            multiplier = float(point @ point - 1) / omega
        step, multiplier = _step(point, multiplier, omega)
        while downhill and _penalised(point + step, omega) > _penalised(point, omega):
            step = step / 2
        points.append(point + step)
    return np.array(points)


def steps(omega: float, primal_dual: bool, downhill: bool = False) -> int:
    return len(path(omega, primal_dual, downhill)) - 1
