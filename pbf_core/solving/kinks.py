"""Solves a problem with kinks in its unknowns through smooth problems that stand in for it.

A kink that is convex in the direction that counts gets slacks. The others are rounded off, less in
each stage, and each crossing gets a node. The answer is then measured on the formulas as written,
and is called solved only if that agrees with what the optimiser saw.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.options import Options
from pbf_core.problem.lowering.kinks import Kinks
from pbf_core.problem.model import Instant, Model, ProblemError
from pbf_core.solution.measures import Measures, fine_samples, measure
from pbf_core.solution.optimum import Optimum, Relaxation
from pbf_core.solution.records import CONVERGED, Refinement
from pbf_core.solving.accuracy import OBJECTIVE_SHARE, RESIDUAL_SHARE
from pbf_core.solving.attempt import DEFAULT_DEGREE, Attempt
from pbf_core.solving.defects import defects
from pbf_core.solving.kinks_along import Along, path_rows, places_among, restricted
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.verdict import Verdict, quoted
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.guess import first_guess

# The width of the rounding in each stage, as a share of the range of the kink's argument.
# Newton's method follows a solution that rests on a kink only if the width falls gently.
WIDTHS = tuple(0.3 / 10**stage for stage in range(9))
ROUGH_TOLERANCE = 1e-3
CLOSE = 30  # times the tolerance; the next width may then be the last
LOOSE = 0.05  # of the range of the kink's argument
NEAR_MISS = 100  # times the tolerance; beyond it a slack is loose, and not just ill resolved


@dataclass(frozen=True, eq=False)
class Answer:
    """An attempt, and its results in the unknowns and lines of the problem as it was written."""

    attempt: Attempt
    verdict: Verdict
    refinements: tuple[Refinement, ...]
    trajectory: Trajectory
    multipliers: Trajectory
    measures: Measures
    mismatch: float = 0.0  # between the problem solved and the one written; above 1 is too much
    relaxation: Relaxation | None = None
    coarse: Optimum | None = None  # what automatic mode compared it with

    @property
    def converged(self) -> bool:
        return self.verdict.status in CONVERGED


SolveSmooth = Callable[[Model, Options, Trajectory | None], Answer]


class KinkedSolve:
    def __init__(
        self, written: Model, options: Options, monitor: Monitor, solve_smooth: SolveSmooth
    ) -> None:
        self._written, self._options, self._monitor = written, options, monitor
        self._solve_smooth = solve_smooth

    def run(self, kinks: Kinks, start: Trajectory | None) -> Answer:
        self._kinks = kinks
        guess = Along(kinks, self._written, start or _guess(self._written))
        attained = guess.pushed_outwards() if kinks.extremes else frozenset()
        may_attain = bool(kinks.extremes) and kinks.can_attain
        answer = self._attaining(attained if may_attain else frozenset(), guess, start)
        if may_attain and attained != kinks.extremes.keys() and self._is_worth_another_way(answer):
            answer = _better(answer, self._attaining(frozenset(kinks.extremes), guess, start))
        elif attained and not may_attain and self._is_worth_another_way(answer):
            raise ProblemError(
                f"In {quoted([kinks.extremes[min(attained)].line])}: this asks for a high maximum "
                "or a low minimum, which is reached at a free time. That cannot be combined with "
                "delays, data or the extreme of a derivative. Name the time instead, as in x(2)."
            )
        if answer.verdict.status == "solved" and answer.mismatch > 1:
            lines = [kink.line for kink in kinks.all] + [e.line for e in kinks.extremes.values()]
            message = (
                f"The kinks in {quoted([*dict.fromkeys(lines)][:3])} are not resolved: on the "
                f"formulas as written, the error is {answer.mismatch:.2g} times what is allowed. "
                "Try more elements or a looser tolerance, or end a phase at each kink."
            )
            return replace(answer, verdict=Verdict("inaccurate", message))
        return answer

    def _is_worth_another_way(self, answer: Answer) -> bool:
        """Slacks and bounds on extremes only relax a problem, so an infeasible one stays so."""
        is_good = answer.converged and answer.mismatch <= 1
        return not (is_good or self._monitor.interruption or answer.verdict.status == "infeasible")

    def _attaining(
        self, attained: frozenset[str], guess: Along, start: Trajectory | None
    ) -> Answer:
        kinks = self._kinks.attaining(attained) if attained else self._kinks
        model = kinks.binding.model() if attained else self._written
        known, (early, late) = dict(guess.trajectory.parameters), guess.trajectory.nodes[[0, -1]]
        for name, (value, time) in guess.extremes().items():
            known[name] = value if np.isfinite(value) else 0.0
            known[f"{name}_time"] = np.clip(time, *(np.array([0.1, 0.9]) * (late - early) + early))
        hidden = {
            name: known[name] for name in model.parameters if name.startswith(("_max", "_min"))
        }
        parameters = {name: known.get(name, 0.0) for name in model.parameters}
        along = Along(kinks, model, replace(guess.trajectory, parameters=parameters))
        answer, slack = self._in_stages(along, hidden, bool(start), along.convex(), may_add=True)
        is_coarse = answer.converged and not (self._options.is_automatic or _is_loose(answer))
        if slack and self._is_worth_another_way(answer) and not is_coarse:
            # Slacks that came loose were the wrong choice. Smoothing needs no convexity.
            smoothed, _ = self._in_stages(along, hidden, bool(start), frozenset(), may_add=False)
            return _better(answer, smoothed)
        return answer

    def _in_stages(
        self,
        along: Along,
        hidden: dict[str, float],
        is_warm: bool,
        slack: frozenset[int],
        may_add: bool,
    ) -> tuple[Answer, frozenset[int]]:
        """`along` is the guess. Also returns the kinks that had slacks in the end."""
        kinks, model, options = along.kinks, along.model, self._options
        everything, sizes = frozenset(range(len(kinks.all))), along.first_sizes()
        rough = replace(options, tolerance=max(options.tolerance, ROUGH_TOLERANCE))
        earlier = None  # the last stage that converged, which shows more than one that failed
        is_close = False
        for width in WIDTHS:
            is_final = is_close or width == WIDTHS[-1] or slack == everything
            wants_nodes = is_final and is_warm and options.is_automatic
            nodes = along.crossings(everything - slack) if wants_nodes else ()
            relaxed, start = _relaxed(along, slack, width * sizes, hidden, nodes)
            if (
                options.control_penalty
            ):  # Slacks switch as controls do, but must not pay as they do.
                others = relaxed.functions[len(model.states + model.controls) :]
                relaxed = replace(relaxed, controls=model.controls, algebraic=others)
            found = self._solve_smooth(
                relaxed, options if is_final else rough, start if is_warm else None
            )
            answer = self._as_written(found, relaxed)
            if is_final and (slack or kinks.extremes) and 1 < answer.mismatch < NEAR_MISS:
                answer = self._tightened(answer, found, relaxed)
            attained = frozenset(n for n in kinks.extremes if f"{n}_time" in model.parameters)
            added = relaxed.breaks[len(relaxed.breaks) - len(nodes) :]
            relaxation = Relaxation(attained, slack, tuple((width * sizes).tolist()), added)
            answer = replace(answer, relaxation=relaxation)
            if earlier and _has_strayed(answer, earlier) and not self._monitor.interruption:
                return earlier, slack
            if not found.converged or slack == everything or (is_final and answer.mismatch <= 1):
                break
            is_close = answer.mismatch < CLOSE if options.is_automatic else width <= WIDTHS[3]
            is_close |= is_final
            least = (
                0 if is_final or not options.is_automatic else rough.tolerance / options.tolerance
            )
            earlier = replace(answer, mismatch=max(answer.mismatch, least))
            along, is_warm = Along(kinks, model, found.trajectory), True
            sizes = np.maximum(along.sizes(), 1e-2 * sizes)
            if may_add and width in WIDTHS[:2]:
                slack |= along.convex(_multipliers_of(model, relaxed, found.multipliers))
        return answer, slack

    def _tightened(self, answer: Answer, found: Answer, relaxed: Model) -> Answer:
        """The tolerance holds for the bounds on average, but a kink can feel their worst point."""
        options = self._options
        if not (options.is_automatic and found.verdict.status == "solved"):
            return answer
        tighter = replace(options, tolerance=max(options.tolerance / answer.mismatch / 3, 1e-12))
        again = self._solve_smooth(relaxed, tighter, found.trajectory)
        return _better(answer, self._as_written(again, relaxed))

    def _as_written(self, found: Answer, relaxed: Model) -> Answer:
        model, attempt, options = self._written, found.attempt, self._options
        trajectory = restricted(model, found.trajectory)
        for _ in self._kinks.extremes:  # One may hold another.
            extremes = Along(self._kinks, model, trajectory).extremes()
            values = {name: value for name, (value, _) in extremes.items()}
            trajectory = replace(trajectory, parameters={**trajectory.parameters, **values})
        samples = fine_samples(model, trajectory, len(attempt.program.grid.scheme.rule[0]))
        measures, scaling = measure(samples), attempt.plan.scaling
        lines = [each.point_equations + each.point_inequalities for each in (model, relaxed)]
        scaling = replace(
            scaling,
            path=scaling.path[[0, *(1 + row for row in path_rows(model, relaxed))]],
            static=scaling.static[[0, *(1 + row for row in places_among(*lines))]],
        )
        allowed = (
            (options.tolerance,) * 2 if options.is_automatic else (OBJECTIVE_SHARE, RESIDUAL_SHARE)
        )
        change = abs(measures.objective - found.measures.objective) / attempt.objective_size
        growth = defects(samples, measures, scaling).worst - attempt.defects.worst
        mismatch = np.nan_to_num([change / allowed[0], growth / allowed[1]], nan=np.inf).max()
        message = found.verdict.message
        for name in {*relaxed.functions, *relaxed.parameters} - {
            *model.functions,
            *model.parameters,
        }:
            message = message.replace(name, "the value of a kink")
        return Answer(
            attempt,
            Verdict(found.verdict.status, message),
            found.refinements,
            trajectory,
            _multipliers_of(model, relaxed, found.multipliers),
            measures,
            float(mismatch),
        )


def _has_strayed(answer: Answer, earlier: Answer) -> bool:
    """Whether a sharper kink threw the optimiser off the solution of the stage before."""
    loss = answer.attempt.plan.model.sense * (
        answer.measures.objective - earlier.measures.objective
    )
    is_worse = loss > ROUGH_TOLERANCE * earlier.attempt.objective_size
    has_fallen = earlier.verdict.status == "solved" != answer.verdict.status
    return not answer.converged or (is_worse and has_fallen)


def _is_loose(answer: Answer) -> bool:
    """Whether both slacks of a kink are positive for longer than a crossing explains."""
    trajectory = answer.attempt.trajectory
    values = dict(zip(trajectory.names, trajectory.coefficients[:, :, 0], strict=True))
    values |= {name: np.array([value]) for name, value in trajectory.parameters.items()}
    pairs = [
        np.array([above, values[name.replace("_above", "_below")]])
        for name, above in values.items()
        if name.startswith("_") and name.endswith("_above")
    ]
    return any(pair.min(axis=0).mean() > LOOSE * np.ptp(pair, axis=0).max() for pair in pairs)


def _guess(model: Model) -> Trajectory:
    return first_guess(model, np.linspace(0, 1, 49), DEFAULT_DEGREE)


def _relaxed(
    along: Along,
    slack: frozenset[int],
    widths: Floats,
    hidden: dict[str, float],
    nodes: tuple[Instant, ...],
) -> tuple[Model, Trajectory]:
    """The smooth model, with guesses for what it adds, and the trajectory in its unknowns."""
    binding, written = along.kinks.binding, along.model
    model = binding.model(slack, widths.tolist())
    start = along.with_slacks(model, binding.assembly(slack).slacks)
    functions = {
        n: partial(_stretched, start, n) for n in model.functions if n not in written.functions
    }
    parameters = {n: start.parameters[n] for n in model.parameters if n not in written.parameters}
    padding = (0.0,) * len(parameters)
    return replace(
        model,
        function_guesses={**model.function_guesses, **functions},
        parameter_guesses={**model.parameter_guesses, **hidden, **parameters},
        breaks=(*model.breaks, *(Instant(node.offset, node.slopes + padding) for node in nodes)),
    ), start


def _stretched(source: Trajectory, name: str, _: Floats, fractions: Floats, __: Floats) -> Floats:
    return source.evaluate(name, source.nodes[0] + fractions * np.ptp(source.nodes))


def _multipliers_of(model: Model, relaxed: Model, multipliers: Trajectory) -> Trajectory:
    rows = path_rows(model, relaxed)
    names = tuple(multipliers.names[row] for row in rows)
    return Trajectory(names, multipliers.nodes, multipliers.coefficients[rows], {})


def _better(first: Answer, second: Answer) -> Answer:
    def rank(answer: Answer) -> tuple[bool, bool, float]:
        is_solved = answer.verdict.status == "solved" and answer.mismatch <= 1
        return not is_solved, not answer.converged, answer.mismatch * answer.converged

    return min(second, first, key=rank)
