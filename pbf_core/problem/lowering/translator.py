"""Syntax trees into graph nodes."""

from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pbf_core.problem.formulas.families import Indices
from pbf_core.problem.formulas.syntax import (
    FUNCTIONS,
    Brackets,
    Call,
    Comparison,
    Expression,
    Name,
    Number,
    Power,
    Product,
    Sum,
    unbracketed,
)
from pbf_core.problem.kernels.calculus import gradient
from pbf_core.problem.lowering.parsed import Parsed
from pbf_core.problem.lowering.phasing import Phasing
from pbf_core.problem.lowering.variables import OVER_TIME, Variables
from pbf_core.problem.messages import in_line
from pbf_core.problem.tables import Lookup, Table

_MOST_HINGES = 25
_USE_PHASES = (
    "Give each regime a [[phase]] that ends at a parameter t1, and say where with a line such as "
    "x(t1) = 1."
)


class Extreme(NamedTuple):
    """The greatest value of a node over the horizon, or with `sign` −1 the least."""

    node: int
    sign: int
    line: str


class Translator(Variables):
    def __init__(self, parsed: Parsed) -> None:
        self.parsed, self.scope = parsed, parsed.scope
        super().__init__()
        self.constant_parts: dict[int, str] = {}  # each with a line that holds it
        self.extremes: dict[int, Extreme] = {}  # by the hidden parameter that stands for each
        self.table_names: dict[Table, str] = {}
        self.phasing = Phasing(parsed, self.graph, self.part, self._time_derivative)
        for name in parsed.definitions:
            self.phasing.definition(name, None)

    def translate(self, tree: Expression, line: str, indices: Indices | None = None) -> int:
        """A formula as it was written, for the whole horizon: time picks each phase's values."""
        node = self.part(self.parsed.expander.expand(tree, line, indices), line)
        return self.phasing.by_time(node, line)

    def part(self, tree: Expression, line: str) -> int:
        """A tree without families. What differs by phase is left as a variable."""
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
                return self.part(inside, line)
            case Power(base, exponent):
                return graph.power(self.part(base, line), self.part(exponent, line))
            case Sum(terms):
                result = graph.zero
                for sign, term in terms:
                    combine = graph.add if sign == "+" else graph.subtract
                    result = combine(result, self.part(term, line))
                return result
            case Product(factors):
                result = graph.one
                for sign, factor in factors:
                    node = self.part(factor, line)
                    if sign == "/" and not graph.masks[node]:
                        self.constant_parts.setdefault(graph.divide(graph.one, node), line)
                    result = (graph.multiply if sign == "*" else graph.divide)(result, node)
                return result
        raise in_line(line, "a condition stands only at the start of if(…).")

    def _name(self, tree: Name, line: str) -> int:
        graph, name = self.graph, self.scope.resolve(tree.name, line)
        kind = self.scope.kinds.get(name, "built-in name")
        if self.scope.is_function(name):
            raise in_line(line, f"{name} needs its argument in brackets, as in {name}(x)^2.")
        if kind == "table":
            raise in_line(line, f"the table {name} needs its argument, as in {name}(t).")
        if kind in ("state", "definition"):
            is_state = kind == "state"
            node = graph.variable(("function", name)) if is_state else self.phasing.named(name)
            for _ in range(tree.primes):
                node = self._time_derivative(node, line)
            return node
        if tree.primes:
            raise self._no_derivative(name, line)
        if kind == "built-in name":
            return self.time if name == "t" else graph.number(np.pi)
        if kind == "constant":
            return self.phasing.named(name)
        return graph.variable((kind if kind in ("parameter", "column") else "function", name))

    def _time_derivative(self, node: int, line: str) -> int:
        graph, rates = self.graph, {}
        for variable in self.variables(node, *OVER_TIME):
            if variable == self.time:
                rates[variable] = graph.one
                continue
            kind, name, *rest = self.key(variable)
            if kind == "phased":
                rates[variable] = graph.variable((kind, name, rest[0] + 1))
                continue
            state = name.rstrip("'")
            if state not in self.parsed.orders:
                raise self._no_derivative(name, line)
            if kind == "delayed":
                raise self._delayed_rate(name, line)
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
        graph, name = self.graph, self.scope.check_call(tree, line)
        is_function = self.scope.is_function(name)
        if is_function and isinstance(tree.arguments[0], Comparison):
            return self._choice(tree.arguments[0], tree.arguments[1:], line)
        arguments = [self.part(argument, line) for argument in tree.arguments]
        if name in self.scope.tables:
            return self._look_up(name, arguments, line)
        if not is_function:
            return self._at(name, self._name(tree.callee, line), arguments[0], line)
        if name == "integral":
            return self._remember(("integral", arguments[0]), line)
        if name in FUNCTIONS:
            return graph.apply(name, *arguments)
        if name == "sum":
            return self._sum_over_rows(arguments[0], line)
        if name in ("before", "after"):
            return self._beside_join(name, unbracketed(tree.arguments[0]), arguments, line)
        if len(arguments) == 1:
            return self._extreme(name, arguments[0], line)
        return reduce(lambda one, other: graph.apply(f"{name}imum", one, other), arguments)

    def _look_up(self, name: str, arguments: list[int], line: str) -> int:
        graph, table, turns = self.graph, self.scope.tables[name], {}
        for argument in arguments if table.interpolation == "step" else ():
            self.check_step(argument, line)
        is_short = len(arguments) == 1 and len(table.corners) <= _MOST_HINGES
        if table.interpolation == "linear" and is_short and self._jumps_with(arguments[0]):
            # Each corner is then a kink of its own, and those that are convex can be exact.
            corners, (table, changes) = table.corners, table.as_hinges()
            turns = {corner: turn for corner, turn in zip(corners, changes, strict=True) if turn}
        self.table_names[table] = name
        node = graph.apply(Lookup(table, (0,) * len(arguments)), *arguments, graph.zero)
        for corner, turn in turns.items():
            beyond = graph.subtract(arguments[0], graph.number(corner))
            hinge = graph.apply("maximum", beyond, graph.zero)
            node = graph.add(node, graph.multiply(graph.number(turn), hinge))
        return node

    def _choice(self, condition: Comparison, branches: tuple[Expression, ...], line: str) -> int:
        graph, sides = self.graph, [self.part(side, line) for side in condition.sides]
        checked = dict(self.constant_parts)
        result, otherwise = (self.part(branch, line) for branch in branches)
        self.constant_parts = checked  # A branch that is not taken may well divide by zero.
        for sign, (left, right) in zip(condition.signs, pairwise(sides), strict=True):
            # "choose" takes its first value where the gap is above zero, and a ≤ b is not a > b.
            gap = graph.subtract(*((right, left) if sign in ("<", ">=") else (left, right)))
            self.check_condition(gap, line)
            values = (result, otherwise) if sign in ("<", ">") else (otherwise, result)
            result = graph.apply("choose", gap, *values)
        return result

    def check_condition(self, gap: int, line: str) -> None:
        if unknown := self._jumps_with(gap):
            raise in_line(
                line,
                f"a condition can only be on time, and this one is on {unknown}. {_USE_PHASES} If "
                "the two values meet there, min or max says it directly.",
            )

    def check_step(self, argument: int, line: str) -> None:
        if unknown := self._jumps_with(argument):
            raise in_line(
                line,
                f"a step table of {unknown} would jump at a time that is not known. Use "
                f'interpolation = "linear" or "monotone". Exact jumps need phases. {_USE_PHASES}',
            )

    def _jumps_with(self, node: int) -> str:
        """The unknown that keeps a jump in this node from being a node of the mesh, if any."""
        kinds = ["function", "rate", "delayed", "probe", "integral"]
        if not self.variables(node, "time", "phased"):
            kinds.append("parameter")
        for variable in self.graph.variables_of(node):
            kind, *parts = self.key(variable)
            if variable in self.extremes or kind == "integral":
                return "a result of the solve"
            if kind in kinds:
                return str(parts[0])
        return ""

    def _sum_over_rows(self, node: int, line: str) -> int:
        if not self.parsed.formulas.columns:
            raise in_line(
                line,
                "sum(…) runs over the rows of [data], and this problem has none. For a family "
                "write sum(x[i] for i in 1..N), and over time integral(…).",
            )
        return self._remember(("integral", node, "rows"), line)

    def _extreme(self, name: str, node: int, line: str) -> int:
        if not self.variables(node, *OVER_TIME):
            raise in_line(
                line,
                f"{name} of one argument is its extreme over time, but this one does not vary. To "
                f"compare two values, write {name}(a, b).",
            )
        sign = 1 if name == "max" else -1
        for parameter, known in self.extremes.items():
            if (known.node, known.sign) == (node, sign):
                return parameter
        parameter = self._remember(("parameter", f"_{name}{len(self.extremes) + 1}"), line)
        self.extremes[parameter] = Extreme(node, sign, line)
        return parameter

    def _beside_join(self, side: str, tree: Expression, arguments: list[int], line: str) -> int:
        node, instant = arguments
        if not self.variables(node, *OVER_TIME, "setting") or self.variables(instant, *OVER_TIME):
            raise in_line(line, f"write {side}(x, t1), for a function x and the end t1 of a phase.")
        is_state = isinstance(tree, Name) and self.scope.find(tree.name) in self.parsed.orders
        # Only a state that is named by itself is set free to jump.
        return self.at_instant(
            node, instant, line, "freed" if is_state and side == "after" else side
        )
