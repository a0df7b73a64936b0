"""A solve on the mesh that the caller gave, with the equations as written."""

from dataclasses import replace

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer import Settings
from pbf_core.options import Options
from pbf_core.problem.model import Model
from pbf_core.solving import verdict
from pbf_core.solving.accuracy import judge
from pbf_core.solving.attempt import COLD, DEFAULT_DEGREE, WARM, Attempt, Plan
from pbf_core.solving.crossing import across_instants
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.resuming import Earlier, resumed
from pbf_core.solving.search import coarse_plan, search
from pbf_core.solving.verdict import Verdict
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.guess import first_guess
from pbf_core.transcription.program import Weights
from pbf_core.transcription.required import break_fractions, with_nodes
from pbf_core.transcription.scaling import Scaling, scaling_along

PATIENCE = 300
DEFAULT_WEIGHT = 1e-8


def plan_for(
    model: Model, options: Options, warm_start: Trajectory | None = None
) -> tuple[Plan, Trajectory]:
    """The plan, and the guess by which it is scaled. The mesh gains the nodes of any jumps."""
    guess = first_guess(model, _given_fractions(options), DEFAULT_DEGREE)
    parameters = (warm_start or guess).parameter_values
    return _plan(model, options, parameters, scaling_along(model, guess)), guess


def _plan(model: Model, options: Options, parameters: Floats, scaling: Scaling) -> Plan:
    fractions = with_nodes(_given_fractions(options), break_fractions(model, parameters))
    weights = Weights(
        options.omega or DEFAULT_WEIGHT,
        options.tau or min(options.omega or 1, DEFAULT_WEIGHT),
        weighted_barrier=options.weighted_barrier,
        strict=frozenset(model.functions if options.strict_bounds else ()),
    )
    degrees = np.full(len(fractions) - 1, options.degree or DEFAULT_DEGREE)
    return Plan(model, options, fractions, degrees, weights, scaling)


def _given_fractions(options: Options) -> Floats:
    if options.mesh is None:
        return np.linspace(0, 1, (options.elements or 1) + 1)
    return np.interp(options.mesh, (options.mesh[0], options.mesh[-1]), (0, 1))


def solve_on_mesh(
    model: Model,
    options: Options,
    monitor: Monitor,
    warm_start: Trajectory | None,
    earlier: Earlier | None,
) -> tuple[Attempt, Verdict]:
    with monitor.keeping_the_answer():
        return _solved(model, options, monitor, warm_start, earlier)
    return monitor.latest(model), verdict.interrupted(monitor.interruption or "", options)


def _solved(
    model: Model,
    options: Options,
    monitor: Monitor,
    warm_start: Trajectory | None,
    earlier: Earlier | None,
) -> tuple[Attempt, Verdict]:
    attempt = _first_attempt(model, options, monitor, warm_start, earlier)
    attempt = across_instants(attempt, monitor)
    is_infeasible = attempt.converged and attempt.multipliers_diverge
    if (is_infeasible or not attempt.converged) and not monitor.interruption:
        attempt, is_infeasible = _second_opinion(attempt, monitor)
    if monitor.interruption:
        return attempt, verdict.interrupted(monitor.interruption, options)
    if not attempt.converged:
        return attempt, verdict.failure(attempt, monitor.history)
    return attempt, verdict.infeasible(attempt) if is_infeasible else judge(attempt, monitor)


def _first_attempt(
    model: Model,
    options: Options,
    monitor: Monitor,
    warm_start: Trajectory | None,
    earlier: Earlier | None,
) -> Attempt:
    patience = options.max_iterations or PATIENCE
    if warm_start is None:
        plan, guess = plan_for(model, options)
        return plan.run(guess, Settings(COLD, patience), monitor.observe)
    parameters = warm_start.parameter_values
    if earlier and earlier.is_near:
        plan = _plan(model, options, parameters, earlier.optimum.scaling)
    else:
        plan = plan_for(model, options, warm_start)[0]
    if earlier and (attempt := resumed(plan, parameters, earlier.optimum, Settings(0.0), monitor)):
        return attempt
    return plan.run(warm_start, Settings(WARM, patience), monitor.observe)


def _second_opinion(first: Attempt, monitor: Monitor) -> tuple[Attempt, bool]:
    """Starts again from what automatic mode's search finds, and says if that too is infeasible.

    A residual that will not go may be the guess's fault, or the mesh's, or the problem's. The
    search tries other starts and cannot lock, so what it cannot remove is put down to the problem.
    """
    plan = first.plan
    options = replace(plan.options, degree=None, quadrature_points=None, max_elements=1000)
    found = search(*coarse_plan(plan.model, options, None), None, monitor)
    if monitor.interruption or not found.converged or found.multipliers_diverge:
        return first, found.multipliers_diverge or found.result.outcome == "infeasible"
    plan = replace(plan, scaling=found.rescaled().scaling)
    if len(wanted := break_fractions(plan.model, found.trajectory.parameter_values)):
        plan = plan.on_mesh(with_nodes(_given_fractions(plan.options), wanted))
    second = plan.run(found.trajectory, Settings(WARM, PATIENCE), monitor.observe)
    if second.converged and not (first.converged and _merit(first) < _merit(second)):
        return second, False
    return first, False


def _merit(attempt: Attempt) -> float:
    return attempt.plan.model.sense * attempt.measures.objective + sum(attempt.penalty_terms) / 2
