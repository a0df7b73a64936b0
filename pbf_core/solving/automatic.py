"""Automatic mode: chooses the scaling, ω, τ and the mesh until the tolerance is met.

Each round solves on a mesh and again on its halves. The difference estimates the error and shows
where it is; the solution on the halves is the answer if the error is small enough.
"""

from dataclasses import dataclass, replace

import numpy as np

from pbf_core.analysis import refinement
from pbf_core.analysis.measure import objective_of
from pbf_core.analysis.refinement import Estimate
from pbf_core.optimizer import Settings
from pbf_core.options import Options
from pbf_core.problem.model import Model
from pbf_core.records import Refinement
from pbf_core.solving import verdict
from pbf_core.solving.attempt import WARM, Attempt, Plan
from pbf_core.solving.contradiction import GROSS, contradiction
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.search import PATIENCE, coarse_plan, pinned_fractions, search
from pbf_core.solving.verdict import Verdict, quoted
from pbf_core.solving.weights import is_balanced, softened, weights_after
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Samples

MOST_ROUNDS = 20
POLISHING_ROUNDS = 4  # spent on the shape of the control once the tolerance is met
POLISHING_PATIENCE = 50
HIGHEST_DEGREE = 9


@dataclass(frozen=True, eq=False)
class Round:
    attempt: Attempt
    estimate: Estimate
    record: Refinement

    @property
    def meets_tolerance(self) -> bool:
        tolerance = self.attempt.plan.options.tolerance
        return self.estimate.error <= tolerance and is_balanced(self.attempt)


def solve_automatically(
    model: Model, options: Options, monitor: Monitor, warm_start: Trajectory | None
) -> tuple[Attempt, Verdict, tuple[Refinement, ...]]:
    plan, guess = coarse_plan(model, options, warm_start)
    latest = search(plan, guess, warm_start, monitor)
    if not monitor.interruption and (found := contradiction(model, latest.trajectory, GROSS)):
        return latest, found, ()
    rounds: list[Round] = []
    ending = None
    if latest.converged and not latest.is_strained:
        latest, ending = _refine(latest, monitor, rounds)
    records = tuple(done.record for done in rounds)

    met = [index for index, done in enumerate(rounds) if done.meets_tolerance]
    if met and monitor.interruption != "stopped":
        return rounds[met[-1]].attempt, _solved(rounds[met[-1]]), records[: met[-1] + 1]
    if monitor.interruption:
        shown = rounds[-1].attempt if rounds else latest
        return shown, verdict.interrupted(monitor.interruption, options), records
    if _diverges(rounds):
        return rounds[-1].attempt, verdict.unbounded_in_the_limit(rounds[-1].attempt), records
    if latest.converged and latest.is_strained:
        return latest, verdict.infeasible(latest), records
    if not rounds or latest.result.outcome in ("outgrown", "infeasible"):
        return latest, verdict.failure(latest, monitor.history), records
    best = min(range(len(rounds)), key=lambda index: rounds[index].estimate.error)
    return rounds[best].attempt, _short(rounds[best], ending), records[: best + 1]


def _refine(latest: Attempt, monitor: Monitor, rounds: list[Round]) -> tuple[Attempt, str | None]:
    """Appends to `rounds`. Returns the last attempt, and what ended the refinement early."""
    options, plan = latest.plan.options, latest.plan
    coarse, counted = latest, 0
    for _ in range(MOST_ROUNDS):
        plan = replace(latest.rescaled(), fractions=plan.fractions, degree=plan.degree)
        starts = _starts(rounds, latest.objective_size / plan.scaling.objective, options.tolerance)
        weights = weights_after(latest, plan.scaling)
        plan = replace(plan, weights=softened(weights, coarse, plan.scaling))
        coarse = latest = _follow(plan, latest.trajectory, starts, monitor)
        if _is_usable(coarse, monitor):
            halves = refinement.halved(refinement.fractions_of(coarse.trajectory))
            plan = replace(coarse.plan, fractions=halves, weights=weights)
            latest = _follow(plan, coarse.trajectory, starts, monitor)
        if not _is_usable(latest, monitor):
            return latest, "the optimiser failed on a finer mesh"

        rounds.append(_compare(coarse, latest, monitor.iterations - counted))
        counted = monitor.iterations
        found = rounds[-1].estimate
        met = sum(done.meets_tolerance for done in rounds)
        if rounds[-1].meets_tolerance and found.shape_error <= 1.5 * options.tolerance:
            return latest, None
        if met > POLISHING_ROUNDS or _diverges(rounds):
            return latest, None
        if _stagnates(rounds):
            return latest, "finer meshes no longer help"
        following = _next_plan(coarse, latest, found)
        if following is None:
            return latest, f"it would need more than {options.max_elements} elements"
        plan = following
    return latest, f"{MOST_ROUNDS} rounds of refinement were not enough"


def _is_usable(attempt: Attempt, monitor: Monitor) -> bool:
    return attempt.converged and not attempt.is_strained and not monitor.interruption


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


