"""A filter line search with second-order corrections, after Wächter and Biegler (2006).

It differs from theirs in trusting the model less: no unknown may move by much more than its
typical size in one step, and the residual may not grow far beyond where it began. Without these,
an early step can wind an angle through whole turns and strand the solve there.
"""

from math import isfinite

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.direction import Linearisation, Step
from pbf_core.optimizer.program import Program, largest
from pbf_core.optimizer.stage import Iterate, Stage

REACH = 1.5
HALVINGS = 8
CORRECTIONS = 2
MARGIN = 1e-5
ARMIJO = 1e-8
LINEAR = 0.1


class LineSearch:
    """`refused` is the last point tried at which the program was not finite."""

    def __init__(self, program: Program, stage: Stage, iterate: Iterate) -> None:
        self._program = program
        self._reach = REACH
        self._crawls = self._leaps = 0
        self._is_linear = True
        self.refused: Floats | None = None
        self.restart(stage, iterate)
        self._ceiling = max(0.1, 1.2 * self._residual)
        self._nearly_feasible = 1e-4 * max(1.0, self._residual)

    def restart(self, stage: Stage, iterate: Iterate) -> None:
        self._stage = stage
        self._filter: list[tuple[float, float]] = []
        self._residual, self._objective = stage.merits(
            iterate.point, iterate.slacks, iterate.allowed
        )

    def search(
        self, iterate: Iterate, model: Linearisation, step: Step
    ) -> tuple[Iterate, float] | None:
        """The next iterate and the share of the step taken; None if no share will do."""
        self._slope = model.slope(step)
        self._noise = 1e-14 * abs(self._objective) + model.dual_scale * 1e-11
        self._negligible = model.length(step.x) < 1e-7
        sizes = np.maximum(self._program.typical, np.abs(iterate.point.x))
        longest = self._reach / max(largest(np.abs(step.x / sizes)), 1e-300)
        share = min(step.primal_limit, longest)
        if self._crawls >= 4 and self._leaps < 5:
            # The filter is crawling along a curved valley. Newton's method alone often gets out.
            self._leaps += 1
            self._filter, self._residual, self._objective = [], self._ceiling, np.inf
        if longest < step.primal_limit and self._is_linear:
            # The cap guards against curvature. It is lifted for as long as none shows.
            bold = self._moved(iterate, step, step.primal_limit)
            surprise = self._stage.residual(bold.point, bold.slacks) - bold.allowed
            surprise -= (1 - step.primal_limit) * (model.residual - iterate.allowed)
            self._is_linear = bool(surprise @ surprise < (LINEAR * self._residual) ** 2)
            if self._is_linear:
                longest = share = step.primal_limit
        for halvings in range(HALVINGS):
            trial, residual, accepted = self._try(iterate, step, share)
            if not accepted and halvings == 0 and self._residual <= residual < np.inf:
                corrected = self._correct(iterate, model, trial, share)
                if corrected:
                    trial, accepted = corrected, True
            if accepted:
                self._crawls = self._crawls + 1 if halvings >= 3 else 0
                if halvings:
                    self._reach = REACH
                elif longest < step.primal_limit:
                    self._reach *= 1.5
                return trial, share
            share /= 2
        return None

    def _correct(
        self, iterate: Iterate, model: Linearisation, trial: Iterate, share: float
    ) -> Iterate | None:
        curvature, previous, taken = np.zeros_like(iterate.allowed), np.inf, share
        for _ in range(CORRECTIONS):
            found = self._stage.residual(trial.point, trial.slacks) - trial.allowed
            curvature += (found - (1 - taken) * (model.residual - iterate.allowed)) / taken
            step = model.corrected(curvature)
            taken = min(share, step.primal_limit)
            trial, residual, accepted = self._try(iterate, step, taken)
            if accepted:
                return trial
            if not residual < 0.9 * previous:
                break
            previous = residual
        return None

    def _moved(self, iterate: Iterate, step: Step, share: float) -> Iterate:
        return Iterate(
            self._program.at(iterate.point.x + share * step.x),
            iterate.slacks + share * step.slacks,
            iterate.multipliers,
            iterate.allowed + share * step.allowed,
        )

    def _try(self, iterate: Iterate, step: Step, share: float) -> tuple[Iterate, float, bool]:
        trial = self._moved(iterate, step, share)
        point, slacks, allowed = trial.point, trial.slacks, trial.allowed
        residual, objective = self._stage.merits(point, slacks, allowed)
        if not isfinite(residual + objective):
            self.refused = point.x
            return iterate, np.inf, False
        if not self._accepts(residual, objective, share):
            return trial, residual, False

        self._residual, self._objective = residual, objective
        first = self._program.equations
        multipliers = iterate.multipliers.copy()
        multipliers[:first] += share * step.multipliers[:first]
        duals = -(multipliers[first:] + step.dual_limit * step.multipliers[first:])
        central = self._stage.forces / slacks
        multipliers[first:] = -np.minimum(np.maximum(duals, 1e-10 * central), 1e10 * central)
        return Iterate(point, slacks, multipliers, allowed), residual, True

    def _accepts(self, residual: float, objective: float, share: float) -> bool:
        before, objective_before = self._residual, self._objective
        if residual > self._ceiling:
            return False
        within_rounding = (
            max(residual, before) < 1e-8 and objective <= objective_before + self._noise
        )
        if self._negligible or within_rounding:
            return True
        if any(residual >= r and objective >= o for r, o in self._filter):
            return False
        promising = self._slope < 0 and share * min(-self._slope, 1e50) ** 2.3 > before**1.1
        if promising and before <= self._nearly_feasible:
            return objective <= objective_before + ARMIJO * share * self._slope + self._noise
        corner = (1 - MARGIN) * before, objective_before - ARMIJO * before
        if residual <= corner[0] or objective <= corner[1]:
            self._filter.append(corner)
            return True
        return False
