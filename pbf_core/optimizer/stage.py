"""The path of ever harder subproblems, from a soft barrier and penalty down to the ones asked for.

Rows that the unknowns can meet are held tightly from the start, as collocation would hold them: a
soft penalty on those strands the iterates at infeasible points. Surplus rows start soft, or the
residual that the mesh cannot remove would drown the objective long before the solution is near.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.program import Point, Program

TIGHT = 1e-4  # ω on the rows that can be met, per unit of level
SURPLUS = 0.03  # and on the surplus rows
EASY_OMEGA = 1e-8  # Cholesky copes with this, so ω goes lower only at the end
DAMPING = 0.3  # a pull towards each bound, or the early barriers could push a slack to infinity


class Iterate(NamedTuple):
    """`allowed` is ξ, the residual that the penalty pays for. An inequality's multiplier is −z."""

    point: Point
    slacks: Floats
    multipliers: Floats
    allowed: Floats


class Stage:
    """One subproblem. Its arrays cover all rows, with ω = 0 on the bounds.

    Where ω is above its target, the row is offset by the multiplier that the last stage found, as
    in an augmented Lagrangian. That is how rows with a target of zero come to hold exactly.
    """

    def __init__(
        self,
        program: Program,
        level: float,
        multipliers: Floats,
        *,
        exact_omega: float | None = None,
        least_barrier: float = 0.0,
    ) -> None:
        self._program = program
        relaxed = program.first_bound
        self.exact = program.penalties == 0
        soft = program.penalties[~self.exact]
        last = min(program.barrier, soft.min(initial=1.0))
        at_bottom = level < 30 * last
        self.level = last if at_bottom else level
        is_raised = least_barrier > 3 * max(self.level, program.barrier)
        self.is_last = at_bottom and not is_raised
        self.barrier_level = least_barrier if is_raised else self.level
        self.barrier = max(self.barrier_level, program.barrier)
        self.boundary_share = min(max(0.99, 1 - self.barrier), 1 - 1e-8)
        self.exact_omega = exact_omega or min(EASY_OMEGA * program.give, max(self.level, 1e-13))

        self.omega = np.zeros(program.sparsity.rows)
        omega = self.omega[:relaxed]
        omega[:] = program.penalties
        omega[self.exact] = self.exact_omega
        if not at_bottom:
            floor = min(level, EASY_OMEGA * program.give)
            surplus, tight = max(SURPLUS * level, floor), max(TIGHT * program.give * level, floor)
            np.maximum(omega, np.where(program.surplus, surplus, tight), out=omega)
        self._stiffness = 1 / omega
        self.offset = np.zeros(program.sparsity.rows)
        self.offset[:relaxed] = (omega - program.penalties) * multipliers[:relaxed]
        self.offset[:relaxed][program.surplus] = 0

        self.total_weight = max(float(program.barrier_weights.sum()), 1.0)
        self.forces = self.barrier * program.barrier_weights
        self.damping = np.zeros(program.sparsity.rows)
        self.damping[program.equations :] = (
            DAMPING * (self.barrier - program.barrier) * program.barrier_weights
        ) / program.row_sizes[program.equations :]

    def next(self, multipliers: Floats) -> "Stage":
        lower = min(self.barrier_level / 10, self.barrier_level**1.5)
        if self.barrier_level > self.level:
            return self.with_barrier(lower, multipliers)
        return Stage(self._program, lower, multipliers)

    def with_barrier(self, barrier: float, multipliers: Floats) -> "Stage":
        """The same penalties under another barrier parameter."""
        return Stage(
            self._program,
            self.level,
            multipliers,
            exact_omega=self.exact_omega,
            least_barrier=barrier,
        )

    def residual(self, point: Point, slacks: Floats) -> Floats:
        """V − s, offset. The bounds are linear and start feasible, so theirs is always zero."""
        residual = point.rows + self.offset
        residual[self._program.equations :] -= slacks
        residual[self._program.first_bound :] = 0
        return residual

    def enter(self, point: Point, slacks: Floats, multipliers: Floats) -> Iterate:
        allowed = self.omega * multipliers
        relaxed = self._program.first_bound
        np.putmask(allowed[:relaxed], self._program.surplus, point.rows[:relaxed])
        return Iterate(point, slacks, multipliers, allowed)

    def merits(self, point: Point, slacks: Floats, allowed: Floats) -> tuple[float, float]:
        """What the filter compares: the residual beyond ξ, and the penalty-barrier objective."""
        program = self._program
        excess = self.residual(point, slacks) - allowed
        paid = allowed[: program.first_bound]
        objective = point.objective + 0.5 * paid.dot(paid * self._stiffness)
        objective += self.damping[program.equations :].dot(slacks) - self.forces.dot(np.log(slacks))
        return sqrt(excess.dot(excess)), float(objective)

    def slope(self, iterate: Iterate, slacks: Floats, allowed: Floats) -> float:
        """The rate of change of the penalty and barrier terms along a step in s and ξ."""
        first, relaxed = self._program.equations, self._program.first_bound
        penalty = iterate.allowed[:relaxed].dot(allowed[:relaxed] * self._stiffness)
        return float(penalty + (self.damping[first:] - self.forces / iterate.slacks).dot(slacks))
