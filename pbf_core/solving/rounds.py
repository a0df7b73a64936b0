"""One round of automatic mode: what it found, and what a run of rounds amounts to."""

from dataclasses import dataclass, replace

import numpy as np

from pbf_core.solution.optimum import Optimum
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
REFUTED = 1.0  # times the tolerance
UNSETTLED = 100  # times the tolerance: a mean square change in the control that is worth a remark


@dataclass(frozen=True, eq=False)
class Round:
    """A solution, with the `records` of all meshes up to its own.

    It has an `estimate` once it has been compared with a coarser one.
    """

    attempt: Attempt
    records: tuple[Refinement, ...]
    estimate: Estimate | None
    coarse: Optimum | None = None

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
    size = min(done.attempt.objective_size for done in [*rounds, last])
    candidates = rounds if last.estimate else [*rounds, last]
    errors = [done.record.error for done in candidates]
    if not last.estimate:
        # It has not been checked, so it is better only if it has made the change that was foreseen.
        change = abs(rounds[-1].record.objective - last.record.objective) / size if rounds else 0.0
        foreseen = rounds[-1].record.error if rounds else 0.0
        errors[-1] = max(last.attempt.relative_residual, change, foreseen - change)
    errors = np.nan_to_num(errors, nan=np.inf, posinf=np.inf).tolist()

    def in_hindsight(index: int) -> float:
        own, later = candidates[index].record.objective, range(index + 1, len(candidates))
        apart = (abs(own - candidates[k].record.objective) / size - errors[k] / 2 for k in later)
        return float(max([errors[index], *apart]))

    index = min(reversed(range(len(candidates))), key=in_hindsight)
    best, error = candidates[index], in_hindsight(index)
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


def _chatters(done: Round) -> bool:
    least = UNSETTLED * done.attempt.plan.options.tolerance
    return done.estimate is not None and done.estimate.moves.chattering > least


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
    elif _chatters(done):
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
    if len(rounds) > 2 and all(_chatters(each) for each in rounds[-2:]):
        return Verdict(
            "inaccurate",
            "The best control chatters: each finer mesh lets it switch faster, and gains a little. "
            f"The objective is off by {error} of its size, or more. Charge the control's rate of "
            "change, or loosen the tolerance.",
        )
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
