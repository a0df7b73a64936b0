"""A first solution on a coarse mesh, by one way of starting after another until one works."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pbf_core.optimizer import Progress, Result, Settings
from pbf_core.options import Options
from pbf_core.problem.model import Model
from pbf_core.solving.attempt import COLD, DEFAULT_DEGREE, WARM, Attempt, Plan
from pbf_core.solving.contradiction import pinned_ends
from pbf_core.solving.crossing import across_instants
from pbf_core.solving.dynamics import simulated_guess
from pbf_core.solving.meshes import halved
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.pulses import resolving_time
from pbf_core.solving.seeds import grown_from_seeds, holding_seeds
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.guess import first_guess, perturbed, prolonged
from pbf_core.transcription.program import Transcription, Weights
from pbf_core.transcription.required import required_fractions, with_nodes
from pbf_core.transcription.scaling import scaling_along

Start = tuple[Plan, Trajectory, Settings]

FIRST_ELEMENTS, MOST_FIRST_ELEMENTS = 12, 200
FIRST_OMEGA, FIRST_TAU, FIRST_HIGH_MODES = 1e-8, 1e-7, 1e-4  # of the scaled problem
PATIENCE = 150  # iterations for each way of starting
ACCEPTABLE = 1e-5  # an optimiser's error that will do for a first solution
NEARLY_FEASIBLE = 0.03  # a relative residual
CAUTIOUS = 1e-3  # a first barrier parameter that leaves a good guess where it is
LONGER = (5, 25)  # times the guessed horizon
NUDGE = 0.3  # in typical sizes
RUNAWAY, HIDDEN = 100, 0.05  # a growth, and a relative residual on most of the elements
POOR_FIT = 0.02  # of the objective's scale
LOOSE = 1e4  # a factor on the early ω that lets the states follow the data before the model
TIGHTENINGS, TIGHTER = 4, 100


def unlocked(weights: Weights) -> Weights:
    """With soft high modes, which cannot lock however poor the mesh."""
    scaled = frozenset({"omega", "tau"})
    return replace(
        weights, omega=FIRST_OMEGA, tau=FIRST_TAU, high_mode_omega=FIRST_HIGH_MODES, scaled=scaled
    )


def coarse_plan(
    model: Model, options: Options, source: Trajectory | None
) -> tuple[Plan, Trajectory]:
    """The plan of the first solve, and the guess."""
    guess = _guess(model)
    room = max(options.max_elements // 2, 1)
    mesh = np.linspace(0, 1, min(FIRST_ELEMENTS, room) + 1)
    required = required_fractions(model, (source or guess).parameter_values)
    mesh = resolving_time(model, source or guess, with_nodes(mesh, required), required, room)
    strict = model.functions if options.strict_bounds else model.controls
    pinned = pinned_ends(model) if options.is_automatic else frozenset()
    weights = unlocked(
        Weights(
            0, 0, weighted_barrier=options.weighted_barrier, strict=frozenset(strict), pinned=pinned
        )
    )
    degrees = np.full(len(mesh) - 1, options.degree or DEFAULT_DEGREE)
    return Plan(
        model, options, mesh, degrees, weights, scaling_along(model, source or guess)
    ), guess


def _guess(model: Model) -> Trajectory:
    return first_guess(model, np.linspace(0, 1, 4 * FIRST_ELEMENTS + 1), DEFAULT_DEGREE)


def search(
    plan: Plan, guess: Trajectory, warm_start: Trajectory | None, monitor: Monitor
) -> Attempt:
    """The first attempt that is nearly feasible, or else the most telling of them.

    Where there is a sign of several minima, further starts compete with that first one.
    """
    if warm_start is not None:
        attempt = _attempt((plan, warm_start, Settings(WARM, PATIENCE)), monitor)
        if monitor.interruption or _is_good(attempt):
            return attempt
        plan = _scaled_by(plan, guess)
    attempts, grown = [], grown_from_seeds(plan.model, guess)
    if grown is not None:
        plan = holding_seeds(plan, grown)
        seeded = holding_seeds(_scaled_by(_finer(plan), grown), grown)
        attempts.append(_attempt((seeded, grown, Settings(CAUTIOUS, 2 * PATIENCE)), monitor))
    for start in _starts(plan, guess):
        if monitor.interruption:
            break
        attempts.append(_attempt(start, monitor))
        if any(map(_is_good, attempts)):
            break
    if _is_a_poor_fit(attempts[-1]):
        attempts += [_attempt(s, monitor) for s in _rivals(plan, guess) if not monitor.interruption]
    return attempts[-1] if monitor.interruption else min(attempts, key=_rank)


def _attempt(start: Start, monitor: Monitor) -> Attempt:
    plan, source, settings = start

    def observe(program: Transcription, progress: Progress) -> bool:
        return monitor.observe(program, progress) or _runs_away(plan, program, progress)

    attempt = plan.run(source, replace(settings, acceptable=ACCEPTABLE), observe)
    attempt = across_instants(attempt, monitor)
    if attempt.converged and attempt.multipliers_diverge:
        attempt = _tightened(attempt, monitor)
    return attempt


def _runs_away(plan: Plan, program: Transcription, progress: Progress) -> bool:
    """Whether unknowns have grown on a residual that hides between a coarse mesh's equations."""
    growth = (program.scaling.unknowns / plan.scaling.unknowns).max(initial=0)
    if progress.iterations or growth < RUNAWAY or progress.infeasibility > 10 * NEARLY_FEASIBLE:
        return False
    result = Result("stopped", progress.point, np.zeros(program.sparsity.rows), 0)
    squares = Attempt(replace(plan, scaling=program.scaling), program, result).defects.by_element
    return bool(np.median(squares.max(axis=0, initial=0)) * len(plan.degrees) > HIDDEN**2)


