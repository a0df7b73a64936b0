"""Syntax trees into graph nodes.

The graph's variables have the keys ("function", name), ("rate", name), ("parameter", name),
("time",), ("probe", function, node of the instant) and ("integral", node of the integrand).
"""

from typing import Any

import numpy as np

from pbf_core.problem import limits
from pbf_core.problem.formulas.syntax import (
    FUNCTIONS,
    Brackets,
    Call,
    Expression,
    Name,
    Number,
    Power,
    Product,
    Sum,
)
from pbf_core.problem.kernels.calculus import gradient
from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.lowering.parsed import Parsed
from pbf_core.problem.messages import in_line

OVER_TIME = ("function", "rate", "time")


class Translator:
    def __init__(self, parsed: Parsed) -> None:
        self.parsed, self.scope = parsed, parsed.scope
        self.graph = Graph()
        self.time = self.graph.variable(("time",))
        self.constant_parts: dict[int, str] = {}  # each with a line that holds it
        self.origins: dict[int, str] = {}  # the line that first has each point value and integral
        self.definitions: dict[str, int] = {}
        for name, tree in parsed.definitions.items():
            self.definitions[name] = self.translate(tree, parsed.definition_lines[name])

    def key(self, variable: int) -> tuple[Any, ...]:
        return tuple(self.graph.nodes[variable][1])

    def variables(self, node: int, *kinds: str) -> list[int]:
        return [each for each in self.graph.variables_of(node) if self.key(each)[0] in kinds]

    def translate(self, tree: Expression, line: str) -> int:
        node = self._translate(tree, line)
        self.constant_parts.setdefault(self.graph.split(node)[0], line)
        return node

    def _translate(self, tree: Expression, line: str) -> int:
        graph = self.graph
        match tree:
            case Number(value):
                return graph.number(value)
            case Name():
                return self._name(tree, line)
            case Call():
                return self._call(tree, line)
            case Brackets(inside):
                return self.translate(inside, line)
            case Power(base, exponent):
                return graph.power(self.translate(base, line), self.translate(exponent, line))
            case Sum(terms):
                result = graph.zero
                for sign, term in terms:
                    combine = graph.add if sign == "+" else graph.subtract
                    result = combine(result, self.translate(term, line))
                return result
            case Product(factors):
                result = graph.one
                for sign, factor in factors:
                    node = self.translate(factor, line)
                    if sign == "/" and not graph.masks[node]:
                        self.constant_parts.setdefault(graph.divide(graph.one, node), line)
                    result = (graph.multiply if sign == "*" else graph.divide)(result, node)
                return result

    def _name(self, tree: Name, line: str) -> int:
        graph, name = self.graph, self.scope.resolve(tree.name, line)
        kind = self.scope.kinds.get(name, "built-in name")
        if name in FUNCTIONS:
            raise in_line(line, f"{name} needs its argument in brackets, as in {name}(x)^2.")
        if kind in ("state", "definition"):
            is_state = kind == "state"
            node = graph.variable(("function", name)) if is_state else self.definitions[name]
            for _ in range(tree.primes):
                node = self._time_derivative(node, line)
            return node
        if tree.primes:
            raise self._no_derivative(name, line)
        if kind == "built-in name":
            return self.time if name == "t" else graph.number(np.pi)
        if kind == "constant":
            return graph.constant(name)
        return graph.variable(("parameter" if kind == "parameter" else "function", name))

    def _time_derivative(self, node: int, line: str) -> int:
        graph, rates = self.graph, {}
        for variable in self.variables(node, *OVER_TIME):
            if variable == self.time:
                rates[variable] = graph.one
                continue
            kind, name = self.key(variable)
            state = name.rstrip("'")
            if state not in self.parsed.orders:
                raise self._no_derivative(name, line)
            if kind == "rate":
                raise in_line(line, f"this needs {name}''. Write the derivative out in full.")
            is_highest = name.count("'") + 1 == self.parsed.orders[state]
            rates[variable] = graph.variable(
                ("rate", name) if is_highest else ("function", f"{name}'")
            )
        slopes = gradient(graph, node, sum(graph.masks[variable] for variable in rates))
        return graph.total(graph.multiply(slope, rates[each]) for each, slope in slopes.items())

    def _no_derivative(self, name: str, line: str) -> Exception:
        kind = self.scope.kinds.get(name, "built-in name")
        if kind in ("control", "algebraic variable"):
            fix = f"It may jump. To use {name}', list {name} under states."
        else:
            fix = "Only states have one. Remove the prime."
        return in_line(line, f"the {kind} {name} has no derivative. {fix}")

    def _call(self, tree: Call, line: str) -> int:
        name = self.scope.check_call(tree, line)
        arguments = [self.translate(argument, line) for argument in tree.arguments]
        if name == "integral":
            return self._remember(("integral", arguments[0]), line)
        if name in FUNCTIONS:
            return self.graph.apply(name, *arguments)
        node, instant = self._name(tree.callee, line), arguments[0]
        varying = self.variables(node, *OVER_TIME)
        if not varying or name == "t":
            raise in_line(line, f"{name} is not a function of time. To multiply, write {name}*(…).")
        if instant == self.time:
            return node
        if self.variables(instant, *OVER_TIME):
            raise in_line(
                line,
                f"{name}(…) is the value of {name} at one instant, which cannot vary with time: "
                f"delays are not supported. To multiply, write {name}*(…).",
            )
        return self.graph.substitute(
            node, {variable: self._point_value(variable, instant, line) for variable in varying}
        )

    def _point_value(self, variable: int, instant: int, line: str) -> int:
        if variable == self.time:
            return instant
        kind, name = self.key(variable)
        return self._remember(("probe", name + "'" * (kind == "rate"), instant), line)

    def _remember(self, key: tuple[Any, ...], line: str) -> int:
        variable = self.graph.variable(key)
        self.origins.setdefault(variable, line)
        if len(self.origins) > limits.POINT_VALUES + limits.INTEGRALS:
            raise in_line(
                line,
                f"the problem is past the limit of {limits.POINT_VALUES:,} point values and "
                f"{limits.INTEGRALS} integrals.",
            )
        return variable
