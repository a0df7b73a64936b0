"""The grid of a sweep, and which point starts from which. Nothing here depends on scheduling."""

import math
from dataclasses import dataclass, replace
from typing import Any

from pbf_core.options import Options
from pbf_core.pickling import Restorable
from pbf_core.problem import Problem
from pbf_core.problem.messages import check_count
from pbf_core.studies.axes import Axis, Value
from pbf_core.studies.ranges import MAX_POINTS

CHAIN = 10
# The axis that warm starts follow is the earliest of these. None is a constant.
_FOLLOWED = (None, "omega", "tau", "elements", "degree")


@dataclass(frozen=True)
class Case:
    """One point, as a worker receives it."""

    index: int
    values: dict[str, Value]
    problem: Problem
    constants: dict[str, float]
    options: Options


@dataclass(frozen=True)
class Plan(Restorable):
    """Points are numbered with the last axis running fastest.

    Along one axis they form chains of at most `chain` neighbours. The first of a chain starts from
    the guess and each other from the one before, so chains can run side by side.
    """

    problem: Problem
    axes: tuple[Axis, ...]
    options: Options
    chain: int = CHAIN

    def __post_init__(self) -> None:
        check_count(self.size, MAX_POINTS, "points in the sweep")
        object.__setattr__(self, "options", self.options_at(0))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis.values) for axis in self.axes)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def curve_axes(self) -> tuple[Axis, ...]:
        """The axes, with the one to draw a metric against first."""
        return tuple(sorted(self.axes, key=lambda axis: not axis.is_numeric))

    def place(self, index: int) -> tuple[int, ...]:
        return divmod(index, self.shape[1]) if len(self.axes) == 2 else (index,)

    def values(self, index: int) -> dict[str, Value]:
        return {axis.name: value for axis, value in self._settings(index)}

    def constants_at(self, index: int) -> dict[str, float]:
        return {axis.constant: value for axis, value in self._settings(index) if axis.constant}

    def problem_at(self, index: int) -> Problem:
        return self.problem.with_constants(**self.constants_at(index))

    def options_at(self, index: int) -> Options:
        changes = {axis.option: value for axis, value in self._settings(index) if axis.option}
        return replace(self.options, **changes)

    def case(self, index: int) -> Case:
        constants, options = self.constants_at(index), self.options_at(index)
        return Case(index, self.values(index), self.problem, constants, options)

    def predecessor(self, index: int) -> int | None:
        """The point whose solution this one starts from."""
        numeric = [at for at, axis in enumerate(self.axes) if axis.is_numeric]
        numeric = [at for at in numeric if self.shape[at] > 1]
        if not numeric:
            return None
        along = min(numeric, key=lambda at: _FOLLOWED.index(self.axes[at].option))
        starts_chain = self.place(index)[along] % self.chain == 0
        return None if starts_chain else index - math.prod(self.shape[along + 1 :])

    def _settings(self, index: int) -> list[tuple[Axis, Any]]:
        places = zip(self.axes, self.place(index), strict=True)
        return [(axis, axis.values[place]) for axis, place in places]