def _is_good(attempt: Attempt) -> bool:
    """Nearly feasible but for the worst element, whose layer only refinement can resolve."""
    if not attempt.is_usable:
        return False
    defects = attempt.defects
    squares = defects.by_element.sum(axis=1) - defects.by_element.max(axis=1)
    on_points = defects.relative[len(squares) :]
    return bool(np.append(np.sqrt(squares), on_points).max(initial=0) < NEARLY_FEASIBLE)


def _starts(plan: Plan, guess: Trajectory) -> Iterator[Start]:
    cold = Settings(COLD, PATIENCE)
    cautious = Settings(CAUTIOUS, PATIENCE, feasible_first=True)
    yield plan, guess, cold
    yield plan, guess, cautious
    plan = _finer(plan)
    if (simulated := simulated_guess(plan.model, guess)) is not None:
        yield _scaled_by(plan, simulated), simulated, Settings(CAUTIOUS, 2 * PATIENCE)
    yield plan, guess, Settings(CAUTIOUS, 2 * PATIENCE)
    # With too little time the nearest miss can be a local minimum of the residual.
    for factor in LONGER:
        if (longer := prolonged(plan.model, guess, factor)) is not None:
            yield _scaled_by(plan, longer), longer, cold
    # A guess can sit where the equations are degenerate, as at rest or on an axis of symmetry.
    for share, settings in ((NUDGE, cold), (-NUDGE, cautious)):
        yield plan, perturbed(plan.model, guess, plan.scaling.unknowns * share), settings


def _is_a_poor_fit(attempt: Attempt) -> bool:
    """Fitting parameters to readings has false minima, and those fit badly."""
    model = attempt.plan.model
    is_fit = bool(model.readings) or len({probe.instant for probe in model.probes}) > 2
    if model.controls or not (model.parameters and is_fit and _is_good(attempt)):
        return False
    return abs(attempt.measures.objective) > POOR_FIT * attempt.plan.scaling.objective


def _rivals(plan: Plan, guess: Trajectory) -> Iterator[Start]:
    """From the data before the model, from the model before the data, and from no guess at all."""
    model, cold = plan.model, Settings(COLD, PATIENCE)
    yield replace(plan, weights=replace(plan.weights, penalty_scale=LOOSE)), guess, cold
    if (simulated := simulated_guess(model, guess)) is not None:
        yield _scaled_by(plan, simulated), simulated, cold
    if (model.parameter_guesses or model.function_guesses) and not model.has_free_time:
        plain = _guess(replace(model, parameter_guesses={}, function_guesses={}))
        yield _scaled_by(plan, plain), plain, cold


def _finer(plan: Plan) -> Plan:
    if 4 * len(plan.degrees) > min(plan.options.max_elements // 2, MOST_FIRST_ELEMENTS):
        return plan
    return plan.on_mesh(halved(halved(plan.fractions)))


def _scaled_by(plan: Plan, source: Trajectory) -> Plan:
    return replace(plan, scaling=scaling_along(plan.model, source))


def _tightened(attempt: Attempt, monitor: Monitor) -> Attempt:
    """Huge multipliers may only mean poor scaling, which new scaling and a smaller ω relieve."""
    for _ in range(TIGHTENINGS):
        plan = attempt.rescaled()
        plan = replace(plan, weights=replace(plan.weights, omega=plan.weights.omega / TIGHTER))
        again = plan.run(attempt.trajectory, Settings(10 * CAUTIOUS, PATIENCE), monitor.observe)
        if monitor.interruption:
            return again
        is_stuck = again.multipliers_diverge and again.violation > attempt.violation / 2
        if not again.converged or is_stuck:
            break
        attempt = again
        if not attempt.multipliers_diverge:
            break
    return attempt


def _rank(attempt: Attempt) -> tuple[int, float]:
    outcome = attempt.result.outcome
    if _is_good(attempt):
        return 0, attempt.plan.model.sense * attempt.measures.objective + attempt.penalty_terms[0]
    if attempt.is_usable:
        return 1, attempt.defects.worst
    if outcome == "outgrown":
        return 2, 0.0
    if outcome in ("converged", "infeasible"):
        return 3, attempt.measures.residual
    return 4, 0.0
