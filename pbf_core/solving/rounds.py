"""One round of automatic mode: what it found, and what a run of rounds amounts to."""

from dataclasses import dataclass

import numpy as np

from pbf_core.solution.records import Refinement, describe_mesh
from pbf_core.solving import refinement, verdict
from pbf_core.solving.attempt import Attempt
from pbf_core.solving.refinement import Estimate
from pbf_core.solving.verdict import Verdict, quoted
from pbf_core.solving.weights import is_balanced


@dataclass(frozen=True, eq=False)
class Round:
    attempt: Attempt
    estimate: Estimate
    record: Refinement

    @property
    def meets_tolerance(self) -> bool:
        tolerance = self.attempt.plan.options.tolerance
        return self.estimate.error <= tolerance and is_balanced(self.attempt)


def compare(coarse: Attempt, fine: Attempt, iterations: int) -> Round:
    change = abs(fine.measures.objective - coarse.measures.objective)
    unfinished = fine.result.error * fine.plan.scaling.objective
    # Both meshes can miss the same singularity, which only a finer rule then shows.
    change = np.nan_to_num(change + abs(fine.seen_objective - fine.measures.objective), nan=np.inf)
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
        omega=max(weights.omega, weights.high_mode_omega) * scheme.penalised,
        tau=weights.tau,
        objective=fine.measures.objective,
        residual=fine.measures.residual,
        error=found.error,
        iterations=iterations,
    )
    return Round(fine, found, record)


def stagnates(rounds: list[Round]) -> bool:
    errors = [done.estimate.error for done in rounds]
    return len(errors) > 6 and errors[-1] < 0.01 and min(errors[-5:]) > 0.7 * min(errors[:-5])


def diverges(rounds: list[Round]) -> bool:
    """Whether each finer mesh buys a much greater gain than the one before."""
    if len(rounds) < 4 or any(done.estimate.objective < 0.1 for done in rounds[-3:]):
        return False
    sense = rounds[0].attempt.plan.model.sense
    gains = -sense * np.diff([done.record.objective for done in rounds[-4:]])
    return bool(gains[0] > 0 and (gains[1:] > 1.3 * gains[:-1]).all())


def solved(done: Round) -> Verdict:
    record, tolerance = done.record, done.attempt.plan.options.tolerance
    message = (
        f"The estimated relative error is {record.error:.1g}, within the tolerance of "
        f"{tolerance:g}, on {describe_mesh(done.attempt.program.grid.degrees)}."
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


def fell_short(done: Round, ending: str | None) -> Verdict:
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
