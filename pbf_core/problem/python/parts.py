"""The arguments of `from_functions`, and the names and numbers among them, checked."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypedDict

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.data import Data
from pbf_core.problem.files import fields
from pbf_core.problem.guesses import evenly_spaced, find_unknown
from pbf_core.problem.messages import did_you_mean, listing, quote
from pbf_core.problem.model import Bound, Delay, GuessFunction, Instant, ProblemError
from pbf_core.problem.tables import Table

Function = Callable[[Any], Any]

_DICTS = ("constants", "integrals", "bounds", "guess", "tables", "delays", "history")


class Parts(TypedDict, total=False):
    title: str
    description: str
    states: Sequence[str]
    controls: Sequence[str]
    algebraic: Sequence[str]
    parameters: Sequence[str]
    constants: Mapping[str, float]
    time: Sequence[float | str]
    running_cost: Function | None
    terminal_cost: Function | None
    maximize: bool
    dynamics: Function | None
    equations: Function | None
    inequalities: Function | None
    point_equations: Function | None
    point_inequalities: Function | None
    integrals: Mapping[str, Function]
    bounds: Mapping[str, Sequence[float | str | None]]
    guess: Mapping[str, Any]
    phases: Sequence[Mapping[str, Any]]
    tables: Mapping[str, Table]
    breaks: Sequence[float | str]
    delays: Mapping[str, tuple[str, float | str]]
    history: Mapping[str, Any]
    data: Any
    misfits: Function | None
    data_cost: Function | None


class Declarations:
    def __init__(self, parts: Parts) -> None:
        _check_keys(parts)
        self._parts = parts
        self.states, self.controls, self.algebraic, self.parameters = (
            fields.names(parts.get(key, ()), key)
            for key in ("states", "controls", "algebraic", "parameters")
        )
        self.functions = self.states + self.controls + self.algebraic
        self.unknowns = self.functions + self.parameters
        self.integrals = fields.names(list(parts.get("integrals", {})), "integrals")
        self.constants = {
            fields.name(name, "constants"): fields.number(value, f"The constant {name}")
            for name, value in parts.get("constants", {}).items()
        }
        self.tables = dict(parts.get("tables", {}))
        for name, table in self.tables.items():
            if not isinstance(table, Table):
                raise fields.wrong(f'tables["{fields.name(name, "tables")}"]', table, "a pbf.Table")
        self.known = {**self.constants, **self.tables}
        self.delayed = fields.names(list(parts.get("delays", {})), "delays")
        if not self.functions:
            raise ProblemError(
                'The problem has no unknown function. Give states=["x"] or controls.'
            )
        self.data = {} if parts.get("data") is None else columns_of(parts["data"])
        columns = (name for name in self.data if name != "t")
        taken = {"t", "dot"}
        for name in (
            *self.unknowns,
            *self.integrals,
            *self.constants,
            *self.tables,
            *self.delayed,
            *columns,
        ):
            if name in taken:
                raise ProblemError(f'The name "{name}" is declared twice or reserved. Rename it.')
            taken.add(name)
        ends = fields.pair(parts.get("time"), "time", '(0, 1) or (0, "tf")')
        self.start, self.end = (self.instant(end) for end in ends)
        self.time = [fields.formula(end, "time") for end in ends]

    def instant(self, given: float | str, label: str = "A time") -> Instant:
        slopes = tuple(float(isinstance(given, str) and name == given) for name in self.parameters)
        return Instant(0.0 if any(slopes) else self._number(given, label), slopes)

    def breaks(self) -> tuple[Instant, ...]:
        given = self._parts.get("breaks", ())
        if not isinstance(given, list | tuple | np.ndarray | range):
            raise fields.wrong("breaks", given, 'a list of times, such as [2, "t_on"]')
        return tuple(self.instant(time, "A break") for time in given)

    def delays(self) -> tuple[Delay, ...]:
        delays, history = [], self._parts.get("history", {})
        for name, given in self._parts.get("delays", {}).items():
            is_pair = isinstance(given, list | tuple) and len(given) == 2
            if not is_pair or given[0] not in self.functions:
                wanted = f'a function and its delay, such as ("{self.functions[0]}", 0.5)'
                raise fields.wrong(f'delays["{name}"]', given, wanted)
            function, label = given[0], f"The history of {given[0]}"
            if function not in history:
                raise ProblemError(
                    f"{function} is delayed, so its values before the start are needed. Give "
                    f'history={{"{function}": 0}}, with a number or a function of time.'
                )
            if given[1] in self.parameters:
                raise ProblemError(
                    f"The delay {given[1]} is a parameter, but must be known. Make it a constant, "
                    "and sweep it."
                )
            past = history[function]
            if not callable(past):
                past = partial(np.full_like, fill_value=self._number(past, label))
            lag = self._number(given[1], f"The delay of {function}")
            delays.append(
                Delay(self.functions.index(function), lag, partial(_in_time, label, past))
            )
        for name in history.keys() - {self.functions[delay.function] for delay in delays}:
            raise ProblemError(f'There is a history for "{name}", which `delays` does not name.')
        return tuple(delays)

    def bounds(self) -> list[Bound]:
        bounds = []
        for name, sides in self._parts.get("bounds", {}).items():
            if name not in self.unknowns:
                advice = did_you_mean(str(name), self.unknowns)
                raise ProblemError(f'There are bounds for "{name}", which is no unknown.{advice}')
            if not isinstance(sides, list | tuple | np.ndarray) or len(sides) != 2:
                raise fields.wrong(f"The bounds of {name}", sides, "a pair, such as (0, None)")
            for side, sign, open_end in zip(sides, (">=", "<="), (-np.inf, np.inf), strict=True):
                if side is not None and not np.array_equal(side, open_end):
                    value = self._number(side, f"A bound of {name}")
                    bounds.append(Bound(name, value, sign == ">=", f"{name} {sign} {value:.12g}"))
        return bounds

    def guesses(self) -> tuple[dict[str, GuessFunction], dict[str, float]]:
        functions: dict[str, GuessFunction] = {}
        parameters = {}
        for word, given in self._parts.get("guess", {}).items():
            name = find_unknown(str(word), self.unknowns)
            label = f"The guess for {name}"
            if name in self.parameters:
                parameters[name] = self._number(given, label)
            elif callable(given):
                functions[name] = partial(_in_time, label, given)
            else:
                values = fields.guess(given, name)
                values = values if isinstance(values, tuple) else (values,)
                functions[name] = evenly_spaced([self._number(each, label) for each in values])
        return functions, parameters

    def _number(self, given: Any, label: str) -> float:
        if not isinstance(given, str):
            return fields.number(given, label)
        if given not in self.constants:
            advice = did_you_mean(given, [*self.constants, *self.parameters])
            raise ProblemError(f"{label} is {quote(given)}, which names no constant.{advice}")
        return self.constants[given]


def columns_of(data: Any) -> dict[str, Floats]:
    """A data frame may also have columns that no formula could use, such as remarks or dates."""
    if not hasattr(data, "keys"):
        raise fields.wrong("data", data, 'a dict of columns or a data frame, with a column "t"')
    if hasattr(data, "select_dtypes"):
        numeric = data.select_dtypes("number")
        data = {n: data[n] for n in data if n == "t" or (n in numeric and str(n).isidentifier())}
    return Data(data).columns


def _check_keys(parts: Mapping[str, Any]) -> None:
    known = Parts.__annotations__
    for key, given in parts.items():
        if key not in known:
            advice = did_you_mean(key, known) or f" It takes: {listing(known, most=20)}."
            raise ProblemError(f'from_functions has no argument "{key}".{advice}')
        if key in _DICTS and not isinstance(given, Mapping):
            raise fields.wrong(key, given, "a dict with names as its keys")


def _in_time(label: str, function: Function, times: Floats, *_: Floats) -> Floats:
    try:
        return np.array(np.broadcast_to(function(times), np.shape(times)), float)
    except Exception as error:
        raise ProblemError(
            f"{label} must take an array of times and give one value for each ({error})."
        ) from error
