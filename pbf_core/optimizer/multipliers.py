"""Least-squares multipliers."""

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.optimizer.program import Point, Program

# Tikhonov weights on the change in each multiplier: the smaller, the freer it is.
ON_EQUATIONS, ON_OVERDETERMINED, ON_ACTIVE_BOUNDS = 1e-6, 1e2, 1e-9


def least_squares_multipliers(
    program: Program, system: NewtonSystem, point: Point, slacks: Floats, prior: Floats
) -> Floats:
    """Those nearest `prior` that best cancel the objective's gradient, without overdetermined rows.

    Such a row's multiplier is its residual over ω: large, and a property of the mesh rather than of
    the problem. An inequality's multiplier is the freer, the smaller its slack.
    """
    first, relaxed = program.equations, program.first_bound
    weights = np.zeros(program.sparsity.rows)
    weights[first:] = slacks**2 / program.barrier_weights + ON_ACTIVE_BOUNDS
    weights[:relaxed] += np.where(program.overdetermined, ON_OVERDETERMINED, ON_EQUATIONS)
    multipliers = prior.copy()
    multipliers[:relaxed][program.overdetermined] = 0
    gradient, jacobian = point.derivatives()
    solve = system.factorise(None, jacobian, weights, least_shift=1.0, mu=1.0)
    system.forget_shifts()
    if solve is None:
        return multipliers
    imbalance = gradient + jacobian.transposed_times(multipliers)
    return multipliers + solve(imbalance, np.zeros_like(weights))[1]
