"""What a sweep varies: a constant of the problem, or an option of the solver."""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from pbf_core.options import Options
from pbf_core.pickling import Restorable
from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.formulas.spelling import plain, spelled_out
from pbf_core.problem.messages import check_count, did_you_mean, listing, quote
from pbf_core.studies.ranges import MAX_POINTS, read_values
from pbf_core.transcription.methods import METHODS

Value = float | str

OPTIONS = ("degree", "elements", "omega", "tau", "method")
METRICS = (
    "objective", "gap", "residual", "control_error", "bound_violation", "iterations", "seconds",
    "unknowns",
)  # fmt: skip
COLUMNS = (*OPTIONS, *METRICS, "status", "warm", "message")
CONSTANT, SOLVER = "c.", "solver."
_WHOLE, _WEIGHTS = ("degree", "elements"), ("omega", "tau")


@dataclass(frozen=True)
class Axis(Restorable):
    """`key` has the prefix that says what is varied; `name` drops it where that is unambiguous."""

    key: str
    name: str
    values: tuple[Value, ...]

    @property
    def constant(self) -> str | None:
        return self.key.removeprefix(CONSTANT) if self.key.startswith(CONSTANT) else None

    @property
    def option(self) -> str | None:
        return None if self.constant else self.key.removeprefix(SOLVER)

    @property
    def is_numeric(self) -> bool:
        return self.option != "method"

    @property
    def written(self) -> str:
        """Text that reads back as exactly these values: a range if they are one, or a list."""
        span = f"{len(self.values)} from {self.values[0]} to {self.values[-1]}"
        for text in (f"{span} lin", f"{span} log") if len(self.values) > 4 else ():
            with suppress(ProblemError):
                if tuple(_typed(text, self.option)) == self.values:
                    return text
        return ", ".join(map(str, self.values))

    @property
    def is_logarithmic(self) -> bool:
        """Whether the values are better drawn on a log scale."""
        if not self.is_numeric or self.option == "degree":
            return False
        values = np.sort(np.array(self.values, float))
        if self.option or len(values) < 3 or not 0 < 8 * values[0] <= values[-1]:
            return bool(self.option)
        ratios, steps = np.diff(np.log(values)), np.diff(values)
        return bool(np.ptp(ratios) / ratios.max() < np.ptp(steps) / steps.max())


def read_axes(
    problem: Problem, given: Mapping[str, Any], most: int = MAX_POINTS
) -> tuple[Axis, ...]:
    """`most` limits the values of each axis."""
    if not isinstance(given, Mapping) or len(given) not in (1, 2):
        raise ProblemError('A sweep takes one or two axes, such as {"elements": [10, 20, 40]}.')
    axes = tuple(_axis(problem, str(name), values, most) for name, values in given.items())
    if len({axis.key for axis in axes}) < len(axes):
        raise ProblemError(f"Both axes vary {axes[0].name}. Choose two different ones.")
    return axes


def _axis(problem: Problem, word: str, given: Any, most: int) -> Axis:
    key = _key(problem, word)
    name = key.partition(".")[2]
    option = name if key.startswith(SOLVER) else None
    if isinstance(given, str):
        given = _typed(given, option, is_size=not option and name in problem.sizes)
    is_listed = isinstance(given, Iterable) and not isinstance(given, bytes | Mapping)
    if not is_listed or getattr(given, "ndim", 1) != 1:
        raise ProblemError(f"The values of {name} must be a list, not {quote(repr(given))}.")
    listed = list(islice(given, MAX_POINTS + 1))
    check_count(len(listed), most, f"values of {name}")
    values = tuple(_value(value, name, option) for value in listed)
    if not values:
        raise ProblemError(f"The axis {name} has no values.")
    if len(set(values)) < len(values):
        raise ProblemError(f"The axis {name} has {Counter(values).most_common(1)[0][0]} twice.")
    shadowed = name in _constants(problem) if option else spelled_out(name) in COLUMNS
    return Axis(key, key if shadowed else name, values)


def _constants(problem: Problem) -> dict[str, str]:
    return {spelled_out(name): name for name in problem.constants}


def _key(problem: Problem, word: str) -> str:
    name, constants = spelled_out(plain(word).strip()), _constants(problem)
    if name in OPTIONS and name in constants:
        raise ProblemError(
            f"{name} is both a constant of this problem and an option of the solver. "
            f"Write {CONSTANT}{name} for the constant or {SOLVER}{name} for the option."
        )
    if name.removeprefix(SOLVER) in OPTIONS:
        return SOLVER + name.removeprefix(SOLVER)
    if name.removeprefix(CONSTANT) in constants:
        return CONSTANT + constants[name.removeprefix(CONSTANT)]
    raise ProblemError(
        f"{quote(word)} cannot be swept.{did_you_mean(name, [*constants, *OPTIONS])} An axis is "
        f"one of {listing(OPTIONS)}, or a constant of the problem: {listing(problem.constants)}."
    )


def _typed(text: str, option: str | None, is_size: bool = False) -> list[Any]:
    if option == "method":
        names = text.lower().replace(",", " ").split()
        return list(METHODS) if names == ["all"] else names
    return read_values(text, whole=is_size or option in _WHOLE, log=option in _WEIGHTS)


def _value(value: Any, name: str, option: str | None) -> Value:
    if option == "method":
        return Options(method=str(value)).method
    value = value.item() if isinstance(value, np.generic) else value
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and abs(value) <= 1e300):
        raise ProblemError(
            f"The values of {name} must be finite numbers, not {quote(repr(value))}."
        )
    number: Any = float(value)
    if option in _WHOLE and abs(number - round(number)) < 1e-9:
        number = round(number)  # as from numpy.geomspace
    return getattr(Options(**{option: number}), option) if option else number
