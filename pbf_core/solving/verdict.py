"""The status and the message of an attempt. "The optimiser converged" never means "solved"."""

from typing import NamedTuple

import numpy as np

from pbf_core.options import Options
from pbf_core.solution.records import Iteration
from pbf_core.solving.attempt import Attempt
from pbf_core.solving.finiteness import not_finite
from pbf_core.transcription.guess import first_guess
from pbf_core.transcription.sampling import Samples
from pbf_core.transcription.scaling import scaling_along

# Advice that names an option comes last and begins so, for the app to leave it out.
OPTIONS_ADVICE = "In Python or on the command line"
FAR_FROM_FEASIBLE = 0.01  # a relative residual


class Verdict(NamedTuple):
    status: str
    message: str


GREAT_GROWTH = 300  # of a state along the solution
TOO_MUCH_GROWTH = Verdict(
    "failed",
    "The solution grows over so many orders of magnitude that its small part cannot be held to the "
    "equations. Use its logarithm as the state, or a shorter horizon.",
)


def quoted(lines: list[str]) -> str:
    names = [f'"{line}"' for line in lines]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def interrupted(interruption: str, options: Options, error: float | None = None) -> Verdict:
    """`error` is that of the best answer so far, if a mesh has been solved."""
    shown = "What is shown is the last iterate, not a solution."
    if error is not None:
        shown = (
            f"What is shown is the best answer so far, whose relative error is {error:.1g} or more."
        )
    if interruption == "stopped":
        return Verdict("failed", f"The callback stopped the solve before it had finished. {shown}")
    if interruption == "keyboard":
        return Verdict("failed", f"Interrupted before the solve had finished. {shown}")
    smaller = "a looser tolerance" if options.is_automatic else "fewer elements or a lower degree"
    if interruption == "memory":
        return Verdict("failed", f"Out of memory. {shown} Try {smaller}.")
    remedy = f"Try {smaller}" + (", or a better guess." if error is None else ".")
    if interruption == "iteration_limit":
        return Verdict(
            "iteration_limit",
            f"The limit of {options.max_iterations} iterations was reached. {shown} {remedy} "
            f"{OPTIONS_ADVICE}, you can raise max_iterations.",
        )
    return Verdict(
        "time_limit",
        f"The time limit of {options.time_limit:g} s ran out. {shown} {remedy} "
        f"{OPTIONS_ADVICE}, you can raise time_limit.",
    )


def not_finite_between(attempt: Attempt) -> Verdict | None:
    if np.isfinite(attempt.measures.objective + attempt.measures.residual):
        return None
    fault = not_finite(attempt.samples, with_derivatives=False) or "The objective overflows."
    return Verdict(
        "inaccurate",
        f"{fault} That is between the solver's points. Add a bound that keeps away from it, and "
        "use strict bounds.",
    )


def failure(attempt: Attempt, history: list[Iteration]) -> Verdict:
    """Why the optimiser did not converge."""
    outcome, plan = attempt.result.outcome, attempt.plan
    remedy = "a better guess, or bounds that keep the unknowns in a sensible range"
    if not plan.options.is_automatic:
        remedy = (
            "a better guess" + ", a larger ω" * attempt.program.grid.penalised + " or another mesh"
        )
    if outcome in ("iteration_limit", "stalled") and _spans_too_much(attempt):
        return TOO_MUCH_GROWTH
    if outcome == "iteration_limit":
        return Verdict(
            "iteration_limit",
            f"The optimiser had not converged after {len(history) - 1:,} iterations. "
            f"{_obstacle(attempt)} Try {remedy}.",
        )
    if outcome == "outgrown":
        return _runaway(attempt, history)
    if outcome == "infeasible":
        return Verdict(
            "infeasible",
            f"The collocation equations have no solution near this point: {conflict(attempt)} "
            "Either the problem is infeasible, or this method cannot represent its solution on "
            "this mesh. Try PBF, which needs no exact solution, to tell which.",
        )
    grid, refused = attempt.program.grid, attempt.result.refused
    suspects = [attempt.trajectory, *([] if refused is None else [grid.trajectory(refused)])]
    seen = (Samples(plan.model, s, group.scheme.rule) for s in suspects for group in grid.groups)
    fault = next(filter(None, map(not_finite, seen)), None)
    if fault:
        return Verdict(
            "failed", f"{fault} Give a guess, or add a bound, that keeps away from that point."
        )
    return Verdict(
        "failed",
        f"The optimiser could not find a step that improves on this point. {_obstacle(attempt)} "
        f"Try {remedy}.",
    )


