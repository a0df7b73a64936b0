"""A solve on exactly the mesh that the caller gave, with the equations as written."""

from dataclasses import replace

import numpy as np

from pbf_core.optimizer import Settings
from pbf_core.options import Options
from pbf_core.problem.model import Model
from pbf_core.solving import verdict
from pbf_core.solving.attempt import COLD, DEFAULT_DEGREE, WARM, Attempt, Plan
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.search import coarse_plan, search
from pbf_core.solving.verdict import Verdict, quoted
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.guess import first_guess
from pbf_core.transcription.program import Weights
from pbf_core.transcription.scaling import scaling_along

PATIENCE = 300
DEFAULT_WEIGHT = 1e-8
# What still counts as solved on a mesh that the solver may not refine.
RESIDUAL_SHARE = 1e-3
OBJECTIVE_SHARE = 1e-2
BOUND_SHARE = 2e-2


def plan_for(model: Model, options: Options) -> tuple[Plan, Trajectory]:
    """The plan, and the guess by which it is scaled."""
    if options.mesh is None:
        fractions = np.linspace(0, 1, (options.elements or 1) + 1)
    else:
        fractions = np.interp(options.mesh, (options.mesh[0], options.mesh[-1]), (0, 1))
    guess = first_guess(model, fractions, DEFAULT_DEGREE)
    weights = Weights(
        options.omega or DEFAULT_WEIGHT,
        options.tau or min(options.omega or 1, DEFAULT_WEIGHT),
        weighted_barrier=options.weighted_barrier,
        strict=frozenset(model.functions if options.strict_bounds else ()),
    )
    degree = options.degree or DEFAULT_DEGREE
    return Plan(model, options, fractions, degree, weights, scaling_along(model, guess)), guess


def solve_on_mesh(
    model: Model, options: Options, monitor: Monitor, warm_start: Trajectory | None
) -> tuple[Attempt, Verdict]:
    plan, guess = plan_for(model, options)
    patience = options.max_iterations or PATIENCE
    attempt = plan.run(
        warm_start or guess, Settings(WARM if warm_start else COLD, patience), monitor.observe
    )
    is_infeasible = attempt.converged and attempt.is_strained
    if (is_infeasible or not attempt.converged) and not monitor.interruption:
        attempt, is_infeasible = _second_opinion(attempt, monitor)
    if monitor.interruption:
        return attempt, verdict.interrupted(monitor.interruption, options)
    if not attempt.converged:
        return attempt, verdict.failure(attempt)
    return attempt, verdict.infeasible(attempt) if is_infeasible else _judge(attempt, monitor)


def _second_opinion(first: Attempt, monitor: Monitor) -> tuple[Attempt, bool]:
    """Starts again from what automatic mode's search finds, and says if that too is infeasible.

    A residual that will not go may be the guess's fault, or the mesh's, or the problem's. The
    search tries other starts and cannot lock, so what it cannot remove is put down to the problem.
    """
    plan = first.plan
    options = replace(plan.options, degree=None, quadrature_points=None, max_elements=1000)
    found = search(*coarse_plan(plan.model, options, None), None, monitor)
    if monitor.interruption or not found.converged or found.is_strained:
        return first, found.is_strained or found.result.outcome == "infeasible"
    plan = replace(plan, scaling=found.rescaled().scaling)
    second = plan.run(found.trajectory, Settings(WARM, PATIENCE), monitor.observe)
    if second.converged and not (first.converged and _merit(first) < _merit(second)):
        return second, False
    return first, False


def _merit(attempt: Attempt) -> float:
    return attempt.plan.model.sense * attempt.measures.objective + sum(attempt.penalty_terms) / 2


def _judge(attempt: Attempt, monitor: Monitor) -> Verdict:
    if fault := verdict.not_finite_between(attempt):
        return fault
    measures, found = attempt.measures, attempt.defects
    smooth, surplus = attempt.penalty_terms
    complaint = _ringing(attempt)
    if not complaint and found.worst > RESIDUAL_SHARE:
        soft = smooth > 10 * surplus and _seen_share(attempt) > 0.5
        remedy = "Lower ω." if soft else "Use more elements or a higher degree."
        if _seen_share(attempt) < 0.1 and attempt.program.grid.scheme.penalised:
            remedy = "The quadrature misses most of it: use more points."
        complaint = (
            f"Between the nodes {quoted(found.culprits(3))} is off by up to "
            f"{100 * found.worst:.2g} % of its terms (r = {measures.residual:.2g}). {remedy}"
        )
    complaint = complaint or _leaves_bounds(attempt) or _bias(attempt) or _locking(attempt, monitor)
    if complaint:
        return Verdict("inaccurate", complaint)

    message = f"The constraints hold between the nodes too (r = {measures.residual:.2g})."
    line, amount = max(measures.bound_violations.items(), key=lambda i: i[1], default=("", 0.0))
    if amount > 1e-6 * attempt.plan.scaling.functions.min(initial=1):
        message += f' Between the solver\'s points "{line}" is exceeded by up to {amount:.2g}.'
    return Verdict("solved", message)


