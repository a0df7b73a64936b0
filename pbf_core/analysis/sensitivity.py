"""How the optimal objective changes with each constant, without solving again.

At an optimum, a small change of the unknowns leaves the Lagrangian F + λ·V as it is. So the slope
of the optimum is the slope of the Lagrangian with the unknowns and the multipliers λ held still.
We take it by setting up the last program with the constant nudged each way, which covers a
constant wherever it stands: in an equation, a bound, a time or another constant.
"""

from collections.abc import Iterable
from dataclasses import replace
from math import nan

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.multipliers import least_squares_multipliers
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.messages import did_you_mean, listing, quote
from pbf_core.problem.model import Model
from pbf_core.solution import Solution
from pbf_core.solution.optimum import Optimum
from pbf_core.solution.records import CONVERGED
from pbf_core.solving.attempt import Plan
from pbf_core.transcription.program import Transcription
from pbf_core.transcription.required import SAME, break_fractions, nearest

NUDGE = 1e-6  # of the constant
NEAR = 1e-3  # of the horizon: no nudge moves a time further
SLIVER = 100 * NUDGE  # of the horizon


def sensitivities(solution: Solution, names: Iterable[str] | None = None) -> dict[str, float]:
    """The slope of the optimal objective by each of `names`, or by every constant but the sizes.

    It is NaN where any change of the constant gives a problem of another form.
    """
    problem = solution.problem
    wanted = [n for n in problem.constants if n not in problem.sizes] if names is None else [*names]
    for name in wanted:
        _check_name(problem, name)
    if solution.status not in CONVERGED:
        raise ProblemError(
            f"Sensitivities need an optimum, and this solve ended as {quote(solution.status)}."
        )
    if solution.optimum is None:
        raise ProblemError(
            "A saved result does not hold the multipliers that sensitivities need. Solve it again "
            "first: pbf.solve(solution.problem, warm_start=solution)."
        )
    with np.errstate(all="ignore"):
        lagrangian = _Lagrangian(solution, solution.optimum)
        return {name: lagrangian.slope(name) for name in wanted}


def _check_name(problem: Problem, name: str) -> None:
    if name in problem.sizes:
        raise ProblemError(f"{name} is the size of a family, so it has no slope. Sweep it instead.")
    if name not in problem.constants:
        advice = did_you_mean(str(name), problem.constants)
        advice = advice or f" The constants are: {listing(problem.constants)}."
        raise ProblemError(f"{quote(str(name))} is not a constant.{advice}")


class _Lagrangian:
    def __init__(self, solution: Solution, optimum: Optimum) -> None:
        self._problem, self._options, self._optimum = solution.problem, solution.options, optimum
        self._model = self._smooth(self._problem)
        self._program = program = self._transcribed(self._model, optimum.fractions)
        self._point = point = program.at(optimum.x)
        self._multipliers = optimum.multipliers
        if program.overdetermined.any():
            slacks = np.abs(point.rows[program.equations :])
            self._multipliers = least_squares_multipliers(
                program, NewtonSystem(program), point, slacks, optimum.multipliers
            )

    def slope(self, name: str) -> float:
        """From both sides if it can be; from one where the other is no valid problem."""
        value = self._problem.constants[name]
        low, high = self._problem.ranges.get(name, (0, 1))
        step = NUDGE * (abs(value) or high - low)
        sides = [self._rise(name, value + each) / each for each in (step, -step)]
        found = [side for side in sides if np.isfinite(side)]
        unit = self._model.sense * self._optimum.scaling.objective
        return float(unit * np.mean(found)) + 0.0 if found else nan

    def _rise(self, name: str, value: float) -> float:
        try:
            model = self._smooth(self._problem.with_constants(**{name: value}))
            program = self._transcribed(model, self._following(model))
        except ProblemError:
            return nan
        if _form(program) != _form(self._program):
            return nan
        point = program.at(self._optimum.x)
        rows = point.rows - self._point.rows
        return float(point.objective - self._point.objective + self._multipliers @ rows)

    def _smooth(self, problem: Problem) -> Model:
        """The model that the optimiser saw in place of one with kinks."""
        relaxation, kinks = self._optimum.relaxation, problem.kinks
        if relaxation is None or kinks is None:
            return problem.model
        kinks = kinks.attaining(relaxation.attained) if relaxation.attained else kinks
        model = kinks.binding.model(relaxation.slack, relaxation.widths)
        if self._options.control_penalty:  # which the slacks do not pay
            others = model.functions[len(problem.states + problem.controls) :]
            model = replace(model, controls=problem.controls, algebraic=others)
        return replace(model, breaks=model.breaks + relaxation.breaks)

    def _transcribed(self, model: Model, fractions: Floats) -> Transcription:
        end = self._optimum
        plan = Plan(
            model, self._options, fractions, end.degrees, end.weights, end.scaling, end.clustered
        )
        return plan.transcribe(end.parameters)

    def _following(self, model: Model) -> Floats:
        """The mesh, with each node at a join, a jump or a point value moved along with it."""
        fractions, parameters = self._optimum.fractions, self._optimum.parameters
        moved: dict[int, float] = {}
        for old, new in zip(
            _times(self._model, parameters), _times(model, parameters), strict=True
        ):
            if len(old) and len(new):
                new = new if len(new) == len(old) else new[np.abs(old[:, None] - new).argmin(1)]
                nodes = nearest(fractions, old)
                follows = (np.abs(fractions[nodes] - old) <= 10 * SAME) & (np.abs(new - old) < NEAR)
                moved.update(zip(nodes[follows].tolist(), (new - old)[follows], strict=True))
        # The others stay, since one may sit on a switch of the control. Only slivers give way.
        gaps = np.abs(np.subtract.outer(fractions, fractions[[k for k in moved if moved[k]]]))
        still = np.flatnonzero(gaps.min(axis=1, initial=1) > SLIVER).tolist()
        moved = dict.fromkeys(still, 0) | moved | {0: 0, len(fractions) - 1: 0}
        nodes, shifts = np.array(sorted(moved.items())).T
        return fractions + np.interp(fractions, fractions[nodes.astype(int)], shifts)


def _times(model: Model, parameters: Floats) -> list[Floats]:
    """As fractions of the horizon, by kind. Where two kinds share a node, it follows the later."""
    start, end = model.start.at(parameters), model.end.at(parameters)
    named = ([probe.instant for probe in model.probes], model.breaks, model.joins)
    times = (np.array([instant.at(parameters) for instant in kind]) for kind in named)
    return [break_fractions(model, parameters), *((each - start) / (end - start) for each in times)]


def _form(program: Transcription) -> tuple[object, ...]:
    """What must stay the same for the unknowns and the multipliers to keep their meaning."""
    model = program.grid.model
    bounds = [(bound.name, bound.is_lower, bound.phases) for bound in model.bounds]
    return program.sparsity.unknowns, program.sparsity.rows, program.equations, bounds
