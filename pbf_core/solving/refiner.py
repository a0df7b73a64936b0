"""The rounds of automatic mode. The constants were chosen on the catalogue.

While one solution alone shows that its mesh is too coarse, it is refined there. After that, each
round solves on the mesh and on a staggered one with twice the elements. Their difference estimates
the error and shows where it is; the finer solution is the answer if the error is small enough.
"""

from dataclasses import replace

import numpy as np

from pbf_core.optimizer import Settings
from pbf_core.options import Options
from pbf_core.solution.optimum import Optimum
from pbf_core.solution.records import Refinement
from pbf_core.solving import meshes, refinement
from pbf_core.solving.attempt import WARM, Attempt, Plan
from pbf_core.solving.diagnosis import impulse
from pbf_core.solving.estimate import Estimate, estimate, excesses_of
from pbf_core.solving.local import is_plainly_coarse, where_the_residual_is
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.moves import Moves, moves_of
from pbf_core.solving.resuming import resumed
from pbf_core.solving.rounds import Round, diverges, stagnates
from pbf_core.solving.search import CAUTIOUS, PATIENCE
from pbf_core.solving.weights import (
    SMALLEST_OMEGA,
    is_singular,
    shares_omega,
    softened,
    weights_after,
)

MOST_ROUNDS, MOST_ITERATIONS = 20, 1000  # after either, no further round is begun
MOST_LOCAL_STEPS, MOST_MOVES = 4, 3  # between two rounds; and of those, for the switches alone
PAYING_MOVE = 3  # times the tolerance: after a smaller change in F, no switch is moved again
MOST_TIGHTENINGS, MOST_TIGHTER = 2, 1000  # of ω on one mesh, and by how much at once
BRIEFEST_PULSE = 1e-6  # of the horizon: a control that is still growing on this is an impulse
MOST_OVERSIZED = 30  # the objective's scale over its size
NEGLIGIBLE_BIAS = 0.2  # of the tolerance
# Once the tolerance is met, further rounds polish the shape of the control, which F hardly feels.
POLISHING_ROUNDS, POLISHING_PATIENCE = 4, 50
POLISHING_GAIN = 2  # it ends when a round cuts the change in the functions by less
# With more unknowns it would double a wait that is felt, so this much more change is let stand.
MOST_POLISHED, NEARLY_SETTLED = 4000, 100
# The optimiser may stop at this share of the error that the mesh still has, or at this floor.
OPTIMISER_SHARE, LEAST_ACCEPTABLE = 0.01, 1e-10
FIRST_GUESS, LARGEST_ERROR = 3, 1e-2  # that error over the residual at first; and its most
# A warm start's first barrier parameter, as a share of F, follows the change to be expected.
MU_PER_CHANGE, LEAST_MU, MU_WITHOUT_BARRIER = 0.1, 3e-7, 1e-9
PAUSE = 0.1  # of the tolerance: the barrier falls further only on the mesh that is the answer
MARGIN = 3  # the residual is taken to be this much larger when the high modes lose their own ω


