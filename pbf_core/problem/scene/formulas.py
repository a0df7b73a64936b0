"""A scene's formulas as nodes of the problem's own graph, and their values along a motion."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.formulas.parser import parse_expression
from pbf_core.problem.kernels.nodes import run
from pbf_core.problem.lowering.parsed import Parsed
from pbf_core.problem.lowering.translator import Translator
from pbf_core.problem.statement import Formulas

_INTEGRATION_POINTS = 1001


class Formula(NamedTuple):
    node: int


class Motion(Protocol):
    """Named functions of time, with the values of the parameters."""

    @property
    def horizon(self) -> tuple[float, float]: ...

    def value(self, name: str, times: Floats) -> Floats: ...

    def parameter(self, name: str) -> float: ...


class Calculator:
    """It has a graph of its own, so that a scene can never touch the solve."""

    def __init__(self, formulas: Formulas) -> None:
        self._translator = Translator(Parsed(formulas))
        self._graph, self.scope = self._translator.graph, self._translator.scope

    def add(self, line: str) -> Formula:
        return Formula(self._translator.translate(parse_expression(line), line))

    def operations(self, formulas: Iterable[Formula]) -> int:
        return len(self._graph.under(each.node for each in formulas))

    def kinds(self, formulas: Iterable[Formula]) -> set[str]:
        """What they depend on: "time", "function", "rate", "parameter", "probe", "integral"."""
        variables = (each for one in formulas for each in self._graph.variables_of(one.node))
        return {self._translator.key(variable)[0] for variable in variables}

    def constants(self, formulas: Iterable[Formula]) -> list[str]:
        program = self._graph.program(each.node for each in formulas)
        return [entry[1] for _, entry in program if entry[0] == "constant"]

    def values(
        self,
        formulas: Iterable[Formula],
        constants: Mapping[str, float],
        motion: Motion,
        times: Floats,
    ) -> dict[Formula, Floats]:
        """Each formula at the times, in their shape. Some values may not be finite."""
        return _Evaluation(self._translator, constants, motion).of(list(formulas), times)


class _Evaluation:
    def __init__(
        self, translator: Translator, constants: Mapping[str, float], motion: Motion
    ) -> None:
        self._graph, self._constants, self._motion = translator.graph, constants, motion
        self._fixed: dict[Any, Any] = {}  # point values and integrals

    def of(self, formulas: list[Formula], times: Floats) -> dict[Formula, Floats]:
        program = self._graph.program(each.node for each in formulas)
        leaves: dict[Any, Any] = dict(self._constants)
        for _, (operation, *arguments) in program:
            if operation == "variable":
                leaves[arguments[0]] = self._leaf(arguments[0], times)
        values, zeros = run(program, leaves), np.zeros(times.shape)
        return {each: values[each.node] + zeros for each in formulas}

    def _leaf(self, key: tuple[Any, ...], times: Floats) -> Any:
        match key:
            case ("time",):
                return times
            case ("parameter", name):
                return self._motion.parameter(name)
            case ("function" | "rate" as kind, name):
                return self._motion.value(name + "'" * (kind == "rate"), times)
        if key not in self._fixed:
            self._fixed[key] = self._fixed_leaf(key)
        return self._fixed[key]

    def _fixed_leaf(self, key: tuple[Any, ...]) -> Any:
        inner = Formula(key[-1])
        if key[0] == "integral":
            times = np.linspace(*self._motion.horizon, _INTEGRATION_POINTS)
            return np.trapezoid(self.of([inner], times)[inner], times)
        return self._motion.value(key[1], self.of([inner], np.zeros(1))[inner])[0]
