"""Whether a converged solve on a given mesh deserves to be called solved.

The mesh may not be refined, so this is no estimate of the error in F. It looks for the known ways
in which a converged solve is wrong, and names the one that it finds.
"""

from dataclasses import replace

import numpy as np

from pbf_core.optimizer import Settings
from pbf_core.solving import verdict
from pbf_core.solving.attempt import Attempt
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.search import unlocked
from pbf_core.solving.verdict import Verdict, quoted

RESIDUAL_SHARE = 1e-3
OBJECTIVE_SHARE = 1e-2
BOUND_SHARE = 2e-2


def judge(attempt: Attempt, monitor: Monitor) -> Verdict:
    if fault := verdict.not_finite_between(attempt):
        return fault
    complaint = (
        _ringing(attempt)
        or _residual(attempt)
        or _leaves_bounds(attempt)
        or _bias(attempt)
        or _held_back(attempt, monitor)
    )
    if complaint:
        return Verdict("inaccurate", complaint)
    measures = attempt.measures
    message = f"The equations hold between the nodes too (r = {measures.residual:.2g})."
    line, amount = max(measures.bound_violations.items(), key=lambda i: i[1], default=("", 0.0))
    if amount > 1e-6 * attempt.plan.scaling.functions.min(initial=1):
        message += f' Between the solver\'s points "{line}" is exceeded by up to {amount:.2g}.'
    return Verdict("solved", message)


def _residual(attempt: Attempt) -> str | None:
    found, residual = attempt.defects, attempt.measures.residual
    if found.worst <= RESIDUAL_SHARE:
        return None
    low_modes, high_modes = attempt.penalty_terms
    seen = attempt.plan.weights.omega * (low_modes + high_modes)
    has_degree = attempt.plan.options.method in ("pbf", "lgr")
    remedy = "Use more elements or a higher degree." if has_degree else "Use more elements."
    if attempt.program.grid.penalised and seen < 0.1 * residual:
        remedy = "The quadrature misses most of it: use more points."
    elif low_modes > 10 * high_modes:
        remedy = "Lower ω."
    return (
        f"The residual of {quoted(found.culprits(3))} is up to "
        f"{float(f'{100 * found.worst:.2g}'):g} % of the terms (r = {residual:.2g}). {remedy}"
    )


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
            # Straight pieces ring when each rise is undone, by the next slope or by a jump.
            rises, following = modes[:-1, 1], np.diff(modes[:, 0]) - modes[:-1, 1]
            turns = np.sqrt(np.maximum(-rises * following, 0))
            swings = np.append(turns, 0)
        large, small = (swings > 0.1 * extent).sum(), swings > 0.02 * extent
        neighbouring = np.convolve(small, np.ones(20)).max()
        if large >= max(8, grid.elements / 5) or neighbouring >= 12:
            return (
                f"{model.functions[index]} rings: it swings up and down within {small.sum()} of "
                f"the {grid.elements} elements. If more elements do not calm it, the swings are "
                "the method's and not the solution's."
            )
    return None


def _leaves_bounds(attempt: Attempt) -> str | None:
    model, samples = attempt.plan.model, attempt.samples
    for bound in model.bounds:
        if bound.name in model.functions and attempt.measures.bound_violations[bound.line] > 0:
            values = samples.inputs[samples.layout.functions][model.functions.index(bound.name)]
            beyond = np.maximum((bound.value - values) * (1 if bound.is_lower else -1), 0)
            beyond *= samples.holds(bound)
            if samples.rms(beyond) > BOUND_SHARE * max(np.ptp(values), abs(bound.value) / 10):
                amount = attempt.measures.bound_violations[bound.line]
                return (
                    f'Between the solver\'s points "{bound.line}" is exceeded by up to '
                    f"{amount:.2g}, for much of the time. Use more elements, or strict bounds."
                )
    return None


def _bias(attempt: Attempt) -> str | None:
    """To first order, a residual c is worth ∫ μ·c dt of the objective."""
    allowed = OBJECTIVE_SHARE * attempt.objective_size
    low_modes, high_modes = attempt.penalty_terms
    if low_modes > max(allowed, high_modes):
        return (
            "ω is so large that breaking the equations pays: F beats the optimum by about "
            f"{low_modes:.2g}. Lower ω."
        )
    if attempt.program.grid.penalised:
        return None
    samples = attempt.samples
    rows = samples.layout.equations
    multipliers = attempt.multipliers.values(samples.times)[rows.start - 1 : rows.stop - 1]
    terms = multipliers * samples.outputs[rows] * samples.weights
    # Collocation makes the terms cancel, which is to be trusted only while each is small.
    worth = max(abs(float(terms.sum())), 0.05 * float(np.abs(terms).sum()))
    if worth > allowed:
        return (
            f"The residual between the nodes is small, but F is so sensitive to it that it is "
            f"worth about {worth:.2g}. Use more elements; if that does not help, look for "
            "conditions that the equations already imply."
        )
    return None


def _held_back(attempt: Attempt, monitor: Monitor) -> str | None:
    """Where the barrier or the high modes could be costing much, solves again without them."""
    allowed, plan = OBJECTIVE_SHARE * attempt.objective_size, attempt.plan
    high = attempt.program.overdetermined
    squares = attempt.result.multipliers[: len(high)] ** 2
    # At a low degree locking can be complete: no residual is left, only its multipliers.
    frozen = plan.degrees.max() <= 2 and squares[high].sum() > 0.01 * squares[~high].sum()
    may_lock = frozen or attempt.penalty_terms[1] > allowed / 4
    if not (may_lock or attempt.barrier_cost > allowed):
        return None
    freer = replace(plan, weights=unlocked(plan.weights)).run(
        attempt.trajectory, Settings(1e-2, 60), lambda *_: monitor.out_of_time()
    )
    gain = plan.model.sense * (attempt.measures.objective - freer.measures.objective)
    if not freer.converged or gain - freer.penalty_terms[0] <= allowed:
        return None
    if attempt.barrier_cost > gain / 2:
        return (
            "τ is so large that the barrier holds the solution away from its bounds, at a cost to "
            f"F of about {gain:.2g}. Lower τ."
        )
    return (
        "ω is too small for this mesh, and the solution locks: it spends its freedom on the "
        f"residual, at a cost to F of about {gain:.2g}. Raise ω, or use more elements."
    )
