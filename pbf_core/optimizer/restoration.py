"""Moves towards feasibility with no regard for the objective."""

from collections.abc import Iterator
from math import sqrt

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.centring import longest_step
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.optimizer.program import Point, Program

SURPLUS_WEIGHT = 1e-2
CENTRING = 0.1


def restoration_steps(
    program: Program, system: NewtonSystem, point: Point, slacks: Floats
) -> Iterator[tuple[Point, Floats, float]]:
    """Levenberg-Marquardt on ‖V − s‖², inside a barrier that fades with it.

    Yields each point with its slacks and its residual, and ends when progress does.
    """
    first, relaxed, rows = program.equations, program.first_bound, program.sparsity.rows
    weights = np.where(program.surplus, SURPLUS_WEIGHT, 1.0)

    def residual_at(point: Point, slacks: Floats) -> tuple[Floats, float]:
        residual = point.rows.copy()
        residual[first:] -= slacks
        residual[relaxed:] = 0
        return residual, float(residual[:relaxed] ** 2 @ weights)

    residual, cost = residual_at(point, slacks)
    damping, slow_steps, duals = 1e-2, 0, np.zeros_like(slacks)
    while slow_steps < 5 and cost > 0:
        forces = CENTRING * cost * program.barrier_weights / max(program.barrier_weights.sum(), 1)
        duals = np.clip(duals, 0.1 * forces / slacks, 1e3 * forces / slacks)
        multipliers, softness = np.zeros((2, rows))
        multipliers[first:] = -duals
        softness[:relaxed] = 1 / weights
        primal = residual - softness * multipliers
        softness[first:] += slacks / duals
        pull = slacks - forces / duals
        primal[first:] += pull
        jacobian = point.derivatives()[1]
        for _ in range(12):
            solve = system.factorise(None, jacobian, softness, damping * sqrt(cost), 1.0)
            if solve is None:
                return
            dx, change = solve(jacobian.transposed_times(multipliers), primal)
            ds = slacks / duals * change[first:] - pull
            reach = float(np.abs(dx / program.typical).max(initial=1e-300))
            share = min(longest_step(slacks, ds, 0.95), 1 / reach)
            trial, trial_slacks = program.at(point.x + share * dx), slacks + share * ds
            trial_residual, trial_cost = residual_at(trial, trial_slacks)
            if trial_cost / 2 - forces @ np.log(trial_slacks / slacks) < cost / 2:
                break
            damping *= 6
        else:
            return
        duals -= longest_step(duals, -change[first:], 0.95) * change[first:]
        slow_steps = slow_steps + 1 if trial_cost > 0.98 * cost else 0
        damping *= 0.25 if share > 0.3 else 1.5
        point, slacks, residual, cost = trial, trial_slacks, trial_residual, trial_cost
        yield point, slacks, sqrt(cost)
