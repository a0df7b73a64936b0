"""A filter line search with second-order corrections, after Wächter and Biegler (2006).

It differs from theirs in trusting the model less: no unknown may move by much more than its
typical size in one step, and the residual may not grow far beyond where it began. Without these,
an early step can wind an angle through whole turns and strand the solve there.
"""

from math import isfinite

import numpy as np

from pbf_core.arrays import Floats, largest
from pbf_core.optimizer.direction import NEARLY_FEASIBLE, Linearisation, Step
from pbf_core.optimizer.program import Program
from pbf_core.optimizer.stage import Iterate, Stage

# Their constants, by their symbols.
MARGIN = 1e-5  # γ_θ
ARMIJO = 1e-8  # η_φ and γ_φ
SLOPE_POWER, RESIDUAL_POWER = 2.3, 1.1  # s_φ and s_θ of the switching condition (19)
CORRECTIONS, CORRECTION_GAIN = 2, 0.9  # p_max and κ_soc; theirs are 4 and 0.99
DUAL_RANGE = 1e10  # κ_Σ of (16): how far z may be from τw/s

# Ours, chosen on the catalogue.
RADIUS, RADIUS_GROWTH = 1.5, 1.5  # of the box that a step must stay in, in typical sizes
LINEAR = 0.1  # the box is ignored while the linear model errs by less than this share
LEAST_CEILING, CEILING_GROWTH = 0.1, 1.2  # θ_max, and over the first residual; theirs is 1e4
HALVINGS = 8  # after which a larger shift is tried instead
# After this many steps in a row, each halved this often, the filter is reset, as IPOPT resets it.
CRAWLING_STEPS, CRAWLING_HALVINGS, MOST_RESETS = 4, 3, 5
TINY_STEP, TINY_RESIDUAL = 1e-7, 1e-8  # under these, the merits are rounding
RELATIVE_NOISE, ABSOLUTE_NOISE = 1e-14, 1e-11  # of Φ


