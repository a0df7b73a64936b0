"""One round of automatic mode: what it found, and what a run of rounds amounts to."""

from dataclasses import dataclass, replace

import numpy as np

from pbf_core.solution.records import Refinement, describe_mesh
from pbf_core.solving import verdict
from pbf_core.solving.attempt import Attempt
from pbf_core.solving.diagnosis import impulse
from pbf_core.solving.estimate import Estimate
from pbf_core.solving.verdict import OPTIONS_ADVICE, Verdict, quoted
from pbf_core.solving.weights import is_balanced

# Refinement stagnates when this many rounds leave more than this share of an already small error.
STAGNANT_ROUNDS, STAGNANT_SHARE, SMALL_ERROR = 5, 0.7, 0.01
# It diverges when three rounds each change F by this share, and each gain this much more.
LARGE_CHANGE, GROWING_GAIN = 0.1, 1.3
EXPLODING_GAIN = 1e3  # with which two rounds are enough
REFUTED = 1.5  # times the tolerance
UNSETTLED = 100  # times the tolerance: a mean square change in the control that is worth a remark


@dataclass(frozen=True, eq=False)
class Round:
    """A solution, with the `records` of all meshes up to its own.

    It has an `estimate` once it has been compared with a coarser one.
    """

    attempt: Attempt
    records: tuple[Refinement, ...]
    estimate: Estimate | None

    @property
    def record(self) -> Refinement:
        return self.records[-1]

    @property
    def meets_tolerance(self) -> bool:
        tolerance = self.attempt.plan.options.tolerance
        return self.record.error <= tolerance and is_balanced(self.attempt)


def standing(rounds: list[Round]) -> Round | None:
    """The last round that met the tolerance, unless a later one has found a better objective."""
    for index, done in reversed(list(enumerate(rounds))):
        if done.meets_tolerance:
            attempt = done.attempt
            allowed = REFUTED * attempt.plan.options.tolerance * attempt.objective_size
            gains = [done.record.objective - later.record.objective for later in rounds[index:]]
            return (
                None if max(attempt.plan.model.sense * gain for gain in gains) > allowed else done
            )
    return None


def best_of(rounds: list[Round], last: Round) -> Round:
    """The answer with the least error as it looks now, when the later meshes are known too.

    An early mesh can seem good only because the next one had not yet found what both lack.
    """
    size, newest = last.attempt.objective_size, last.record.objective

    def in_hindsight(done: Round) -> float:
        if done.estimate is not None:
            return max(done.record.error, abs(done.record.objective - newest) / size)
        if not rounds:
            return done.attempt.relative_residual
        change = abs(rounds[-1].record.objective - newest) / size
        return max(done.attempt.relative_residual, change, rounds[-1].record.error - change)

    best = min([last, *reversed(rounds)], key=in_hindsight)
    error = float(np.nan_to_num(in_hindsight(best), nan=np.inf, posinf=np.inf))
    return replace(best, records=(*best.records[:-1], replace(best.record, error=error)))


def stagnates(rounds: list[Round]) -> bool:
    errors = [done.record.error for done in rounds]
    if len(errors) <= STAGNANT_ROUNDS + 1 or errors[-1] >= SMALL_ERROR:
        return False
    return min(errors[-STAGNANT_ROUNDS:]) > STAGNANT_SHARE * min(errors[:-STAGNANT_ROUNDS])


def diverges(rounds: list[Round]) -> bool:
    """Whether each finer mesh buys a much greater gain than the one before."""
    sense = rounds[0].attempt.plan.model.sense if rounds else 1
    for count, growth in ((3, GROWING_GAIN), (2, EXPLODING_GAIN)):
        changes = [done.estimate.objective for done in rounds[-count:] if done.estimate]
        if len(rounds) > count and min(changes) >= LARGE_CHANGE:
            gains = -sense * np.diff([done.record.objective for done in rounds[-count - 1 :]])
            if gains[0] > 0 and (gains[1:] > growth * gains[:-1]).all():
                return True
    return False


def solved(done: Round, rounds: list[Round]) -> Verdict:
    record, tolerance = done.record, done.attempt.plan.options.tolerance
    message = (
        f"The estimated relative error is {record.error:.1g}, within the tolerance of "
        f"{tolerance:g}, on {describe_mesh(done.attempt.program.grid.degrees)}."
    )
    if abs(record.objective) < done.attempt.negligible_objective:
        absolute = record.error * done.attempt.objective_size
        message += f" F is nearly zero on its own scale; its absolute error is {absolute:.1g}."
    if spike := impulse([each.attempt for each in rounds]):
        message += f" {spike}"
    elif done.estimate and done.estimate.moves.chattering > UNSETTLED * tolerance:
        message += (
            " This is a local minimum: the Hamiltonian shows that a control that switches very "
            "fast between two values could do better."
        )
    elif done.estimate and done.estimate.shape_error > UNSETTLED * tolerance:
        message += (
            " The control still changes as the mesh is refined, though the objective does not: it "
            "may switch ever faster, or several controls may be equally good."
        )
    return Verdict("solved", message)


def fell_short(done: Round, rounds: list[Round], ending: str) -> Verdict:
    attempt, options = done.attempt, done.attempt.plan.options
    if fault := verdict.not_finite_between(attempt):
        return fault
    error = f"{done.record.error:.1g}"
    if spike := impulse([each.attempt for each in rounds]):
        return Verdict("inaccurate", f"{spike} The objective is off by about {error} of its size.")
    found, where = done.estimate, "in the objective"
    if attempt.relative_residual >= done.record.error:
        where = f"in {quoted(attempt.defects.culprits(3))}"
    elif found and found.excesses.max() >= done.record.error:
        violations = attempt.measures.bound_violations
        where = f"in {quoted([max(violations, key=lambda line: violations[line])])}"
    remedy = "Loosen the tolerance if that error will do."
    if (options.omega, options.tau, options.quadrature_points) != (None, None, None):
        remedy = "Leave ω, τ and the quadrature to the solver, or loosen the tolerance."
    elif "elements" in ending:
        remedy += f" {OPTIONS_ADVICE}, you can raise max_elements."
    return Verdict(
        "inaccurate",
        f"The solution is under-resolved: its estimated relative error is {error}, {where}, "
        f"against a tolerance of {options.tolerance:g}, and {ending}. {remedy}",
    )
