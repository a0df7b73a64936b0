"""Joins phases into one model, whose kernel, lines and bounds cover the whole horizon."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.problem.checks import check_compatible
from pbf_core.problem.messages import quote
from pbf_core.problem.model import Bound, Model, Phase, ProblemError


def with_phases(model: Model, phases: Sequence[Phase]) -> Model:
    """The phases replace the model's path kernel, its path lines and its bounds on functions.

    A line that several phases have is one row, which is zero wherever the line does not hold.
    """
    _check_order(model, phases)
    _check_bounds(model, phases)
    holds: dict[Bound, list[int]] = defaultdict(list)
    for number, phase in enumerate(phases):
        for bound in phase.bounds:
            holds[bound].append(number)
    bounds = [
        replace(bound, phases=tuple(numbers) if len(numbers) < len(phases) else ())
        for bound, numbers in holds.items()
    ]
    whole = replace(
        model,
        phases=tuple(phases),
        path_equations=_merged(phase.path_equations for phase in phases),
        path_inequalities=_merged(phase.path_inequalities for phase in phases),
        bounds=(*bounds, *(bound for bound in model.bounds if bound.name in model.parameters)),
    )
    return replace(whole, path=PhasedKernel(whole))


def _check_order(model: Model, phases: Sequence[Phase]) -> None:
    """Refuses fixed ends that are out of order, and jumps that would fall on one instant."""
    ends = [model.start, *(phase.end for phase in phases)]
    named = zip(["the start", *(f"the end of {quote(p.name)}" for p in phases)], ends, strict=True)
    latest: dict[tuple[float, ...], tuple[str, float]] = {}
    for label, end in named:
        earlier, offset = latest.get(end.slopes, ("", -np.inf))
        if end.offset < offset:
            raise ProblemError(
                f"The phases are out of order: {label} comes {offset - end.offset:.6g} before "
                f"{earlier}. Change `until` or the horizon."
            )
        latest[end.slopes] = label, end.offset
    # Nothing may jump at the ends of the horizon either.
    is_taken = [True, *(bool(phase.jumps) for phase in phases[1:]), True]
    taken = [index for index in range(len(ends)) if is_taken[index]]
    for early, late in pairwise(taken):
        if ends[early] == ends[late]:
            raise ProblemError(
                f"The phase {quote(phases[early].name)} has no length, so the values before and "
                "after it cannot be told apart. Give it some time, or take it out."
            )


def _check_bounds(model: Model, phases: Sequence[Phase]) -> None:
    """A state that does not jump must meet the bounds of both phases at their join."""
    for early, late in pairwise(phases):
        sides = {(bound.name, bound.is_lower): bound for bound in early.bounds}
        for bound in late.bounds:
            if bound.name in model.states and bound.name not in late.jumps:
                check_compatible(bound, sides.get((bound.name, not bound.is_lower)))


def _merged(lines_by_phase: Iterable[tuple[str, ...]]) -> tuple[str, ...]:
    """Each line as often as any one phase has it."""
    rows: dict[tuple[str, int], str] = {}
    for lines in lines_by_phase:
        seen: Counter[str] = Counter()
        for line in lines:
            rows[line, seen[line]] = line
            seen[line] += 1
    return tuple(rows.values())


class PhasedKernel:
    """Hands each point to the phase that holds its time. All points must share their parameters."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._outputs = outputs = list(model.phase_outputs)
        self._count = 1 + len(model.integrands + model.path_equations + model.path_inequalities)
        self._kernels = [phase.path for phase in model.phases]
        first = len(model.states) + len(model.functions)
        self._parameters = slice(first, first + len(model.parameters))
        self.jacobian_pattern, self._slopes = _united(
            [
                np.column_stack([own[kernel.jacobian_pattern[:, 0]], kernel.jacobian_pattern[:, 1]])
                for own, kernel in zip(outputs, self._kernels, strict=True)
            ]
        )
        self.hessian_pattern, self._curvatures = _united(
            [kernel.hessian_pattern for kernel in self._kernels]
        )

    def values(self, inputs: Floats) -> Floats:
        return self._gathered("values", self._count, self._outputs, inputs)

    def jacobian(self, inputs: Floats) -> Floats:
        return self._gathered("jacobian", len(self.jacobian_pattern), self._slopes, inputs)

    def hessian(self, inputs: Floats, weights: Floats) -> Floats:
        count = len(self.hessian_pattern)
        return self._gathered("hessian", count, self._curvatures, inputs, weights)

    def _gathered(
        self, what: str, count: int, places: list[Ints], inputs: Floats, *weights: Floats
    ) -> Floats:
        flat = inputs.reshape(len(inputs), -1)
        result = np.zeros((count, flat.shape[1]))
        for phase, points in self._points_by_phase(flat):
            own = (each.reshape(len(each), -1)[:, points][self._outputs[phase]] for each in weights)
            found = getattr(self._kernels[phase], what)(flat[:, points], *own)
            result[places[phase][:, None], points] = found
        return result.reshape(count, *inputs.shape[1:])

    def _points_by_phase(self, inputs: Floats) -> Iterator[tuple[int, Ints]]:
        if inputs.size:
            phases = self._model.phases_at(inputs[-2], inputs[self._parameters, 0])
            for phase in np.unique(phases).tolist():
                yield phase, np.flatnonzero(phases == phase)


def _united(patterns: list[Ints]) -> tuple[Ints, list[Ints]]:
    """The entries of all the patterns, and the place of each one's among them."""
    united, places = np.unique(np.concatenate(patterns), axis=0, return_inverse=True)
    return united, np.split(places.ravel(), np.cumsum([len(each) for each in patterns[:-1]]))
