"""Automatic mode: chooses the scaling, ω, τ and the mesh until the tolerance is met.

Each round solves on a mesh and again on its halves. The difference estimates the error and shows
where it is; the solution on the halves is the answer if the error is small enough.
"""

from dataclasses import replace

import numpy as np

from pbf_core.optimizer import Settings
from pbf_core.options import Options
from pbf_core.problem.model import Model
from pbf_core.solution.records import Refinement
from pbf_core.solving import refinement, verdict
from pbf_core.solving.attempt import WARM, Attempt, Plan
from pbf_core.solving.contradiction import GROSS, contradiction
from pbf_core.solving.degrees import next_degrees
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.refinement import Estimate
from pbf_core.solving.rounds import Round, compare, diverges, fell_short, solved, stagnates
from pbf_core.solving.search import PATIENCE, coarse_plan, pinned_fractions, search
from pbf_core.solving.verdict import Verdict
from pbf_core.solving.weights import is_balanced, softened, weights_after
from pbf_core.trajectory import Trajectory

MOST_ROUNDS = 20
POLISHING_ROUNDS = 4  # spent on the shape of the control once the tolerance is met
POLISHING_PATIENCE = 50


def solve_automatically(
    model: Model, options: Options, monitor: Monitor, warm_start: Trajectory | None
) -> tuple[Attempt, Verdict, tuple[Refinement, ...]]:
    plan, guess = coarse_plan(model, options, warm_start)
    latest = search(plan, guess, warm_start, monitor)
    if not monitor.interruption and (found := contradiction(model, latest.trajectory, GROSS)):
        return latest, found, ()
    rounds: list[Round] = []
    ending = None
    if latest.converged and not latest.multipliers_diverge:
        latest, ending = _refine(latest, monitor, rounds)
    records = tuple(done.record for done in rounds)

    met = [index for index, done in enumerate(rounds) if done.meets_tolerance]
    if met and monitor.interruption != "stopped":
        return rounds[met[-1]].attempt, solved(rounds[met[-1]]), records[: met[-1] + 1]
    if monitor.interruption:
        shown = rounds[-1].attempt if rounds else latest
        return shown, verdict.interrupted(monitor.interruption, options), records
    if diverges(rounds):
        return rounds[-1].attempt, verdict.unbounded_in_the_limit(rounds[-1].attempt), records
    if latest.converged and latest.multipliers_diverge:
        return latest, verdict.infeasible(latest), records
    if not rounds or latest.result.outcome in ("outgrown", "infeasible"):
        return latest, verdict.failure(latest, monitor.history), records
    best = min(range(len(rounds)), key=lambda index: rounds[index].estimate.error)
    return rounds[best].attempt, fell_short(rounds[best], ending), records[: best + 1]


def _refine(latest: Attempt, monitor: Monitor, rounds: list[Round]) -> tuple[Attempt, str | None]:
    """Appends to `rounds`. Returns the last attempt, and what ended the refinement early."""
    options, plan = latest.plan.options, latest.plan
    coarse, counted = latest, 0
    for _ in range(MOST_ROUNDS):
        plan = replace(latest.rescaled(), fractions=plan.fractions, degrees=plan.degrees)
        starts = _starts(rounds, latest.objective_size / plan.scaling.objective, options.tolerance)
        weights = weights_after(latest, plan.scaling)
        plan = replace(plan, weights=softened(weights, coarse, plan.scaling))
        coarse = latest = _follow(plan, latest.trajectory, starts, monitor)
        if _is_usable(coarse, monitor):
            halves = refinement.halved(refinement.fractions_of(coarse.trajectory))
            plan = replace(coarse.plan.on_mesh(halves), weights=weights)
            latest = _follow(plan, coarse.trajectory, starts, monitor)
        if not _is_usable(latest, monitor):
            return latest, "the optimiser failed on a finer mesh"

        rounds.append(compare(coarse, latest, monitor.iterations - counted))
        counted = monitor.iterations
        found = rounds[-1].estimate
        met = sum(done.meets_tolerance for done in rounds)
        if rounds[-1].meets_tolerance and found.shape_error <= 1.5 * options.tolerance:
            return latest, None
        if met > POLISHING_ROUNDS or diverges(rounds):
            return latest, None
        if stagnates(rounds):
            return latest, "finer meshes no longer help"
        following = _next_plan(coarse, latest, found)
        if following is None:
            return latest, f"it would need more than {options.max_elements} elements"
        plan = following
    return latest, f"{MOST_ROUNDS} rounds of refinement were not enough"


def _is_usable(attempt: Attempt, monitor: Monitor) -> bool:
    return attempt.converged and not attempt.multipliers_diverge and not monitor.interruption


def _starts(rounds: list[Round], objective_size: float, tolerance: float) -> list[Settings]:
    """The ways to start from the solution before, each tried if the last fails."""
    # While the mesh is poor, the optimiser need not be much better.
    error = min(rounds[-1].estimate.error, 1e-2) if rounds else 1e-3
    acceptable = max(0.01 * max(error, tolerance) * objective_size, 1e-10)
    if any(done.meets_tolerance for done in rounds):
        return [Settings(WARM, POLISHING_PATIENCE, acceptable=acceptable)]
    return [
        Settings(WARM, 2 * PATIENCE, acceptable=acceptable),
        Settings(1e-2, 2 * PATIENCE, acceptable=acceptable),
        Settings(1e-3, PATIENCE, feasible_first=True, acceptable=acceptable),
    ]


def _follow(plan: Plan, source: Trajectory, starts: list[Settings], monitor: Monitor) -> Attempt:
    for settings in starts:
        attempt = plan.run(source, settings, monitor.observe)
        if _is_usable(attempt, monitor) or monitor.interruption:
            break
    return attempt


def _next_plan(coarse: Attempt, fine: Attempt, found: Estimate) -> Plan | None:
    """A higher degree where the error is smooth, and shorter elements where it is not."""
    plan, options = coarse.plan, fine.plan.options
    tolerance = options.tolerance
    if not is_balanced(fine):
        tolerance = min(tolerance, max(found.residual / 3, tolerance / 100))
    unresolved = coarse.penalty_terms[1] + fine.penalty_terms[1]
    residual_matters = (
        not fine.program.overdetermined.any()
        or unresolved > 0.01 * found.objective * fine.objective_size
    )
    pieces = refinement.pieces_wanted(found, tolerance, fine.program.grid.degrees, residual_matters)
    pinned = pinned_fractions(plan.model, fine.trajectory.parameter_values)
    plan = replace(fine.plan, fractions=found.fractions[::2], degrees=plan.degrees)
    if options.degree is None and options.method in ("pbf", "lgr"):
        degrees, pieces = next_degrees(plan.degrees, pieces, coarse.defects, found)
        plan = replace(plan, degrees=degrees)
    for most in (3, 1):
        mesh = refinement.next_mesh(found, np.minimum(pieces, most), pinned, options.tolerance)
        if 2 * (len(mesh) - 1) <= options.max_elements:
            return plan.on_mesh(mesh)
    return None