def _seen_share(attempt: Attempt) -> float:
    """r by the solver's own rule, as a share of the true r."""
    smooth, surplus = attempt.penalty_terms
    return attempt.plan.weights.omega * (smooth + surplus) / max(attempt.measures.residual, 1e-300)


def _ringing(attempt: Attempt) -> str | None:
    """A jump disturbs an element or two; ringing swings a control within element after element."""
    model, grid = attempt.plan.model, attempt.program.grid
    top = grid.scheme.control_basis.degree
    for index in range(len(model.states), len(model.functions)):
        modes = attempt.trajectory.coefficients[index]
        values = attempt.samples.inputs[attempt.samples.layout.functions][index]
        extent = max(np.ptp(values), 0.01 * attempt.plan.scaling.functions[index])
        swings = np.abs(modes[:, max(top - 1, 2) :]).sum(axis=1)
        if top == 1:
            # Straight pieces ring by zigzagging: each slope undoes the one before.
            turns = np.sqrt(np.maximum(-modes[1:, 1] * modes[:-1, 1], 0))
            swings = np.append(turns, 0)
        count = int((swings > 0.1 * extent).sum())
        if count >= max(8, grid.elements / 5):
            return (
                f"{model.functions[index]} rings: it swings up and down within {count} of the "
                f"{grid.elements} elements. If more elements do not calm it, the swings are the "
                "method's and not the solution's."
            )
    return None


def _leaves_bounds(attempt: Attempt) -> str | None:
    model, samples = attempt.plan.model, attempt.samples
    for bound in model.bounds:
        if bound.name in model.functions and attempt.measures.bound_violations[bound.line] > 0:
            values = samples.inputs[samples.layout.functions][model.functions.index(bound.name)]
            beyond = np.maximum((bound.value - values) * (1 if bound.is_lower else -1), 0)
            if samples.rms(beyond) > BOUND_SHARE * max(np.ptp(values), abs(bound.value) / 10):
                amount = attempt.measures.bound_violations[bound.line]
                return (
                    f'Between the solver\'s points "{bound.line}" is exceeded by up to '
                    f"{amount:.2g}, for much of the time. Use more elements, or strict bounds."
                )
    return None


def _bias(attempt: Attempt) -> str | None:
    allowed = OBJECTIVE_SHARE * attempt.objective_size
    smooth, surplus = attempt.penalty_terms
    if smooth > max(allowed, surplus):
        return (
            f"ω is so large that breaking the equations pays: F beats the optimum by about "
            f"{smooth:.2g}. Lower ω."
        )
    cost = attempt.barrier_cost
    if cost > allowed:
        return (
            f"τ is so large that the barrier holds the solution away from its bounds: F misses "
            f"the optimum by up to about {cost:.2g}. Lower τ."
        )
    return None


def _locking(attempt: Attempt, monitor: Monitor) -> str | None:
    """Where the penalty on what the mesh cannot resolve is large, sees what a softer one gives."""
    allowed = OBJECTIVE_SHARE * attempt.objective_size
    model = attempt.plan.model
    if attempt.penalty_terms[1] < allowed / 4 or not (model.controls or model.parameters):
        return None
    omega = attempt.plan.weights.omega * max(100, attempt.penalty_terms[1] / allowed)
    softer = attempt.plan.with_omega(omega).run(
        attempt.trajectory, Settings(WARM, 40), lambda *_: monitor.out_of_time()
    )
    gain = model.sense * (attempt.measures.objective - softer.measures.objective)
    if softer.converged and gain - softer.penalty_terms[0] > allowed:
        return (
            "ω is too small for this mesh, and the solution locks: it spends its freedom on the "
            f"residual instead of the cost. With ω = {omega:.0e}, F is "
            f"{softer.measures.objective:.6g}. Raise ω, or use more elements."
        )
    return None
