"""The primal-dual penalty-barrier method: Newton steps along a path of stages.

The constants here were chosen on the catalogue. Errors and residuals are of the scaled program.
"""

from collections.abc import Callable
from math import isfinite, sqrt

import numpy as np

from pbf_core.arrays import Floats, largest
from pbf_core.optimizer.convergence import Convergence
from pbf_core.optimizer.direction import Linearisation
from pbf_core.optimizer.interface import Outcome, Progress, Result, Settings
from pbf_core.optimizer.line_search import TINY_RESIDUAL, TINY_STEP, LineSearch
from pbf_core.optimizer.multipliers import least_squares_multipliers
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.optimizer.program import Point, Program
from pbf_core.optimizer.restoration import restoration_steps
from pbf_core.optimizer.stage import SMALLEST_EXACT_OMEGA, Iterate, Stage

# An unknown has outgrown its scaling at this many typical sizes, or this many times its start.
OUTGROWN, OUTGROWN_START = 10, 3
# A resumed run has the last stage's barrier but not its short steps, and would crush a slack.
RESUMED_TO_BOUNDARY = 0.97
MOST_IDLE = 12  # iterations at an acceptable error; IPOPT's acceptable_iter is 15

# When the line search fails, the step is shortened through a least shift, as in Levenberg and
# Marquardt's method. The shift fades again over the next steps.
MOST_RETRIES, LEAST_RETRY_SHIFT, RETRY_GROWTH, RETRY_DECAY, NO_SHIFT = 5, 1e-4, 30, 5, 1e-8
SHORT_STEP = 0.2  # after a shorter shifted step, the shift grows rather than falls
MOST_ESCAPES = 3  # from saddles

# After so many blocked steps, a barrier below LOW is raised by a factor, to at most HIGHEST.
BLOCKED_STEPS, MOST_RECENTRINGS = 3, 6
LOW_BARRIER, BARRIER_RISE, HIGHEST_BARRIER, HIGHEST_AT_ONCE = 3e-4, 30, 1e-3, 1e-4
# After so many jammed steps at such a residual, the linearised constraints have no solution within
# the bounds (Wächter and Biegler, 2000), and only restoration gets out.
JAMMED_STEPS, FAR_FROM_FEASIBLE = 4, 1e-2

# Restoration ends at this share of the residual, or at this residual if it comes first of all.
RESTORED_SHARE, RESTORED_FIRST, MOST_RESTORATIONS, MOST_RESTORING_STEPS = 0.1, 1e-3, 3, 40

# Rows that must hold exactly are aimed at to the first, and count as met within the last.
EXACT_AIM, EXACT_IF_IDLE, EXACT_ENOUGH = 1e-10, 1e-9, 1e-7
# An augmented Lagrangian lowers ω when an update fails to cut the violation to this share.
EXPECTED_SHARE, OMEGA_CUT = 0.03, 1000


def minimise(
    program: Program, point: Point, settings: Settings, observe: Callable[[Progress], bool]
) -> Result:
    """Starts at `point`, strictly inside the bounds. `observe` sees each iterate; true stops."""
    if not point.is_finite():
        return Result("not_finite", point, np.zeros(program.sparsity.rows), 0)
    run = _Run(program, point, settings, observe)
    return run.until_done(run.restore(RESTORED_FIRST) if settings.feasible_first else None)


