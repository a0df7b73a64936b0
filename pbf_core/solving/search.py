"""A first solution on a coarse mesh, by one way of starting after another until one works."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer import Settings
from pbf_core.options import Options
from pbf_core.problem.model import Model
from pbf_core.solving.attempt import COLD, DEFAULT_DEGREE, WARM, Attempt, Plan
from pbf_core.solving.crossing import across_instants
from pbf_core.solving.dynamics import simulated_guess
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.pulses import pulse_fractions
from pbf_core.solving.refinement import halved, with_node
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.guess import first_guess, perturbed, prolonged
from pbf_core.transcription.program import Weights
from pbf_core.transcription.scaling import scaling_along

FIRST_ELEMENTS = 12
PATIENCE = 150  # iterations for each way of starting
MOST_PINNED = 60


def pinned_fractions(model: Model, parameters: Floats) -> Floats:
    """Where the point values are: the solution can have a kink there."""
    start, end = model.start.at(parameters), model.end.at(parameters)
    shares = np.unique([(p.instant.at(parameters) - start) / (end - start) for p in model.probes])
    return shares[(shares > 1e-9) & (shares < 1 - 1e-9)]


def unlocked(weights: Weights) -> Weights:
    """With soft high modes, which cannot lock however poor the mesh."""
    scaled = frozenset({"omega", "tau"})
    return replace(weights, omega=1e-8, tau=1e-7, high_mode_omega=1e-4, scaled=scaled)


def coarse_plan(
    model: Model, options: Options, source: Trajectory | None
) -> tuple[Plan, Trajectory]:
    """The plan of the first solve, and the guess."""
    guess = first_guess(model, np.linspace(0, 1, 4 * FIRST_ELEMENTS + 1), DEFAULT_DEGREE)
    room = max(options.max_elements // 2, 1)
    mesh = np.linspace(0, 1, min(FIRST_ELEMENTS, room) + 1)
    pinned = pinned_fractions(model, (source or guess).parameter_values)
    held = np.array([0.0, 1.0])
    for wanted in (pinned, pulse_fractions(model, source or guess)):
        if len(wanted) <= min(MOST_PINNED, room - len(mesh)):
            held = np.concatenate([held, wanted])
            for fraction in wanted:
                mesh = with_node(mesh, fraction, held)
    strict = model.functions if options.strict_bounds else model.controls
    weights = unlocked(
        Weights(0, 0, weighted_barrier=options.weighted_barrier, strict=frozenset(strict))
    )
    scaling = scaling_along(model, source or guess)
    degrees = np.full(len(mesh) - 1, options.degree or DEFAULT_DEGREE)
    return Plan(model, options, mesh, degrees, weights, scaling), guess


def search(
    plan: Plan, guess: Trajectory, warm_start: Trajectory | None, monitor: Monitor
) -> Attempt:
    """The first attempt that is nearly feasible, or else the most telling of them."""
    attempts = []
    for variant, source, settings in _starts(plan, guess, warm_start):
        attempt = variant.run(source, replace(settings, acceptable=1e-5), monitor.observe)
        attempt = across_instants(attempt, monitor)
        if attempt.converged and attempt.multipliers_diverge:
            attempt = _tightened(attempt, monitor)
        is_good = attempt.converged and not attempt.multipliers_diverge
        if monitor.interruption or (is_good and attempt.defects.worst < 0.03):
            return attempt
        attempts.append(attempt)
    return min(attempts, key=_rank)


def _starts(
    plan: Plan, guess: Trajectory, warm_start: Trajectory | None
) -> Iterator[tuple[Plan, Trajectory, Settings]]:
    cold = Settings(COLD, PATIENCE)
    cautious = Settings(1e-3, PATIENCE, feasible_first=True)
    if warm_start is not None:
        yield plan, warm_start, Settings(WARM, PATIENCE)
        plan = _scaled_by(plan, guess)
    yield plan, guess, cold
    yield plan, guess, cautious
    if 8 * (len(plan.fractions) - 1) <= min(plan.options.max_elements, 400):
        plan = plan.on_mesh(halved(halved(plan.fractions)))
    if (simulated := simulated_guess(plan.model, guess)) is not None:
        yield _scaled_by(plan, simulated), simulated, Settings(1e-3, 2 * PATIENCE)
    yield plan, guess, Settings(1e-3, 2 * PATIENCE)
    # With too little time the nearest miss can be a local minimum of the residual.
    for factor in (5, 25):
        if (longer := prolonged(plan.model, guess, factor)) is not None:
            yield _scaled_by(plan, longer), longer, cold
    # A guess can sit where the equations are degenerate, as at rest or on an axis of symmetry.
    for share, settings in ((0.3, cold), (-0.3, cautious)):
        moved = perturbed(plan.model, guess, plan.scaling.unknowns * share)
        yield plan, moved, settings


def _scaled_by(plan: Plan, source: Trajectory) -> Plan:
    return replace(plan, scaling=scaling_along(plan.model, source))


def _tightened(attempt: Attempt, monitor: Monitor) -> Attempt:
    """Huge multipliers may only mean poor scaling, which new scaling and a smaller ω relieve."""
    for _ in range(4):
        plan = attempt.rescaled()
        plan = replace(plan, weights=replace(plan.weights, omega=plan.weights.omega / 100))
        again = plan.run(attempt.trajectory, Settings(1e-2, PATIENCE), monitor.observe)
        if monitor.interruption:
            return again
        if not again.converged or (
            again.multipliers_diverge and again.violation > 0.5 * attempt.violation
        ):
            break
        attempt = again
        if not attempt.multipliers_diverge:
            break
    return attempt


def _rank(attempt: Attempt) -> tuple[int, float]:
    outcome = attempt.result.outcome
    if outcome == "converged" and not attempt.multipliers_diverge:
        return 0, attempt.defects.worst
    if outcome == "outgrown":
        return 1, 0.0
    if outcome in ("converged", "infeasible"):
        return 2, attempt.measures.residual
    return 3, 0.0
