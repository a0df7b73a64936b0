"""Multipliers by least squares."""

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.optimizer.program import Point, Program


def balancing_multipliers(
    program: Program, system: NewtonSystem, point: Point, slacks: Floats, prior: Floats
) -> Floats:
    """Those nearest `prior` that best cancel the objective's gradient without the surplus rows.

    A surplus row's multiplier is its residual over ω: large, and a property of the mesh rather
    than of the problem. An inequality's multiplier is the freer, the smaller its slack.
    """
    first, relaxed = program.equations, program.first_bound
    softness = np.zeros(program.sparsity.rows)
    softness[first:] = slacks**2 / program.barrier_weights + 1e-9
    softness[:relaxed] += np.where(program.surplus, 1e2, 1e-6)
    multipliers = prior.copy()
    multipliers[:relaxed][program.surplus] = 0
    gradient, jacobian = point.derivatives()
    solve = system.factorise(None, jacobian, softness, 1.0, 1.0)
    system.forget_shifts()
    if solve is None:
        return multipliers
    imbalance = gradient + jacobian.transposed_times(multipliers)
    return multipliers + solve(imbalance, np.zeros_like(softness))[1]
