"""The choice of ω and τ in automatic mode, from what the last solve found.

Too large an ω biases F by about ω‖λ‖². Too small an ω locks, by an amount that grows with the r/ω
of the residual's high modes. While the mesh is too coarse to avoid both, those modes get an ω of
their own; a final answer has a single ω, as in the paper.
"""

from dataclasses import replace

import numpy as np

from pbf_core.solving.attempt import Attempt
from pbf_core.transcription.program import Weights
from pbf_core.transcription.scaling import Scaling

BIAS_SHARE = 0.05  # of the tolerance
BARRIER_SHARE = 1e-4  # of the tolerance: a singular control feels τ long before F does
LOCKING_SHARE = 1e-2  # of F, for r/ω; the harm to F is about its square
SMALLEST = 1e-14
# Where a state grows a millionfold, the equations need an ω below what any mesh could share.
SMALLEST_OMEGA = 1e-22
FIRMEST_HIGH_MODES = 1e-13
SOFTEST = 1e-3
SINGULAR_SHARE = 0.1  # of the residual, outside the briefest elements


def weights_after(attempt: Attempt, scaling: Scaling, residual_cut: float = 1.0) -> Weights:
    """Weights for the problem as scaled by `scaling`, except those that the caller fixed.

    They are for a mesh that is expected to divide the residual by `residual_cut`.
    """
    options, program = attempt.plan.options, attempt.program
    size = attempt.objective_size / scaling.objective
    rescale = program.row_units() / program.row_units(scaling)
    multipliers = attempt.result.multipliers[: program.first_bound] ** 2 / rescale
    multipliers *= (attempt.plan.scaling.objective / scaling.objective) ** 2
    strength = max(float(multipliers[~program.overdetermined].sum()), 1e-12)
    omega = BIAS_SHARE * options.tolerance * min(size / strength, 0.1 / np.sqrt(strength))
    omega = float(np.clip(omega, SMALLEST_OMEGA, 1e-6))
    high_mode_omega = min(
        unresolved(attempt, scaling) / (LOCKING_SHARE * size * residual_cut**2), SOFTEST
    )
    high_mode_omega = max(high_mode_omega, FIRMEST_HIGH_MODES)
    tau = max(BARRIER_SHARE * options.tolerance * size, SMALLEST)
    return replace(
        attempt.plan.weights,
        omega=options.omega or omega,
        high_mode_omega=0.0 if options.omega or high_mode_omega < 3 * omega else high_mode_omega,
        tau=options.tau or tau,
        penalty_scale=min(attempt.plan.weights.penalty_scale, 1.0),
        scaled=frozenset(name for name in ("omega", "tau") if getattr(options, name) is None),
    )


def softened(weights: Weights, like: Attempt, scaling: Scaling) -> Weights:
    """For the mesh that an answer is compared with: it must not lock, or it would hide locking."""
    if "omega" not in weights.scaled:
        return weights
    size = like.objective_size / scaling.objective
    soft = min(100 * unresolved(like, scaling) / (LOCKING_SHARE * size), SOFTEST)
    return replace(weights, high_mode_omega=max(weights.high_mode_omega, soft))


def unresolved(attempt: Attempt, scaling: Scaling) -> float:
    """The high modes' part of r, in the units of `scaling`."""
    program = attempt.program
    squares = attempt.result.point.rows[: program.first_bound] ** 2
    return float(
        (squares * program.row_units() / program.row_units(scaling))[program.overdetermined].sum()
    )


def is_balanced(attempt: Attempt) -> bool:
    """Whether the high modes share ω, or need their own only on the briefest of elements."""
    return shares_omega(attempt) or is_singular(attempt)


def shares_omega(attempt: Attempt) -> bool:
    is_firm = attempt.plan.weights.high_mode_omega <= FIRMEST_HIGH_MODES
    return is_firm or not attempt.program.overdetermined.any()


def is_singular(attempt: Attempt) -> bool:
    """Whether nearly all of the residual is on the briefest of elements."""
    return bool(attempt.residual_squares.sum() < SINGULAR_SHARE * attempt.defects.by_element.sum())
