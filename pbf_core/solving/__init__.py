"""The one verb: from a problem and options to a solution."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pbf_core.options import Options
from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.formulas.families import stem
from pbf_core.problem.model import Model
from pbf_core.solution import Solution
from pbf_core.solution.optimum import Optimum
from pbf_core.solution.records import Iteration
from pbf_core.solving import recent
from pbf_core.solving.automatic import solve_automatically
from pbf_core.solving.contradiction import SLIGHT, contradiction
from pbf_core.solving.diagnosis import on_off
from pbf_core.solving.fixed_mesh import solve_on_mesh
from pbf_core.solving.kinks import Answer, KinkedSolve
from pbf_core.solving.kinks_along import Along, restricted
from pbf_core.solving.monitor import Callback, Monitor
from pbf_core.solving.resuming import Earlier, earlier_optimum
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.guess import phase_by_phase, phase_ends
from pbf_core.transcription.required import are_in_order


def solve(
    problem: Problem,
    method: str = "pbf",
    *,
    callback: Callback | None = None,
    warm_start: Solution | None = None,
    **options: Any,
) -> Solution:
    """Solves `problem`, and returns a `Solution` whose `status` says how that went.

    With `elements` or `mesh`, that mesh is used, with a node at each known time of a jump. Without,
    the solver chooses the mesh, ω and τ itself and refines until `tolerance` is met. The options
    are the fields of `Options`; a bad one raises `ProblemError`.

    `callback` receives each `Iteration`, and stops the solve by returning a true value.
    `warm_start` is an earlier solution, on any mesh, of a problem with the same unknowns.
    """
    if not isinstance(problem, Problem):
        raise ProblemError(f"solve takes a Problem, as pbf.load returns, not {problem!r}.")
    if callback is not None and not callable(callback):
        raise ProblemError(f"callback must be a function of one Iteration, not {callback!r}.")
    asked = Options.from_keywords(method=method, **options)
    problem.refresh()
    monitor = Monitor(asked, callback and partial(_report, callback, problem.model))
    start = _starting_trajectory(problem, warm_start)
    earlier = earlier_optimum(problem, asked, warm_start) if start else None
    solve_smooth, kinks = partial(_solve_smooth, monitor), problem.kinks
    with np.errstate(all="ignore"):
        if kinks and (kinks.all or kinks.extremes):
            answer = KinkedSolve(problem.model, asked, monitor, solve_smooth).run(kinks, start)
        else:
            answer = solve_smooth(problem.model, asked, start, earlier)
        attempt, (status, message) = answer.attempt, answer.verdict
        if kinks and problem.tables and answer.converged:
            message += Along(kinks, problem.model, answer.trajectory).excursions()
        grid, weights = attempt.program.grid, attempt.plan.weights
        return Solution(
            problem=problem,
            options=asked,
            status=status,
            message=message,
            trajectory=answer.trajectory,
            multipliers=answer.multipliers,
            measures=answer.measures,
            degree=grid.scheme.state_basis.degree,
            omega=weights.omega * grid.penalised,
            tau=weights.tau,
            sample_points=grid.scheme.rule[0],
            unknowns=grid.space.size,
            iterations=monitor.iterations,
            seconds=monitor.seconds,
            history=tuple(monitor.history),
            refinements=answer.refinements,
            mixed_degrees=tuple(grid.degrees.tolist()) if len(set(grid.degrees)) > 1 else (),
            optimum=_optimum(problem, answer, earlier) if answer.converged else None,
        )


def _solve_smooth(
    monitor: Monitor,
    model: Model,
    options: Options,
    start: Trajectory | None,
    earlier: Earlier | None = None,
) -> Answer:
    coarse = None
    if options.is_automatic:
        attempt, verdict, refinements, coarse = solve_automatically(
            model, options, monitor, start, earlier
        )
    else:
        (attempt, verdict), refinements = solve_on_mesh(model, options, monitor, start, earlier), ()
    if verdict.status not in ("solved", "unbounded") and not monitor.interruption:
        verdict = contradiction(model, attempt.trajectory, SLIGHT) or verdict
    if not monitor.interruption:
        verdict = on_off(model, attempt.trajectory) or verdict
    is_kept = attempt.converged and recent.remember(attempt.program)
    multipliers = attempt.deferred_multipliers() if is_kept else attempt.multipliers
    results = attempt.trajectory, multipliers, attempt.measures
    return Answer(attempt, verdict, refinements, *results, coarse=coarse)


def _optimum(problem: Problem, answer: Answer, earlier: Earlier | None) -> Optimum:
    optimum = answer.attempt.optimum(answer.relaxation)
    constants, elements = dict(problem.constants), len(optimum.degrees)
    if earlier and earlier.is_near:
        constants, elements = earlier.optimum.scaled_for or {}, earlier.optimum.first_elements
    coarse = None if answer.relaxation else answer.coarse
    return replace(optimum, scaled_for=constants, first_elements=elements, coarse=coarse)


def _report(callback: Callback, model: Model, iteration: Iteration) -> object:
    """The caller sees no slacks of kinks."""
    return callback(replace(iteration, source=lambda: restricted(model, iteration.trajectory())))


def _starting_trajectory(problem: Problem, earlier: Solution | None) -> Trajectory | None:
    """None also if the earlier solve left nothing usable."""
    if earlier is None:
        return None
    if not isinstance(earlier, Solution):
        raise ProblemError(f"warm_start takes an earlier Solution, not {earlier!r}.")
    model, trajectory = problem.model, earlier.trajectory
    if (trajectory.names, tuple(trajectory.parameters)) != (model.functions, model.parameters):
        ours, theirs = (
            model.functions + problem.parameters,
            (*trajectory.names, *earlier.parameters),
        )
        if problem.sizes and set(map(stem, ours)) == set(map(stem, theirs)):
            return None  # A family has another size.
        raise ProblemError(
            f"The warm start has the unknowns {', '.join((*trajectory.names, *earlier.parameters))}"
            f", but this problem has {', '.join(model.functions + problem.parameters)}."
        )
    values = trajectory.parameter_values
    usable = np.isfinite(trajectory.coefficients).all() and earlier.status != "unbounded"
    if model.phases and usable:
        trajectory = phase_by_phase(model, trajectory, phase_ends(earlier.problem.model, values))
    return trajectory if usable and are_in_order(model, values) else None
