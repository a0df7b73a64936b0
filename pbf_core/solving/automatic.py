"""Automatic mode: chooses the scaling, ω, τ, the mesh and the degrees until the tolerance is met.

While the residual alone shows that a mesh is too coarse, it is refined where the residual is.
After that, each round solves on the mesh and on a staggered one with twice the elements. Their
difference estimates the error and shows where it is; the finer solution is the answer if the error
is small enough.
"""

from dataclasses import replace

import numpy as np

from pbf_core.optimizer import Settings
from pbf_core.options import Options
from pbf_core.problem.model import Model
from pbf_core.solution.records import Refinement
from pbf_core.solving import meshes, refinement, verdict
from pbf_core.solving.attempt import WARM, Attempt, Plan
from pbf_core.solving.contradiction import GROSS, contradiction
from pbf_core.solving.degrees import next_degrees
from pbf_core.solving.diagnosis import impulse
from pbf_core.solving.estimate import Estimate, estimate, excesses_of
from pbf_core.solving.hamiltonian import moves_of
from pbf_core.solving.local import misses_a_singularity, where_the_residual_is
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.rounds import (
    Round,
    best_of,
    diverges,
    fell_short,
    solved,
    stagnates,
    standing,
)
from pbf_core.solving.search import PATIENCE, coarse_plan, search
from pbf_core.solving.verdict import Verdict
from pbf_core.solving.weights import is_balanced, is_singular, softened, weights_after
from pbf_core.trajectory import Trajectory

MOST_ROUNDS, MOST_ITERATIONS = 20, 1000  # after either, no further round is begun
POLISHING_ROUNDS = 4  # spent on the shape of the control once the tolerance is met
MOST_POLISHED = 4000  # unknowns: beyond, polishing would double a wait that is felt already
MOST_OVERSIZED = 30  # the objective's scale over its size
POLISHING_PATIENCE = 50
SHAPE_TOLERANCE = 1.5  # times the tolerance, for the mean square change in the functions
HALVING_GAIN = 30  # by which halving a mesh can be expected to cut its residual
MOST_LOCAL_STEPS = 4  # between two rounds
POLISHING_GAIN = 2  # polishing ends when a round cuts the change in the functions by less
FAST = 0.4  # the share of 2ᵖ by which halving must cut the residual before a degree rises
BRIEFEST_PULSE = 1e-6  # of the horizon: a control that is still growing on this is an impulse
NEGLIGIBLE_BIAS = 0.2  # of the tolerance
# The optimiser may stop at this share of the error that the mesh still has, or at this floor.
OPTIMISER_SHARE, LEAST_ACCEPTABLE = 0.01, 1e-10
# A warm start's first barrier parameter, as a share of F, follows the change to be expected.
MU_PER_CHANGE, LEAST_MU, MU_WITHOUT_BARRIER = 0.1, 3e-7, 1e-9
PAUSE = 0.1  # of the tolerance: the barrier falls further only for the mesh that is the answer


def solve_automatically(
    model: Model, options: Options, monitor: Monitor, warm_start: Trajectory | None
) -> tuple[Attempt, Verdict, tuple[Refinement, ...]]:
    refiner = _Refiner(monitor)
    with monitor.keeping_the_answer():
        plan, guess = coarse_plan(model, options, warm_start)
        refiner.latest = search(plan, guess, warm_start, monitor)
        if not monitor.interruption:
            if found := contradiction(model, refiner.latest.trajectory, GROSS):
                return refiner.latest, found, ()
            if refiner.latest.is_usable:
                refiner.refine()
    return _conclude(refiner, model, options, monitor)


def _conclude(
    refiner: "_Refiner", model: Model, options: Options, monitor: Monitor
) -> tuple[Attempt, Verdict, tuple[Refinement, ...]]:
    rounds = refiner.rounds
    met = standing(rounds)
    if met and monitor.interruption in (None, "time_limit", "iteration_limit", "memory"):
        return met.attempt, solved(met, rounds), met.records
    best = best_of(rounds, refiner.last_usable) if refiner.last_usable else None
    if monitor.interruption:
        shown = best.attempt if best else monitor.latest(model)
        ending = verdict.interrupted(monitor.interruption, options, best and best.record.error)
        return shown, ending, best.records if best else ()
    latest, records = refiner.latest, tuple(refiner.records)
    if diverges(rounds):
        return rounds[-1].attempt, verdict.unbounded_in_the_limit(rounds[-1].attempt), records
    if latest.converged and latest.multipliers_diverge and not rounds:
        return latest, verdict.infeasible(latest), records
    if best is None or (not rounds and latest.result.outcome in ("outgrown", "infeasible")):
        return latest, verdict.failure(latest, monitor.history), records
    return best.attempt, fell_short(best, rounds, refiner.ending), best.records


