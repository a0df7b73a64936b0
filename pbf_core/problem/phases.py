"""Joins phases into one model, whose kernel, lines and bounds cover the whole horizon."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.problem.messages import quote
from pbf_core.problem.model import Bound, Model, Phase, ProblemError


def with_phases(model: Model, phases: Sequence[Phase]) -> Model:
    """The phases replace the model's path kernel, its path lines and its bounds on functions.

    A line that several phases have is one row, which is zero wherever the line does not hold.
    """
    _check_order(model, phases)
    equations, own_equations = _merged([phase.path_equations for phase in phases])
    inequalities, own_inequalities = _merged([phase.path_inequalities for phase in phases])
    first = 1 + len(model.integrands)
    outputs = [
        np.concatenate([np.arange(first), first + one, first + len(equations) + other])
        for one, other in zip(own_equations, own_inequalities, strict=True)
    ]
    holds: dict[Bound, list[int]] = defaultdict(list)
    for number, phase in enumerate(phases):
        for bound in phase.bounds:
            holds[bound].append(number)
    bounds = [
        replace(bound, phases=tuple(numbers) if len(numbers) < len(phases) else ())
        for bound, numbers in holds.items()
    ]
    return replace(
        model,
        phases=tuple(phases),
        path=PhasedKernel(model, phases, outputs, first + len(equations) + len(inequalities)),
        path_equations=equations,
        path_inequalities=inequalities,
        bounds=(*bounds, *(bound for bound in model.bounds if bound.name in model.parameters)),
    )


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


def _merged(lines_by_phase: list[tuple[str, ...]]) -> tuple[tuple[str, ...], list[Ints]]:
    """All the lines, and the place of each phase's among them. A line may give several rows."""
    places: dict[tuple[str, int], int] = {}
    by_phase = []
    for lines in lines_by_phase:
        seen: Counter[str] = Counter()
        own = []
        for line in lines:
            own.append(places.setdefault((line, seen[line]), len(places)))
            seen[line] += 1
        by_phase.append(np.array(own, dtype=np.intp))
    return tuple(line for line, _ in places), by_phase


class PhasedKernel:
    """Hands each point to the phase that holds its time; a join belongs to the later phase.

    All points must share their parameters. `outputs[k]` are the places of phase k's outputs.
    """

    def __init__(
        self, model: Model, phases: Sequence[Phase], outputs: list[Ints], count: int
    ) -> None:
        self.outputs, self._count = outputs, count
        self._kernels = [phase.path for phase in phases]
        self._joins = [phase.end for phase in phases[:-1]]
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
        return self._gathered("values", self._count, self.outputs, inputs)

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
            own = (each.reshape(len(each), -1)[:, points][self.outputs[phase]] for each in weights)
            found = getattr(self._kernels[phase], what)(flat[:, points], *own)
            result[places[phase][:, None], points] = found
        return result.reshape(count, *inputs.shape[1:])

    def _points_by_phase(self, inputs: Floats) -> Iterator[tuple[int, Ints]]:
        if inputs.size:
            joins = [join.at(inputs[self._parameters, 0]) for join in self._joins]
            phases = np.searchsorted(np.maximum.accumulate(joins), inputs[-2], side="right")
            for phase in np.unique(phases).tolist():
                yield phase, np.flatnonzero(phases == phase)


def _united(patterns: list[Ints]) -> tuple[Ints, list[Ints]]:
    """The entries of all the patterns, and the place of each one's among them."""
    united, places = np.unique(np.concatenate(patterns), axis=0, return_inverse=True)
    return united, np.split(places.ravel(), np.cumsum([len(each) for each in patterns[:-1]]))
