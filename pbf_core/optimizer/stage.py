"""The path of ever harder subproblems, from a soft barrier and penalty down to the ones asked for.

One number, the barrier parameter μ, says how far along the path a stage is. The paper lowers ω
and τ together, for all rows alike. Here rows that the unknowns can meet are held tightly from the
start, as collocation would hold them: a soft penalty on those strands the iterates at infeasible
points. Overdetermined rows start soft, or the residual that the mesh cannot remove would drown the
objective long before the solution is near. The last stage is the paper's problem.

WB is Wächter and Biegler (2006). Constants without a source were chosen on the catalogue.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.program import Point, Program

TIGHT_OMEGA = 1e-4  # ω over μ, on the rows that can be met
SOFT_OMEGA = 0.03  # and on the overdetermined ones
EASY_OMEGA = 1e-8  # Cholesky copes with this, so ω goes lower only at the end
SMALLEST_EXACT_OMEGA = 1e-13  # with which the augmented Lagrangian starts
MU_FACTOR, MU_POWER = 0.1, 1.5  # κ_μ and θ_μ of WB (7), whose κ_μ is 0.2
LAST_JUMP = 30  # a μ within this factor of the end goes straight there
RAISED = 3  # a barrier this far above its stage's μ has to come down again
# κ_d of WB (§3.7), a pull towards each bound, or the early barriers could push a slack to
# infinity. Theirs is 1e-4; this one can be large because the last stage has none, or a tiny τ.
DAMPING = 0.3
TO_BOUNDARY = (0.99, 1 - 1e-8)  # the range of τ in WB (8): how much of a slack one step may use


class Iterate(NamedTuple):
    """`elastics` are ξ, the residuals that the penalty allows. An inequality's multiplier is −z."""

    point: Point
    slacks: Floats
    multipliers: Floats
    elastics: Floats


class Stage:
    """One subproblem. Its arrays cover all rows, with ω = 0 on the bounds.

    Where ω is above its target, the row is offset by the multiplier that the last stage found, as
    in an augmented Lagrangian. That is how rows with a target of zero come to hold exactly.
    `barrier_mu` is `mu` unless the barrier has been raised again to recentre the iterate.
    """

    def __init__(
        self,
        program: Program,
        mu: float,
        multipliers: Floats,
        *,
        exact_omega: float | None = None,
        least_barrier: float = 0.0,
    ) -> None:
        self._program = program
        relaxed, scale = program.first_bound, program.penalty_scale
        self.exact = program.penalties == 0
        last = min(program.barrier, program.penalties[~self.exact].min(initial=1.0))
        at_bottom = mu < LAST_JUMP * last
        self.mu = last if at_bottom else mu
        is_raised = least_barrier > RAISED * max(self.mu, program.barrier)
        self.is_last = at_bottom and not is_raised
        self.barrier_mu = least_barrier if is_raised else self.mu
        self.barrier = max(self.barrier_mu, program.barrier)
        self.to_boundary = min(max(TO_BOUNDARY[0], 1 - self.barrier), TO_BOUNDARY[1])
        self.exact_omega = exact_omega or min(
            EASY_OMEGA * scale, max(self.mu, SMALLEST_EXACT_OMEGA)
        )

        self.omega = np.zeros(program.sparsity.rows)
        omega = self.omega[:relaxed]
        omega[:] = program.penalties
        omega[self.exact] = self.exact_omega
        if not at_bottom:
            floor = min(mu, EASY_OMEGA * scale)
            soft, tight = max(SOFT_OMEGA * mu, floor), max(TIGHT_OMEGA * scale * mu, floor)
            np.maximum(omega, np.where(program.overdetermined, soft, tight), out=omega)
        self._inverse_omega = 1 / omega
        self.offset = np.zeros(program.sparsity.rows)
        self.offset[:relaxed] = (omega - program.penalties) * multipliers[:relaxed]
        self.offset[:relaxed][program.overdetermined] = 0

        self.total_weight = max(float(program.barrier_weights.sum()), 1.0)
        self.targets = self.barrier * program.barrier_weights  # for the products s·z
        self.damping = np.zeros(program.sparsity.rows)
        damped = self.barrier if program.is_damped else self.barrier - program.barrier
        self.damping[program.equations :] = (
            DAMPING * damped * program.barrier_weights
        ) / program.row_sizes[program.equations :]

    def next(self, multipliers: Floats, least: float) -> "Stage":
        lower = max(min(MU_FACTOR * self.barrier_mu, self.barrier_mu**MU_POWER), least)
        if self.barrier_mu > self.mu:
            return self.with_barrier(lower, multipliers)
        return Stage(self._program, lower, multipliers)

    def with_barrier(self, barrier: float, multipliers: Floats) -> "Stage":
        """The same penalties under another barrier parameter."""
        return Stage(
            self._program, self.mu, multipliers, exact_omega=self.exact_omega, least_barrier=barrier
        )

    def residual(self, point: Point, slacks: Floats) -> Floats:
        """V − s, offset. The bounds are linear and start feasible, so theirs is always zero."""
        residual = point.rows + self.offset
        residual[self._program.equations :] -= slacks
        residual[self._program.first_bound :] = 0
        return residual

    def enter(self, point: Point, slacks: Floats, multipliers: Floats) -> Iterate:
        elastics = self.omega * multipliers
        relaxed = self._program.first_bound
        np.putmask(elastics[:relaxed], self._program.overdetermined, point.rows[:relaxed])
        return Iterate(point, slacks, multipliers, elastics)

    def merits(self, point: Point, slacks: Floats, elastics: Floats) -> tuple[float, float]:
        """What the filter compares: the residual beyond ξ, and Φ = F + ‖ξ‖²/(2ω) + τΓ."""
        program = self._program
        excess = self.residual(point, slacks) - elastics
        paid = elastics[: program.first_bound]
        phi = point.objective + 0.5 * paid.dot(paid * self._inverse_omega)
        phi += self.damping[program.equations :].dot(slacks) - self.targets.dot(np.log(slacks))
        return sqrt(excess.dot(excess)), float(phi)

    def slope(self, iterate: Iterate, slacks: Floats, elastics: Floats) -> float:
        """The rate of change of the penalty and barrier terms along a step in s and ξ."""
        first, relaxed = self._program.equations, self._program.first_bound
        penalty = iterate.elastics[:relaxed].dot(elastics[:relaxed] * self._inverse_omega)
        return float(penalty + (self.damping[first:] - self.targets / iterate.slacks).dot(slacks))
