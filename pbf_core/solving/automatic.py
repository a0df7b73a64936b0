"""Automatic mode: chooses the scaling, ω, τ, the mesh and the degrees until the tolerance is met.

It searches for a first solution on a coarse mesh, refines that, and gives the verdict.
"""

from pbf_core.options import Options
from pbf_core.problem.model import Model
from pbf_core.solution.optimum import Optimum
from pbf_core.solution.records import Refinement
from pbf_core.solving import verdict
from pbf_core.solving.attempt import Attempt
from pbf_core.solving.contradiction import GROSS, contradiction
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.refiner import Refiner
from pbf_core.solving.resuming import Earlier, on_the_earlier_mesh
from pbf_core.solving.rounds import best_of, diverges, fell_short, solved, standing
from pbf_core.solving.search import coarse_plan, search
from pbf_core.solving.verdict import Verdict
from pbf_core.trajectory import Trajectory

Conclusion = tuple[Attempt, Verdict, tuple[Refinement, ...]]


def solve_automatically(
    model: Model,
    options: Options,
    monitor: Monitor,
    warm_start: Trajectory | None,
    earlier: Earlier | None = None,
) -> tuple[Attempt, Verdict, tuple[Refinement, ...], Optimum | None]:
    """The last is the coarser solution by which a solved answer was checked."""
    refiner = Refiner(options, monitor)
    with monitor.keeping_the_answer():
        plan, guess = coarse_plan(model, options, warm_start)
        known = on_the_earlier_mesh(plan, warm_start, earlier, monitor) if warm_start else None
        refiner.earlier = earlier.optimum if earlier and known else None
        first = refiner.latest = known or search(plan, guess, warm_start, monitor)
        if not monitor.interruption:
            if found := contradiction(model, first.trajectory, GROSS):
                return first, found, (), None
            if first.is_usable:
                refiner.refine()
    met = standing(refiner.rounds)
    return *_conclude(refiner, model, options, monitor), met.coarse if met else None


def _conclude(refiner: Refiner, model: Model, options: Options, monitor: Monitor) -> Conclusion:
    rounds = refiner.rounds
    met = standing(rounds)
    if met and monitor.interruption in (None, "time_limit", "iteration_limit"):
        return met.attempt, solved(met, rounds), met.records
    best = best_of(rounds, refiner.last_usable) if refiner.last_usable else None
    if monitor.interruption:
        error = best.record.error if best else None
        ending = verdict.interrupted(monitor.interruption, options, error)
        return (best.attempt, ending, best.records) if best else (monitor.latest(model), ending, ())
    latest, records = refiner.latest, tuple(refiner.records)
    if diverges(rounds):
        return rounds[-1].attempt, verdict.unbounded_in_the_limit(rounds[-1].attempt), records
    if latest.converged and latest.multipliers_diverge and not rounds:
        return latest, verdict.infeasible(latest), records
    if best is None or (not rounds and latest.result.outcome in ("outgrown", "infeasible")):
        return latest, verdict.failure(latest, monitor.history), records
    return best.attempt, fell_short(best, rounds, refiner.ending), best.records
