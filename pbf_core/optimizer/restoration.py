"""Feasibility restoration: moves towards the constraints with no regard for the objective."""

from collections.abc import Iterator
from math import sqrt

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.centring import longest_step
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.optimizer.program import Point, Program

OVERDETERMINED_WEIGHT = 1e-2  # those rows cannot vanish, so they must not lead
CENTRING = 0.1  # the barrier parameter, over the squared residual
DUAL_RANGE = (0.1, 1e3)  # of z over its central value
TO_BOUNDARY = 0.95
# The damping is this times the residual, after Fan and Yuan (2005). It falls after a long step,
# rises a little after a short one and much after a failure, which may happen so often in a row.
FIRST_DAMPING, LONG_STEP, AFTER_LONG, AFTER_SHORT, AFTER_FAILURE = 1e-2, 0.3, 0.25, 1.5, 6
MOST_FAILURES = 12
SLOW, MOST_SLOW_STEPS = 0.98, 5  # it ends after so many steps that leave this share of the cost


def restoration_steps(
    program: Program, system: NewtonSystem, point: Point, slacks: Floats
) -> Iterator[tuple[Point, Floats, float]]:
    """Levenberg-Marquardt on ‖V − s‖², inside a barrier that fades with it.

    Yields each point with its slacks and its residual, and ends when progress does.
    """
    first, relaxed, rows = program.equations, program.first_bound, program.sparsity.rows
    weights = np.where(program.overdetermined, OVERDETERMINED_WEIGHT, 1.0)

    def residual_at(point: Point, slacks: Floats) -> tuple[Floats, float]:
        residual = point.rows.copy()
        residual[first:] -= slacks
        residual[relaxed:] = 0
        return residual, float(residual[:relaxed] ** 2 @ weights)

    residual, cost = residual_at(point, slacks)
    damping, slow_steps, duals = FIRST_DAMPING, 0, np.zeros_like(slacks)
    while slow_steps < MOST_SLOW_STEPS and cost > 0:
        targets = CENTRING * cost * program.barrier_weights / max(program.barrier_weights.sum(), 1)
        duals = np.clip(duals, *(factor * targets / slacks for factor in DUAL_RANGE))
        multipliers, regularisation = np.zeros((2, rows))
        multipliers[first:] = -duals
        regularisation[:relaxed] = 1 / weights
        primal = residual - regularisation * multipliers
        regularisation[first:] += slacks / duals
        complementarity = slacks - targets / duals
        primal[first:] += complementarity
        jacobian = point.derivatives()[1]
        for _ in range(MOST_FAILURES):
            solve = system.factorise(None, jacobian, regularisation, damping * sqrt(cost), 1.0)
            if solve is None:
                return
            dx, change = solve(jacobian.transposed_times(multipliers), primal)
            ds = slacks / duals * change[first:] - complementarity
            reach = float(np.abs(dx / program.typical).max(initial=np.finfo(float).tiny))
            alpha = min(longest_step(slacks, ds, TO_BOUNDARY), 1 / reach)
            trial, trial_slacks = program.at(point.x + alpha * dx), slacks + alpha * ds
            trial_residual, trial_cost = residual_at(trial, trial_slacks)
            if trial_cost / 2 - targets @ np.log(trial_slacks / slacks) < cost / 2:
                break
            damping *= AFTER_FAILURE
        else:
            return
        duals -= longest_step(duals, -change[first:], TO_BOUNDARY) * change[first:]
        slow_steps = slow_steps + 1 if trial_cost > SLOW * cost else 0
        damping *= AFTER_LONG if alpha > LONG_STEP else AFTER_SHORT
        point, slacks, residual, cost = trial, trial_slacks, trial_residual, trial_cost
        yield point, slacks, sqrt(cost)