class Refiner:
    """`latest` is the last attempt, and `ending` what stopped the refinement early."""

    latest: Attempt
    earlier: Optimum | None = None  # of a warm start, for the first mesh that is like its own

    def __init__(self, options: Options, monitor: Monitor) -> None:
        self._options, self._tolerance, self._monitor = options, options.tolerance, monitor
        self._shape_tolerance = refinement.shape_tolerance(options.tolerance)
        self.rounds: list[Round] = []
        self.records: list[Refinement] = []
        self.last_usable: Round | None = None
        self.ending = f"{MOST_ROUNDS} rounds of refinement were not enough"
        self._counted = 0

    def refine(self) -> None:
        self._coarse = self.latest
        self._note_usable()
        mesh: Plan | None = None
        for _ in range(MOST_ROUNDS):
            found = self._solve_coarse(mesh) and self._solve_fine()
            if not found:
                self.ending = "the optimiser failed on a finer mesh"
                return
            self._record(found.error)
            self.last_usable = Round(
                self.latest, tuple(self.records), found, self._coarse.optimum(None)
            )
            self.rounds.append(self.last_usable)
            if self._is_done(found) or self._gives_up():
                return
            mesh = refinement.next_plan(self._coarse, self.latest, found)
            if mesh is None:
                self.ending = f"it would need more than {self._options.max_elements} elements"
                return

    def _is_done(self, found: Estimate) -> bool:
        done = self.rounds[-1]
        if not done.meets_tolerance:
            return False
        met = sum(each.meets_tolerance for each in self.rounds)
        # Until the shape has settled, one round can meet the tolerance by chance. Two do not.
        before = self.rounds[-2].estimate if met > 1 else None
        # A control that is not unique changes on every mesh.
        in_vain = before and found.changes.sum() > max(
            before.changes.sum() / POLISHING_GAIN, self._shape_tolerance
        )
        is_large = done.attempt.program.sparsity.unknowns > MOST_POLISHED
        return bool(
            found.shape_error <= self._shape_tolerance
            or in_vain
            or met > POLISHING_ROUNDS
            or (
                is_large and (before or found.shape_error <= NEARLY_SETTLED * self._shape_tolerance)
            )
        )

    def _gives_up(self) -> bool:
        attempts = [each.attempt for each in self.rounds]
        is_brief = np.diff(self.latest.plan.fractions).min() < BRIEFEST_PULSE
        if diverges(self.rounds) or stagnates(self.rounds) or (is_brief and impulse(attempts)):
            self.ending = "finer meshes no longer help"
        elif self._monitor.iterations > MOST_ITERATIONS:
            self.ending = "the optimiser makes too slow progress on the finer meshes"
        else:
            return False
        return True

    def _solve_coarse(self, mesh: Plan | None) -> bool:
        """Solves on that plan's mesh, if any, and on finer ones while it is plainly too coarse."""
        moves = 0 if self.rounds and self.rounds[-1].meets_tolerance else MOST_MOVES
        for step in range(MOST_LOCAL_STEPS + 1):
            if mesh is not None and not self._follow(self._softly(mesh)):
                return False
            change = abs(self.latest.measures.objective - self._coarse.measures.objective)
            if step and change < PAYING_MOVE * self._tolerance * self.latest.objective_size:
                moves = 0
            if self.latest.program.sparsity.unknowns > MOST_POLISHED / 2:
                moves = min(moves, 1)
            self._coarse = self.latest
            if step == MOST_LOCAL_STEPS or not is_plainly_coarse(self.latest, step < moves):
                break
            mesh = where_the_residual_is(self.latest)
            if mesh is None:
                break
            self._record(self.latest.relative_residual)
        return True

    def _softly(self, mesh: Plan) -> Plan:
        """A plan on that mesh, with the weights that the latest solution asks for, but soft."""
        scaling = _rescaled(self.latest).scaling
        weights = softened(weights_after(self.latest, scaling), self._coarse, scaling)
        return replace(mesh, scaling=scaling, weights=weights)

    def _solve_fine(self) -> Estimate | None:
        coarse = self._coarse
        moves, mesh = moves_of(coarse), meshes.fractions_of(coarse.trajectory)
        fixed = meshes.among(mesh, meshes.fixed_nodes(coarse.plan.model, coarse.trajectory))
        finer = meshes.halved(meshes.staggered(mesh, fixed | moves.jumps))
        for target in moves.worth(refinement.NEGLIGIBLE_GAIN * self._tolerance):
            if len(finer) <= self._options.max_elements:
                finer = meshes.with_node(finer, target, finer)
        plan = replace(_rescaled(coarse), fractions=mesh).on_mesh(finer)
        weights = weights_after(coarse, plan.scaling)
        if is_singular(coarse):
            weights = softened(weights, coarse, plan.scaling)
        if not self._follow(replace(plan, weights=weights)):
            return None
        found: Estimate | None = estimate(coarse, self.latest, moves)
        for improve in (self._unbiased, self._balanced, self._finished):
            found = found and improve(found, moves)
        return found

    def _unbiased(self, found: Estimate, moves: Moves) -> Estimate | None:
        """The search's ω and τ may be too large to compare with, if the comparison is close."""
        coarse, fine = self._coarse, self.latest
        bias = (coarse.penalty_terms[0] + coarse.barrier_cost) / coarse.objective_size
        is_close = max(found.residual, found.objective - 2 * bias) <= self._tolerance
        if self.records or not is_close or bias <= NEGLIGIBLE_BIAS * self._tolerance:
            return found
        self.latest = coarse
        if not self._follow(self._softly(coarse.plan)):
            return None
        self._coarse, self.latest = self.latest, fine
        return estimate(self._coarse, fine, moves)

    def _balanced(self, found: Estimate, moves: Moves) -> Estimate | None:
        """Only the residual's high modes may still have an ω of their own, and not need it."""
        if found.error > self._tolerance or shares_omega(self.latest):
            return found
        plan = _rescaled(self.latest)
        weights = weights_after(self.latest, plan.scaling, residual_cut=1 / MARGIN)
        if weights.high_mode_omega:
            return found
        if not self._follow(replace(plan, weights=weights)):
            return None
        return estimate(self._coarse, self.latest, moves)

    def _finished(self, found: Estimate, moves: Moves) -> Estimate:
        """Lets the barrier fall to its end on a mesh that is good enough, which only gains."""
        if found.error > self._tolerance or not self.latest.result.resume:
            return found
        if found.shape_error > self._shape_tolerance:
            self._coarse = self._coarse.finished()
        self.latest = self.latest.finished()
        again = estimate(self._coarse, self.latest, moves)
        return replace(again, objective=min(again.objective, found.objective))

    def _follow(self, plan: Plan) -> bool:
        """Solves `plan`, and again with a smaller ω while that alone would spoil the comparison."""
        least, softer = float("inf"), self.latest
        for _ in range(1 + MOST_TIGHTENINGS):
            if not self._run(plan):
                return False
            latest = self.latest
            excess = latest.penalty_terms[0] / (latest.objective_size * self._tolerance)
            if excess > least:  # the mesh locks, and a smaller ω only makes that worse
                self.latest = softer
                break
            least, softer = excess, latest
            if excess <= NEGLIGIBLE_BIAS or self._options.omega or is_plainly_coarse(latest, False):
                break
            # At a singularity the multipliers grow as ω falls, and the bias falls only as its root.
            omega = latest.plan.weights.omega * min(NEGLIGIBLE_BIAS / excess / 2, 1) ** 3
            omega = max(omega, latest.plan.weights.omega / MOST_TIGHTER)
            if omega < SMALLEST_OMEGA:
                break
            plan = replace(latest.plan, weights=replace(latest.plan.weights, omega=omega))
        return True

    def _run(self, plan: Plan) -> bool:
        """Solves `plan` from the latest solution, in one way after another."""
        source = self.latest
        for settings in self._starts(plan):
            known = self._resumed(plan, settings)
            self.latest = known or plan.run(source.trajectory, settings, self._monitor.observe)
            if self._monitor.interruption:
                return False
            if self.latest.is_usable:
                # New scaling on the way can leave the pause too early for F.
                if self.latest.barrier_cost > self._tolerance * self.latest.objective_size / 2:
                    self.latest = self.latest.finished()
                self._note_usable()
                return True
        return False

    def _resumed(self, plan: Plan, settings: Settings) -> Attempt | None:
        earlier, self.earlier = self.earlier, None
        layout, final = self.latest.trajectory.parameter_values, replace(settings, mu=0, pause=0)
        return resumed(plan, layout, earlier, final, self._monitor) if earlier else None

    def _starts(self, plan: Plan) -> list[Settings]:
        latest, last = self.latest, self.rounds[-1].estimate if self.rounds else None
        size = latest.objective_size / plan.scaling.objective
        error = min(last.error if last else FIRST_GUESS * latest.relative_residual, LARGEST_ERROR)
        error = max(error, self._tolerance)
        acceptable = max(OPTIMISER_SHARE * error * size, LEAST_ACCEPTABLE)
        warm = Settings(MU_WITHOUT_BARRIER, 2 * PATIENCE, acceptable=acceptable, is_warm=True)
        pause = 0.0
        if len(weights := latest.program.barrier_weights):
            change = last.objective if last else excesses_of(latest).max()
            mu = size * max(latest.relative_residual, MU_PER_CHANGE * change, LEAST_MU)
            warm = replace(warm, mu=min(mu, WARM))
            pause = PAUSE * self._tolerance * size / max(float(weights.sum()), 1.0)
        if self.rounds and self.rounds[-1].meets_tolerance:
            return [replace(warm, max_iterations=POLISHING_PATIENCE)]
        return [
            replace(warm, pause=pause),
            Settings(10 * CAUTIOUS, 2 * PATIENCE, acceptable=acceptable),
            Settings(CAUTIOUS, PATIENCE, feasible_first=True, acceptable=acceptable),
        ]

    def _note_usable(self) -> None:
        record = self.latest.record(np.nan, self._monitor.iterations - self._counted)
        self.last_usable = Round(self.latest, (*self.records, record), None)

    def _record(self, error: float) -> None:
        self.records.append(self.latest.record(error, self._monitor.iterations - self._counted))
        self._counted = self._monitor.iterations


def _rescaled(attempt: Attempt) -> Plan:
    """Scaled along the solution, but so that F does not vanish beside a steep term of its cost."""
    plan, size = attempt.rescaled(), attempt.objective_size
    if size <= attempt.negligible_objective or plan.scaling.objective <= MOST_OVERSIZED * size:
        return plan
    return replace(plan, scaling=replace(plan.scaling, objective=MOST_OVERSIZED * size))