class LineSearch:
    """`refused` is the last point tried at which the program was not finite."""

    def __init__(self, program: Program, stage: Stage, iterate: Iterate) -> None:
        self._program = program
        self._radius = RADIUS
        self._crawls = self._resets = 0
        self._is_linear = True
        self.refused: Floats | None = None
        self.restart(stage, iterate)
        self._ceiling = max(LEAST_CEILING, CEILING_GROWTH * self._residual)
        self._nearly_feasible = NEARLY_FEASIBLE * max(1.0, self._residual)

    def restart(self, stage: Stage, iterate: Iterate) -> None:
        self._stage = stage
        self._filter: list[tuple[float, float]] = []
        self._residual, self._phi = stage.merits(iterate.point, iterate.slacks, iterate.elastics)

    def search(
        self, iterate: Iterate, model: Linearisation, step: Step
    ) -> tuple[Iterate, float] | None:
        """The next iterate and the step length α; None if no length will do."""
        self._slope = model.slope(step)
        self._noise = RELATIVE_NOISE * abs(self._phi) + ABSOLUTE_NOISE * model.dual_scale
        self._negligible = model.length(step.x) < TINY_STEP
        sizes = np.maximum(self._program.typical, np.abs(iterate.point.x))
        in_box = self._radius / max(largest(np.abs(step.x / sizes)), np.finfo(float).tiny)
        alpha = min(step.primal_limit, in_box)
        if self._crawls >= CRAWLING_STEPS and self._resets < MOST_RESETS:
            # The filter is crawling along a curved valley. Newton's method alone often gets out.
            self._resets += 1
            self._filter, self._residual, self._phi = [], self._ceiling, np.inf
        if in_box < step.primal_limit and self._is_linear:
            # The box guards against curvature. It is lifted for as long as none shows.
            bold = self._moved(iterate, step, step.primal_limit)
            curvature = self._curvature(iterate, model, bold, step.primal_limit)
            self._is_linear = bool(curvature @ curvature < (LINEAR * self._residual) ** 2)
            if self._is_linear:
                in_box = alpha = step.primal_limit
        for halvings in range(HALVINGS):
            trial, residual, accepted = self._try(iterate, model, step, alpha)
            if not accepted and halvings == 0 and self._residual <= residual < np.inf:
                corrected = self._correct(iterate, model, trial, alpha)
                if corrected:
                    trial, accepted = corrected, True
            if accepted:
                self._crawls = self._crawls + 1 if halvings >= CRAWLING_HALVINGS else 0
                if halvings:
                    self._radius = RADIUS
                elif in_box < step.primal_limit:
                    self._radius *= RADIUS_GROWTH
                return trial, alpha
            alpha /= 2
        return None

    def _curvature(
        self, iterate: Iterate, model: Linearisation, trial: Iterate, alpha: float
    ) -> Floats:
        """What the rows did on the way to `trial` that the linear model did not foresee."""
        found = self._stage.residual(trial.point, trial.slacks) - trial.elastics
        return found - (1 - alpha) * (model.residual - iterate.elastics)

    def _correct(
        self, iterate: Iterate, model: Linearisation, trial: Iterate, alpha: float
    ) -> Iterate | None:
        curvature, previous, taken = np.zeros_like(iterate.elastics), np.inf, alpha
        for _ in range(CORRECTIONS):
            curvature += self._curvature(iterate, model, trial, taken) / taken
            step = model.corrected(curvature)
            taken = min(alpha, step.primal_limit)
            trial, residual, accepted = self._try(iterate, model, step, taken)
            if accepted:
                return trial
            if not residual < CORRECTION_GAIN * previous:
                break
            previous = residual
        return None

    def _moved(self, iterate: Iterate, step: Step, alpha: float) -> Iterate:
        return Iterate(
            self._program.at(iterate.point.x + alpha * step.x),
            iterate.slacks + alpha * step.slacks,
            iterate.multipliers,
            iterate.elastics + alpha * step.elastics,
        )

    def _try(
        self, iterate: Iterate, model: Linearisation, step: Step, alpha: float
    ) -> tuple[Iterate, float, bool]:
        trial = self._moved(iterate, step, alpha)
        point, slacks, elastics = trial.point, trial.slacks, trial.elastics
        residual, phi = self._stage.merits(point, slacks, elastics)
        if not isfinite(residual + phi):
            self.refused = point.x
            return iterate, np.inf, False
        if not self._accepts(residual, phi, alpha):
            return trial, residual, False

        self._residual, self._phi = residual, phi
        first = self._program.equations
        multipliers = iterate.multipliers.copy()
        multipliers[:first] += model.multiplier_length(step, alpha) * step.multipliers[:first]
        duals = -(multipliers[first:] + step.dual_limit * step.multipliers[first:])
        central = self._stage.targets / slacks
        duals = np.minimum(np.maximum(duals, central / DUAL_RANGE), DUAL_RANGE * central)
        multipliers[first:] = -duals
        return Iterate(point, slacks, multipliers, elastics), residual, True

    def _accepts(self, residual: float, phi: float, alpha: float) -> bool:
        before, phi_before = self._residual, self._phi
        if residual > self._ceiling:
            return False
        within_rounding = max(residual, before) < TINY_RESIDUAL and phi <= phi_before + self._noise
        if self._negligible or within_rounding:
            return True
        if any(residual >= r and phi >= p for r, p in self._filter):
            return False
        descent = min(-self._slope, 1e50)  # so that the power cannot overflow
        promising = descent > 0 and alpha * descent**SLOPE_POWER > before**RESIDUAL_POWER
        if promising and before <= self._nearly_feasible:
            return phi <= phi_before + ARMIJO * alpha * self._slope + self._noise
        corner = (1 - MARGIN) * before, phi_before - ARMIJO * before
        if residual <= corner[0] or phi <= corner[1]:
            self._filter.append(corner)
            return True
        return False