def _compare(coarse: Attempt, fine: Attempt, iterations: int) -> Round:
    change = abs(fine.measures.objective - coarse.measures.objective)
    unfinished = fine.result.error * fine.plan.scaling.objective
    # Both meshes can miss the same singularity, which only a finer rule then shows.
    seen = Samples(fine.plan.model, fine.trajectory, fine.program.grid.scheme.rule)
    change = np.nan_to_num(change + abs(objective_of(seen) - fine.measures.objective), nan=np.inf)
    change += fine.penalty_terms[0] + fine.barrier_cost + unfinished
    found = refinement.estimate(
        coarse.trajectory,
        fine.samples,
        fine.defects,
        change / fine.objective_size,
        fine.plan.scaling,
    )
    scheme, weights = fine.program.grid.scheme, fine.plan.weights
    record = Refinement(
        mesh=tuple(fine.trajectory.nodes.tolist()),
        degree=scheme.state_basis.degree,
        omega=max(weights.omega, weights.surplus_omega) * scheme.penalised,
        tau=weights.tau,
        objective=fine.measures.objective,
        residual=fine.measures.residual,
        error=found.error,
        iterations=iterations,
    )
    return Round(fine, found, record)


def _next_plan(coarse: Attempt, fine: Attempt, found: Estimate) -> Plan | None:
    """A higher degree while the error is smooth and everywhere; otherwise a finer mesh."""
    plan, options = fine.plan, fine.plan.options
    order = fine.program.grid.scheme.state_basis.degree
    tolerance = options.tolerance
    if not is_balanced(fine):
        tolerance = min(tolerance, max(found.residual / 3, tolerance / 100))
    unresolved = coarse.penalty_terms[1] + fine.penalty_terms[1]
    residual_matters = (
        not fine.program.surplus.any() or unresolved > 0.01 * found.objective * fine.objective_size
    )
    pieces = refinement.pieces_wanted(found, tolerance, order, residual_matters)
    pinned = pinned_fractions(plan.model, fine.trajectory.parameter_values)

    converging_fast = coarse.defects.worst > 0.4 * 2**order * fine.defects.worst
    # Inequalities bring kinks, which a higher degree makes dearer without resolving them.
    highest = HIGHEST_DEGREE - 2 * bool(len(fine.program.barrier_weights))
    may_rise = options.degree is None and order == plan.degree <= highest - 2
    if may_rise and converging_fast and (pieces > 0).mean() > 0.5:
        return replace(plan, fractions=found.fractions[::2], degree=plan.degree + 2)
    for most in (3, 1):
        mesh = refinement.next_mesh(found, np.minimum(pieces, most), pinned, options.tolerance)
        if 2 * (len(mesh) - 1) <= options.max_elements:
            return replace(plan, fractions=mesh)
    return None


def _stagnates(rounds: list[Round]) -> bool:
    errors = [done.estimate.error for done in rounds]
    return len(errors) > 6 and errors[-1] < 0.01 and min(errors[-5:]) > 0.7 * min(errors[:-5])


def _diverges(rounds: list[Round]) -> bool:
    """Whether each finer mesh buys a much greater gain than the one before."""
    if len(rounds) < 4 or any(done.estimate.objective < 0.1 for done in rounds[-3:]):
        return False
    sense = rounds[0].attempt.plan.model.sense
    gains = -sense * np.diff([done.record.objective for done in rounds[-4:]])
    return bool(gains[0] > 0 and (gains[1:] > 1.3 * gains[:-1]).all())


def _solved(done: Round) -> Verdict:
    record, tolerance = done.record, done.attempt.plan.options.tolerance
    message = (
        f"The estimated relative error is {record.error:.1g}, within the tolerance of "
        f"{tolerance:g}, on {len(record.mesh) - 1} elements of degree {record.degree}."
    )
    if abs(record.objective) < done.attempt.negligible_objective:
        absolute = record.error * done.attempt.objective_size
        message += f" F is nearly zero on its own scale; its absolute error is {absolute:.1g}."
    elif done.estimate.shape_error > 100 * tolerance:
        message += (
            " The control still changes as the mesh is refined, though the objective does not: it "
            "may chatter, hold an impulse, or not be unique."
        )
    return Verdict("solved", message)


def _short(done: Round, ending: str | None) -> Verdict:
    found, attempt = done.estimate, done.attempt
    options = attempt.plan.options
    if fault := verdict.not_finite_between(attempt):
        return fault
    if found.objective >= max(found.residual, found.excesses.max()):
        where = "in the objective"
    elif found.residual >= found.excesses.max():
        where = f"in {quoted(attempt.defects.culprits(3))}"
    else:
        violations = attempt.measures.bound_violations
        where = f"in {quoted([max(violations, key=lambda line: violations[line])])}"
    remedy = "Loosen the tolerance, raise max_elements, or check that the formulas are smooth."
    if (options.omega, options.tau, options.quadrature_points) != (None, None, None):
        remedy = "Leave ω, τ and the quadrature to the solver, or loosen the tolerance."
    return Verdict(
        "inaccurate",
        f"The solution is under-resolved: its estimated relative error is {found.error:.1g}, "
        f"{where}, against a tolerance of {options.tolerance:g}, and {ending}. {remedy}",
    )
