"""A scene's formulas as nodes of the problem's own graph, and their values along a motion."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.formulas.families import Indices
from pbf_core.problem.formulas.parser import parse_expression, parse_loops
from pbf_core.problem.kernels.nodes import run
from pbf_core.problem.lowering.parsed import Parsed
from pbf_core.problem.lowering.translator import Translator
from pbf_core.problem.messages import in_line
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

    def add(self, line: str, indices: Indices | None = None) -> Formula:
        formula = Formula(self._translator.translate(parse_expression(line), line, indices))
        for variable in self._graph.variables_of(formula.node):
            key = self._translator.key(variable)
            if key[0] == "column" or key[2:] == ("rows",):
                raise in_line(line, "a scene cannot use the columns of [data].")
        return formula

    def members(self, each: str) -> list[Indices]:
        """The indices that a range such as "i in 1..N" runs through."""
        line = f"for {each.removeprefix('for ')}"
        return list(self._translator.parsed.expander.each(parse_loops(line), (), line, {}))

    def operations(self, formulas: Iterable[Formula]) -> int:
        return len(self._graph.under(each.node for each in formulas))

    def kinds(self, formulas: Iterable[Formula]) -> set[str]:
        """What they depend on: "time", "function", "rate", "parameter", "probe", "integral"."""
        variables = (each for one in formulas for each in self._graph.variables_of(one.node))
        return {self._translator.key(variable)[0] for variable in variables}

    def constants(self, formulas: Iterable[Formula]) -> list[str]:
        program = self._graph.program(each.node for each in formulas)
        keys = (entry[1] for _, entry in program if entry[0] == "constant")
        return [key for key in keys if isinstance(key, str)]  # not those of one phase

    def values(
        self,
        formulas: Iterable[Formula],
        constants: Mapping[Any, float],
        motion: Motion,
        times: Floats,
    ) -> dict[Formula, Floats]:
        """Each formula at the times, in their shape. Some values may not be finite."""
        return _Evaluation(self._translator, constants, motion).of(list(formulas), times)


class _Evaluation:
    def __init__(
        self, translator: Translator, constants: Mapping[Any, float], motion: Motion
    ) -> None:
        self._graph, self._constants, self._motion = translator.graph, constants, motion
        self._extremes = {translator.key(each): what for each, what in translator.extremes.items()}
        self._fixed: dict[Any, Any] = {}  # point values, extremes and integrals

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
            case ("parameter", name) if key not in self._extremes:
                return self._motion.parameter(name)
            case ("function" | "rate" as kind, name):
                return self._motion.value(name + "'" * (kind == "rate"), times)
            case ("delayed", name, lag):
                return self._motion.value(name, times - self._node(lag, times))
        if key not in self._fixed:
            self._fixed[key] = self._fixed_leaf(key)
        return self._fixed[key]

    def _fixed_leaf(self, key: tuple[Any, ...]) -> Any:
        if key[0] == "probe":
            instant = self._node(key[2], np.zeros(1))
            if key[3:] == ("before",):
                instant = instant - 1e-9 * np.ptp(self._motion.horizon)
            return self._motion.value(key[1], instant)[0]
        times = np.linspace(*self._motion.horizon, _INTEGRATION_POINTS)
        if key[0] == "integral":
            return np.trapezoid(self._node(key[1], times), times)
        node, sign, _ = self._extremes[key]
        return sign * np.max(sign * self._node(node, times))

    def _node(self, node: int, times: Floats) -> Floats:
        return self.of([Formula(node)], times)[Formula(node)]