def _obstacle(attempt: Attempt) -> str:
    """A sentence on what the last iterate still lacks."""
    if attempt.defects.worst > FAR_FROM_FEASIBLE:
        lines = attempt.defects.culprits(3)
        return f"{quoted(lines)} {'are' if len(lines) > 1 else 'is'} still far from met."
    return "The conditions are met, but the objective may still improve."


def _runaway(attempt: Attempt, history: list[Iteration]) -> Verdict:
    """Unknowns grew without end. That shows an unbounded problem only if it paid, honestly."""
    model, trajectory = attempt.plan.model, attempt.trajectory
    largest = np.abs(trajectory.coefficients).max(axis=(1, 2), initial=0)
    growth = np.append(largest, np.abs(trajectory.parameter_values)) / attempt.plan.scaling.floor
    names = np.array(model.functions + model.parameters)[growth >= 1e-3 * growth.max()]
    growing = f"{', '.join(names)} {'grow' if len(names) > 1 else 'grows'} without limit"
    improved = model.sense * (attempt.measures.objective - history[0].objective) < 0
    first_sizes = scaling_along(model, first_guess(model, np.linspace(0, 1, 9), 3)).static[1:]
    anchored = (np.abs(attempt.measures.point_residuals) < 0.1 * first_sizes).all()
    # Down a concave slope the pull on the point conditions grows too, and bends any penalty.
    concave = any(record.shift > 1e-3 for record in history[-5:])
    if improved and (anchored or concave) and attempt.defects.worst < 0.1:
        return Verdict(
            "unbounded",
            f'The objective "{model.objective}" keeps improving as {growing}. Add the missing '
            "bound, end condition or cost.",
        )
    return Verdict(
        "failed",
        f"The iterates ran away: {growing}, without showing that the problem is unbounded. Its "
        "optimum may not be attained. Try bounds, a smaller τ or ω, or more quadrature points.",
    )


def conflict(attempt: Attempt) -> str:
    """The lines whose multipliers hold the residual in place, and so cannot all be met."""
    program, model = attempt.program, attempt.plan.model
    forces = np.abs(attempt.result.multipliers) * program.row_sizes
    lines: dict[str, float] = {}
    for line, rows in program.rows_by_line():
        lines[line] = lines.get(line, 0.0) + float(forces[rows].sum())
    strongest = max(lines.values(), default=0.0)
    ranked = sorted(lines, key=lambda line: -lines[line])
    guilty = [line for line in ranked if lines[line] >= 0.02 * strongest][:8]
    order = model.path_equations + model.point_equations
    guilty.sort(key=lambda line: order.index(line) if line in order else len(order))
    return f"{quoted(guilty)} cannot {'all ' if len(guilty) > 1 else ''}be met."


def unbounded_in_the_limit(attempt: Attempt) -> Verdict:
    return Verdict(
        "unbounded",
        f'The objective "{attempt.plan.model.objective}" improves without limit as the mesh is '
        "refined, through ever sharper spikes. Add the missing bound, end condition or cost.",
    )


def _spans_too_much(attempt: Attempt) -> bool:
    return attempt.plan.weights.penalty_scale < GREAT_GROWTH**-2 and attempt.defects.worst < 1e-3


def infeasible(attempt: Attempt) -> Verdict:
    if _spans_too_much(attempt):
        return TOO_MUCH_GROWTH
    return Verdict(
        "infeasible",
        f"No feasible trajectory was found: {conflict(attempt)} The result is the nearest miss, "
        f"with r = {attempt.measures.residual:.2g}. Relax one of these lines, or if the problem "
        "is nonlinear, try another guess.",
    )
