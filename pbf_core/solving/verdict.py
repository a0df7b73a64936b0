"""The status and the message of an attempt. "The optimiser converged" never means "solved"."""

from typing import NamedTuple

import numpy as np

from pbf_core.options import Options
from pbf_core.solving.attempt import Attempt
from pbf_core.solving.finiteness import not_finite
from pbf_core.transcription.sampling import Samples


class Verdict(NamedTuple):
    status: str
    message: str


def quoted(lines: list[str]) -> str:
    names = [f'"{line}"' for line in lines]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def interrupted(interruption: str, options: Options) -> Verdict:
    if interruption == "stopped":
        return Verdict("failed", "The callback stopped the solve before it had finished.")
    if interruption == "iteration_limit":
        return Verdict(
            "iteration_limit",
            f"The limit of {options.max_iterations} iterations was reached. Try a better guess or "
            "another mesh, or raise max_iterations.",
        )
    return Verdict(
        "time_limit",
        f"The time limit of {options.time_limit:g} s ran out. Try fewer elements, a lower degree, "
        "a better guess or a longer limit.",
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


def failure(attempt: Attempt) -> Verdict:
    """Why the optimiser did not converge."""
    outcome, plan = attempt.result.outcome, attempt.plan
    remedy = "a better guess, a larger ω or another mesh"
    if not attempt.program.grid.scheme.penalised:
        remedy = "a better guess or another mesh"
    if outcome == "iteration_limit":
        return Verdict(
            "iteration_limit",
            f"The optimiser had not converged after {attempt.result.iterations} iterations. "
            f"Try {remedy}, and check that the formulas are smooth: abs is not.",
        )
    if outcome == "outgrown":
        return unbounded(attempt)
    if outcome == "infeasible":
        return Verdict(
            "infeasible",
            f"The collocation equations have no solution near this point: {conflict(attempt)} "
            "Either the problem is infeasible, or this method cannot represent its solution on "
            "this mesh. Try PBF, which needs no exact solution, to tell which.",
        )
    seen = Samples(plan.model, attempt.trajectory, attempt.program.grid.scheme.rule)
    fault = not_finite(seen)
    if fault is None and attempt.result.refused is not None:
        beyond = attempt.program.grid.trajectory(attempt.result.refused)
        fault = not_finite(Samples(plan.model, beyond, attempt.program.grid.scheme.rule))
    if fault:
        return Verdict(
            "failed", f"{fault} Give a guess, or add a bound, that keeps away from that point."
        )
    return Verdict(
        "failed",
        "The optimiser could not find a step that improves on this point. Check that the formulas "
        f"are twice differentiable there (abs is not), and try {remedy}.",
    )


def unbounded(attempt: Attempt) -> Verdict:
    model, trajectory = attempt.plan.model, attempt.trajectory
    scaling = attempt.plan.scaling
    growth = np.concatenate(
        [
            np.abs(trajectory.coefficients).max(axis=(1, 2), initial=0) / scaling.functions,
            np.abs(trajectory.parameter_values) / scaling.parameters,
        ]
    )
    names = np.array(model.functions + model.parameters)[growth >= 0.01 * growth.max()]
    return Verdict(
        "unbounded",
        f'The objective "{model.objective}" keeps improving as {", ".join(names)} '
        f"{'grow' if len(names) > 1 else 'grows'} without limit. Add the missing bound, end "
        "condition or cost.",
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


def infeasible(attempt: Attempt) -> Verdict:
    return Verdict(
        "infeasible",
        f"No feasible trajectory was found: {conflict(attempt)} The result is the nearest miss, "
        f"with r = {attempt.measures.residual:.2g}. Relax one of these lines, or if the problem "
        "is nonlinear, try another guess.",
    )