class _Run:
    def __init__(
        self,
        program: Program,
        point: Point,
        settings: Settings,
        observe: Callable[[Progress], bool],
    ) -> None:
        self._program, self._settings, self._observe = program, settings, observe
        self.system = NewtonSystem(program)
        self._largest = max(OUTGROWN, OUTGROWN_START * self._extent(point))
        self.iterations = 0
        self._step_length = self._least_shift = 0.0
        self._violation = np.inf
        self._restorations = self._recentrings = self._escapes = self._idle = 0
        self.error = np.inf
        self._pause = settings.pause if settings.is_warm else 0.0

        first, relaxed = program.equations, program.first_bound
        slacks = point.rows[first:].copy()
        if settings.multipliers is None:
            margin = settings.margin * program.row_sizes[first:relaxed]
            slacks[: relaxed - first] = np.maximum(slacks[: relaxed - first], margin)
            self._begin(point, slacks, settings.mu)
        else:
            self._resume(point, slacks, settings.multipliers)

    def until_done(self, outcome: Outcome | None = None) -> Result:
        while outcome is None:
            outcome = self.advance()
        iterate, is_paused = self.iterate, self._pause and not self._stage.is_last
        self._pause = self._idle = 0
        self._convergence.release()  # a paused run is kept, and its factors can be large
        return Result(
            outcome,
            iterate.point,
            iterate.multipliers,
            self.iterations,
            self.error,
            self.search.refused,
            self.system,
            self._stage.barrier,
            self.until_done if is_paused and outcome == "converged" else None,
        )

    def _begin(self, point: Point, slacks: Floats, mu: float) -> None:
        """Starts from least-squares multipliers, so that the first Hessian sees the constraints."""
        program, first = self._program, self._program.equations
        none = np.zeros(program.sparsity.rows)
        if self._settings.is_warm:
            stage = Stage(program, 0.0, none, least_barrier=max(mu, self._pause))
        else:
            stage = Stage(program, mu, none)
        multipliers = least_squares_multipliers(program, self.system, point, slacks, none)
        multipliers[first:] = np.minimum(multipliers[first:], -stage.targets / slacks)
        self._enter(stage, point, slacks, multipliers)
        self.search = LineSearch(program, stage, self.iterate)

    def _resume(self, point: Point, slacks: Floats, multipliers: Floats) -> None:
        """An inequality keeps the slack that centres its multiplier. A bound's is its own value."""
        program, first, relaxed = self._program, self._program.equations, self._program.first_bound
        stage = Stage(program, 0.0, multipliers, least_barrier=max(self._settings.mu, self._pause))
        stage.to_boundary = RESUMED_TO_BOUNDARY
        slacks[: relaxed - first] = stage.targets[: relaxed - first] / -multipliers[first:relaxed]
        self._enter(stage, point, slacks, multipliers)
        self.search = LineSearch(program, stage, self.iterate)

    def _enter(self, stage: Stage, point: Point, slacks: Floats, multipliers: Floats) -> None:
        self._stage = stage
        self.iterate: Iterate = stage.enter(point, slacks, multipliers)
        self._convergence = Convergence(stage, self.system)

    def advance(self) -> Outcome | None:
        """One iteration; an outcome if there is to be no other."""
        model = Linearisation(self._program, self.iterate)
        model.aim_at(self._stage, self.iterate)
        if not isfinite(model.optimality):
            return "not_finite"
        reached = self._progress(model.infeasibility, model.optimality)
        outcome = self._finished(model) if self._stage.is_last else self._descend(model)
        self.error = max(model.error, 0.0 if self._stage.is_last else self._stage.barrier_mu)
        outcome = outcome or self._good_enough()
        stop = self._report(reached)
        if outcome or stop:
            return "stopped" if stop == "stopped" else outcome or stop
        if self._extent(self.iterate.point) > self._largest:
            return "outgrown"

        if self._convergence.jammed_steps >= BLOCKED_STEPS:
            self._recentre(model)
        is_jammed = self._convergence.jammed_steps >= JAMMED_STEPS
        may_restore = self._restorations < MOST_RESTORATIONS
        if is_jammed and may_restore and model.infeasibility > FAR_FROM_FEASIBLE:
            self._restorations += 1
            self._convergence.jammed_steps = 0
            return self.restore(RESTORED_SHARE * model.infeasibility)
        return None if self._step(model) else self._recover(model)

    def _step(self, model: Linearisation) -> bool:
        """Tries ever larger Hessian shifts until the line search accepts a step."""
        self._convergence.release()
        for retry in range(MOST_RETRIES):
            step = model.newton_step(self.system, self._least_shift)
            is_concave = self.system.shift > max(self._least_shift, NO_SHIFT)
            may_escape = is_concave and self._escapes < MOST_ESCAPES
            if step and may_escape and model.length(step.x) < TINY_STEP:
                self._escapes += 1
                step = model.off_the_saddle(self.system.shifts) or step
            found = step and self.search.search(self.iterate, model, step)
            if step and found:
                self.iterate, self._step_length = found
                self._convergence.record(model.solver, step, self._step_length)
                fades = self._least_shift > NO_SHIFT
                self._least_shift = self._least_shift / RETRY_DECAY if fades else 0.0
                if self._step_length < SHORT_STEP and self.system.shift:
                    self.system.raise_next_shift()
                self.system.count_step()
                self.iterations += 1
                return True
            self._least_shift = RETRY_GROWTH * max(self.system.shift, LEAST_RETRY_SHIFT)
            model.aim_at(self._stage, self.iterate)
            if retry == 1:
                self.search.restart(self._stage, self.iterate)
        self._least_shift = 0.0
        return False

    def _descend(self, model: Linearisation) -> Outcome | None:
        """Moves on from each stage that is solved well enough to start the next."""
        while not self._stage.is_last and self._convergence.is_near(model):
            if self._stage.barrier_mu <= self._pause:
                is_solved = model.error * model.dual_scale <= self._pause and self._step_length == 1
                return "converged" if is_solved else None
            self._change_stage(self._stage.next(self.iterate.multipliers, self._pause), model)
        return None

    def _good_enough(self) -> Outcome | None:
        acceptable = self._settings.acceptable
        self._idle += self.error < acceptable
        if self._idle <= MOST_IDLE or self.error >= acceptable:
            return None
        return "converged" if self._exact_violation() < max(EXACT_IF_IDLE, acceptable) else None

    def _exact_violation(self) -> float:
        stage = self._stage
        residual = stage.residual(self.iterate.point, self.iterate.slacks) - stage.offset
        broken = residual[: self._program.first_bound][stage.exact]
        return sqrt(broken @ broken)

    def _recentre(self, model: Linearisation) -> bool:
        """Steps that keep running into the bounds show that the barrier fell too soon."""
        stage, iterate = self._stage, self.iterate
        if self._recentrings >= MOST_RECENTRINGS or stage.barrier > LOW_BARRIER:
            return False
        self._recentrings += 1
        raised = min(
            max(BARRIER_RISE * stage.barrier, min(model.error / 10, HIGHEST_AT_ONCE)),
            HIGHEST_BARRIER,
        )
        self._change_stage(stage.with_barrier(raised, iterate.multipliers), model)
        return True

    def _change_stage(self, stage: Stage, model: Linearisation) -> None:
        self._enter(stage, self.iterate.point, self.iterate.slacks, self.iterate.multipliers)
        self.search.restart(stage, self.iterate)
        model.aim_at(stage, self.iterate)

    def _finished(self, model: Linearisation) -> Outcome | None:
        if not self._convergence.is_settled(model):
            return None
        if step := self._convergence.final_step:
            iterate, point = self.iterate, self._program.at(self.iterate.point.x + step.x)
            if isfinite(point.objective + point.rows.sum()):
                slacks = iterate.slacks + step.slacks
                multipliers = iterate.multipliers + step.multipliers
                self.iterate = Iterate(point, slacks, multipliers, iterate.elastics)
        stage = self._stage
        violation, previous = self._exact_violation(), self._violation
        if violation < min(EXACT_AIM, max(stage.mu, SMALLEST_EXACT_OMEGA)):
            return "converged"
        omega = stage.exact_omega
        if violation > EXPECTED_SHARE * previous:
            if omega < SMALLEST_EXACT_OMEGA or violation < EXACT_AIM:
                return "converged" if violation < EXACT_ENOUGH else "infeasible"
            omega /= OMEGA_CUT
        self._violation = violation
        self._change_stage(
            Stage(self._program, 0.0, self.iterate.multipliers, exact_omega=omega), model
        )
        return None

    def _recover(self, model: Linearisation) -> Outcome | None:
        """When no step is acceptable, regains feasibility and starts the stage afresh."""
        self._restorations += 1
        before, may_restore = self.iterations, self._restorations <= MOST_RESTORATIONS
        if self.error < 10 * self._settings.acceptable:
            # Rounding hides any further gain.
            return "converged" if self._exact_violation() < EXACT_ENOUGH else "infeasible"
        if may_restore and self._recentre(model):
            return None
        if not may_restore or model.infeasibility < TINY_RESIDUAL:
            return "stalled"
        outcome = self.restore(RESTORED_SHARE * model.infeasibility)
        return outcome or ("stalled" if self.iterations == before else None)

    def restore(self, goal: float) -> Outcome | None:
        point, slacks = self.iterate.point, self.iterate.slacks
        steps = restoration_steps(self._program, self.system, point, slacks)
        count = 0
        for count, (point, slacks, residual) in enumerate(steps, 1):
            self.iterations += 1
            self.iterate = self.iterate._replace(point=point, slacks=slacks)
            if residual < goal or count >= MOST_RESTORING_STEPS:
                break
            if outcome := self._report(self._progress(residual, np.nan)):
                return outcome
        if count:
            self._begin(point, slacks, self._stage.barrier_mu)
        return None

    def _progress(self, infeasibility: float, optimality: float) -> Progress:
        stage = self._stage
        return Progress(
            self.iterations,
            self.iterate.point,
            infeasibility,
            optimality,
            stage.omega[: self._program.first_bound],
            stage.barrier,
            self._step_length,
            self.system.shift,
        )

    def _report(self, progress: Progress) -> Outcome | None:
        if self._observe(progress):
            return "stopped"
        return "iteration_limit" if self.iterations >= self._settings.max_iterations else None

    def _extent(self, point: Point) -> float:
        return largest(np.abs(point.x / self._program.typical))