class _Refiner:
    """`latest` is the last attempt, and `ending` what stopped the refinement early."""

    latest: Attempt

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor
        self.rounds: list[Round] = []
        self.records: list[Refinement] = []
        self.last_usable: Round | None = None
        self.ending = f"{MOST_ROUNDS} rounds of refinement were not enough"
        self._counted = 0

    def refine(self) -> None:
        plan, options = self.latest.plan, self.latest.plan.options
        self._coarse = self.latest
        self._note_usable()
        for _ in range(MOST_ROUNDS):
            if not (self._solve_coarse(plan) and self._solve_fine()):
                self.ending = "the optimiser failed on a finer mesh"
                return
            done = self.rounds[-1]
            assert done.estimate is not None
            if not done.meets_tolerance and standing(self.rounds):
                return  # polishing has found nothing better
            is_settled = done.estimate.shape_error <= SHAPE_TOLERANCE * options.tolerance
            met = sum(each.meets_tolerance for each in self.rounds)
            is_settled |= done.attempt.program.sparsity.unknowns > MOST_POLISHED
            if done.meets_tolerance and is_settled or met > POLISHING_ROUNDS:
                return
            if met > 1 and _keeps_changing(self.rounds[-2].estimate, done.estimate, options):
                return
            if np.diff(done.attempt.plan.fractions).min() < BRIEFEST_PULSE and impulse(
                [each.attempt for each in self.rounds]
            ):
                return
            if diverges(self.rounds) or stagnates(self.rounds):
                self.ending = "finer meshes no longer help"
                return
            if self._monitor.iterations > MOST_ITERATIONS:
                self.ending = "the optimiser makes too slow progress on the finer meshes"
                return
            following = self._next_plan(done.estimate)
            if following is None:
                self.ending = f"it would need more than {options.max_elements} elements"
                return
            plan = following

    def _solve_coarse(self, mesh: Plan) -> bool:
        """Solves on that plan's mesh, and on finer ones while the residual is plainly too large."""
        tolerance = mesh.options.tolerance
        for step in range(MOST_LOCAL_STEPS + 1):
            latest = self.latest
            if mesh is not latest.plan or _is_biased(latest):
                plan = replace(
                    _rescaled(latest),
                    fractions=mesh.fractions,
                    degrees=mesh.degrees,
                    clustered=mesh.clustered,
                )
                weights = softened(weights_after(latest, plan.scaling), self._coarse, plan.scaling)
                if not self._follow(replace(plan, weights=weights)):
                    return False
            self._coarse = self.latest
            residual = self.latest.relative_residual
            if not HALVING_GAIN * tolerance < residual or step == MOST_LOCAL_STEPS:
                break
            finer = where_the_residual_is(self.latest)
            if finer is None:
                break
            self._record(self.latest, residual)
            mesh = finer
        return True

    def _solve_fine(self) -> bool:
        coarse = self._coarse
        model, options = coarse.plan.model, coarse.plan.options
        moves, mesh = moves_of(coarse), meshes.fractions_of(coarse.trajectory)
        held = meshes.among(mesh, meshes.fixed_nodes(model, coarse.trajectory)) | moves.jumps
        finer = meshes.halved(meshes.staggered(mesh, held))
        for target in moves.worth(refinement.NEGLIGIBLE_GAIN * options.tolerance):
            if len(finer) <= options.max_elements:
                finer = meshes.with_node(finer, target, finer)
        plan = replace(_rescaled(coarse), fractions=mesh).on_mesh(finer)
        weights = weights_after(coarse, plan.scaling)
        if is_singular(coarse):
            weights = softened(weights, coarse, plan.scaling)
        if not self._follow(replace(plan, weights=weights)):
            return False
        found = estimate(coarse, self.latest, moves)
        if found.error <= options.tolerance and not is_balanced(self.latest):
            # Only the residual's high modes still have an ω of their own, and may not need it.
            plan = replace(_rescaled(self.latest), fractions=finer)
            weights = weights_after(self.latest, plan.scaling, residual_cut=1 / 3)
            if not weights.high_mode_omega:
                if not self._follow(replace(plan, weights=weights)):
                    return False
                found = estimate(coarse, self.latest, moves)
        if found.error <= options.tolerance and self.latest.result.resume:
            if found.shape_error > SHAPE_TOLERANCE * options.tolerance:
                coarse = self._coarse = coarse.finished()
            self.latest = self.latest.finished()
            found = estimate(coarse, self.latest, moves)
        self._record(self.latest, found.error)
        self.rounds.append(Round(self.latest, tuple(self.records), found))
        self.last_usable = self.rounds[-1]
        return True

    def _follow(self, plan: Plan) -> bool:
        """Solves `plan` from the latest solution, in one way after another."""
        source = self.latest
        for settings in self._starts(plan):
            self.latest = plan.run(source.trajectory, settings, self._monitor.observe)
            if self._monitor.interruption:
                return False
            if self.latest.is_usable:
                self._note_usable()
                return True
        return False

    def _note_usable(self) -> None:
        record = self.latest.record(np.nan, self._monitor.iterations - self._counted)
        self.last_usable = Round(self.latest, (*self.records, record), None)

    def _record(self, attempt: Attempt, error: float) -> None:
        self.records.append(attempt.record(error, self._monitor.iterations - self._counted))
        self._counted = self._monitor.iterations

    def _starts(self, plan: Plan) -> list[Settings]:
        size = self.latest.objective_size / plan.scaling.objective
        error = min(self.rounds[-1].record.error, 1e-2) if self.rounds else 1e-3
        error = max(error, plan.options.tolerance)
        acceptable = max(OPTIMISER_SHARE * error * size, LEAST_ACCEPTABLE)
        known = (
            self.rounds[-1].estimate.objective if self.rounds else excesses_of(self.latest).max()
        )
        mu = min(size * max(self.latest.relative_residual, MU_PER_CHANGE * known, LEAST_MU), WARM)
        if not len(self.latest.program.barrier_weights):
            mu = min(mu, MU_WITHOUT_BARRIER)
        warm = Settings(mu, 2 * PATIENCE, acceptable=acceptable, is_warm=True)
        if standing(self.rounds):
            return [replace(warm, max_iterations=POLISHING_PATIENCE)]
        weight = max(float(self.latest.program.barrier_weights.sum()), 1.0)
        if len(self.latest.program.barrier_weights):
            warm = replace(warm, pause=PAUSE * plan.options.tolerance * size / weight)
        return [
            warm,
            Settings(1e-2, 2 * PATIENCE, acceptable=acceptable),
            Settings(1e-3, PATIENCE, feasible_first=True, acceptable=acceptable),
        ]

    def _next_plan(self, found: Estimate) -> Plan | None:
        coarse, fine = self._coarse, self.latest
        options, tolerance = fine.plan.options, fine.plan.options.tolerance
        if not is_balanced(fine):
            tolerance = min(tolerance, max(found.residual / 3, tolerance / 100))
        unresolved = coarse.penalty_terms[1] + fine.penalty_terms[1]
        residual_matters = (
            not fine.program.overdetermined.any()
            or unresolved > 0.01 * found.objective * fine.objective_size
        )
        orders = coarse.program.grid.degrees.repeat(2)
        pieces = refinement.pieces_wanted(found, tolerance, orders, residual_matters)
        degrees, wanted = coarse.plan.degrees, 2.0 * pieces.reshape(-1, 2).max(axis=1)
        is_fast = coarse.relative_residual > FAST * 2.0 ** degrees.min() * fine.relative_residual
        # Where switches are the error, a higher degree only widens the band.
        if is_fast and not found.switches:
            degrees, wanted = next_degrees(coarse, wanted)
            rose = (degrees > coarse.plan.degrees).repeat(2)
            pieces = np.where(
                rose, np.minimum(pieces, wanted.repeat(2) // 2).astype(np.intp), pieces
            )
        plan = replace(fine.plan, fractions=found.fractions[::2], degrees=degrees)
        if misses_a_singularity(fine, found):
            return replace(plan, clustered=True)
        fixed, start = meshes.fixed_nodes(plan.model, fine.trajectory), fine.trajectory.nodes[0]
        for fewer in refinement.ever_fewer(pieces, found):
            mesh = refinement.next_mesh(found, fewer, fixed, start, options.tolerance)
            if 2 * (len(mesh) - 1) <= options.max_elements:
                return plan.on_mesh(mesh)
        return None


def _is_biased(first: Attempt) -> bool:
    """Whether the search's ω and τ spoil a solution that is otherwise worth comparing."""
    bias = (first.penalty_terms[0] + first.barrier_cost) / first.objective_size
    residual, tolerance = first.relative_residual, first.plan.options.tolerance
    return bias > (residual if residual > HALVING_GAIN * tolerance else NEGLIGIBLE_BIAS * tolerance)


def _keeps_changing(before: Estimate | None, now: Estimate, options: Options) -> bool:
    """Whether the control is not unique, so that polishing it is in vain."""
    least = before.changes.sum() / POLISHING_GAIN if before else 0.0
    return bool(now.changes.sum() > max(least, SHAPE_TOLERANCE * options.tolerance))


def _rescaled(attempt: Attempt) -> Plan:
    """Scaled along the solution, but so that F does not vanish beside a steep term of its cost."""
    plan, size = attempt.rescaled(), attempt.objective_size
    if size <= attempt.negligible_objective or plan.scaling.objective <= MOST_OVERSIZED * size:
        return plan
    return replace(plan, scaling=replace(plan.scaling, objective=MOST_OVERSIZED * size))
