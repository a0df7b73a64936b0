"""Sorts a problem's lines into the rows of the model, for any values of its constants."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from pbf_core.problem import limits
from pbf_core.problem.formulas.syntax import Relation
from pbf_core.problem.kernels.calculus import affine, gradient
from pbf_core.problem.lowering.parsed import Parsed
from pbf_core.problem.lowering.translator import OVER_TIME, Translator
from pbf_core.problem.messages import check_count, in_line
from pbf_core.problem.statement import Formulas

# Saved results of version 1 hold a multiplier for each integral of the objective after this many,
# so those keep their own rows. No such result has more than twice this many.
_SAVED_RUNNING_INTEGRALS = 100


class Row(NamedTuple):
    node: int
    line: str


@dataclass(frozen=True)
class Linear:
    """The line slope · variable + offset ≥ 0, or = 0, with constant nodes for coefficients."""

    variable: int
    slope: int
    offset: int
    line: str
    is_equation: bool


class Structure:
    """Complete once built and never changed after, so threads can share it."""

    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.parsed = Parsed(formulas)
        self.translator = Translator(self.parsed)
        self.graph = self.translator.graph
        self.states = [
            state + "'" * primes
            for state, order in self.parsed.orders.items()
            for primes in range(order)
        ]
        self.algebraic = list(formulas.algebraic)
        self.parameters = list(formulas.parameters)
        self.hidden: dict[int, str] = {}  # the node that each hidden parameter equals
        self.path_equations: list[Row] = []
        self.path_inequalities: list[Row] = []
        self.point_equations: list[Row] = []
        self.point_inequalities: list[Row] = []
        self.bounds: list[Linear] = []
        self.conditions: list[Linear] = []  # lines on one point value or one parameter
        self.integrands: dict[int, Row] = {}
        self.probes: dict[int, str] = {}  # each with the line that first has it
        self.instants: dict[int, tuple[int, dict[int, int]]] = {}  # offset and slopes

        self.start, self.end = map(self._add_end, range(2))
        self._add_objective()
        for relation, line in zip(self.parsed.constraints, formulas.constraints, strict=True):
            self._add_constraint(relation, line)
        self._add_point_values_and_integrals()
        for name in self.states + self.algebraic:
            if name.endswith("'"):
                self._link(name)
        self.parsed.check_every_unknown_is_used()
        check_count(len(self.functions), limits.FUNCTIONS, "unknown functions, x' for x'' included")
        check_count(len(self.probes), limits.POINT_VALUES, "point values")
        check_count(len(self.integrands), limits.INTEGRALS, "integrals")
        self.constant_program = self.graph.program(
            node for node, mask in enumerate(self.graph.masks) if not mask
        )

    @property
    def functions(self) -> list[str]:
        return [*self.states, *self.formulas.controls, *self.algebraic]

    def _add_end(self, which: int) -> int:
        line = self.formulas.time[which]
        node = self.translator.translate(self.parsed.time[which], line)
        if self.translator.variables(node, *OVER_TIME):
            raise in_line(line, 'time takes numbers, constants and parameters, as in [0, "tf"].')
        self._add_instant(node, line)
        return node

    def _add_instant(self, node: int, line: str) -> None:
        parameters = self.translator.variables(node, "parameter")
        form = affine(self.graph, node, parameters)
        if form is None or len(parameters) < len(self.graph.variables_of(node)):
            form = self.graph.zero, {self._hide(node, line): self.graph.one}
        self.instants[node] = form

    def _hide(self, node: int, line: str) -> int:
        """A parameter that an equation ties to the node."""
        is_new = node not in self.hidden
        name = self.hidden.setdefault(node, f"_{len(self.hidden) + 1}")
        parameter = self.graph.variable(("parameter", name))
        if is_new:
            self.parameters.append(name)
            things = "parameters, with the point values and integrals that are used at all times"
            check_count(len(self.parameters), limits.PARAMETERS, things)
            self.point_equations.append(Row(self.graph.subtract(parameter, node), line))
        return parameter

    def _for_all_times(self, node: int, line: str) -> Row:
        """The path kernel sees no point values or integrals, so parameters stand in for them."""
        static = self.translator.variables(node, "probe", "integral")
        stand_ins = {variable: self._hide(variable, line) for variable in static}
        return Row(self.graph.substitute(node, stand_ins), line)

    def _add_objective(self) -> None:
        graph, translator, line = self.graph, self.translator, self.formulas.objective
        node = translator.translate(self.parsed.objective, line)
        for variable in translator.variables(node, *OVER_TIME)[-1:]:
            kind, *names = translator.key(variable)
            name = names[0] + "'" * (kind == "rate") if names else "t"
            end = self.formulas.time[1][:60]
            at_end = f"{name}({end})" if names else end
            raise in_line(
                line,
                f"the objective must be one number, but {name} varies with time. Put it inside "
                f"integral(...), or use a point value such as {at_end}.",
            )
        node = graph.negate(node) if self.formulas.maximize else node
        running = self._running_integrals(node)
        self.terminal_cost, factors = affine(graph, node, running) or (node, {})
        self.running_cost = graph.total(
            graph.multiply(factor, self._for_all_times(translator.key(integral)[1], line).node)
            for integral, factor in factors.items()
        )

    def _running_integrals(self, objective: int) -> list[int]:
        """Those that are only added to the objective, times constants and parameters at most."""
        graph, variables = self.graph, self.translator.variables
        integrals = variables(objective, "integral")
        if len(integrals) <= 2 * _SAVED_RUNNING_INTEGRALS:
            integrals = integrals[:_SAVED_RUNNING_INTEGRALS]
        slopes = gradient(graph, objective, sum(graph.masks[each] for each in integrals))
        return [
            each
            for each in integrals
            if not variables(slopes.get(each, graph.zero), "probe", "integral")
            and (each in slopes or affine(graph, objective, [each]))
        ]

    def _add_constraint(self, relation: Relation, line: str) -> None:
        graph, sign = self.graph, relation.signs[0]
        sides = [self.translator.translate(side, line) for side in relation.sides]
        for left, right in pairwise(sides):
            if not set(graph.variables_of(left) + graph.variables_of(right)) - {
                self.translator.time
            }:
                raise in_line(
                    line,
                    "there is no unknown to constrain. Use a state, control or parameter on one "
                    "side; values of constants go under [constants].",
                )
            if sign == "=":
                self._add_row(graph.subtract(left, right), line, is_equation=True)
                continue
            small, large = (left, right) if sign == "<=" else (right, left)
            parts = [small]
            if graph.nodes[small][0] == "abs":  # |a| ≤ b is two smooth inequalities.
                parts = [graph.nodes[small][1], graph.negate(graph.nodes[small][1])]
            for part in parts:
                self._add_row(graph.subtract(large, part), line, is_equation=False)

    def _add_row(self, node: int, line: str, is_equation: bool) -> None:
        variables = self.graph.variables_of(node)
        form = affine(self.graph, node, variables) if len(variables) == 1 else None
        if form:
            kind = self.translator.key(variables[0])[0]
            linear = Linear(variables[0], form[1][variables[0]], form[0], line, is_equation)
            if kind in ("function", "parameter") and not is_equation:
                self.bounds.append(linear)
                return
            if kind in ("function", "parameter", "probe"):
                self.conditions.append(linear)
        if self.translator.variables(node, *OVER_TIME):
            rows = self.path_equations if is_equation else self.path_inequalities
            rows.append(self._for_all_times(node, line))
        else:
            (self.point_equations if is_equation else self.point_inequalities).append(
                Row(node, line)
            )

    def _add_point_values_and_integrals(self) -> None:
        """Those that the static rows use. Adding one can add a row, and with it more of them."""
        objective = Row(self.terminal_cost, self.formulas.objective)
        rows = [objective, *self.point_equations, *self.point_inequalities]
        while rows:
            done = len(self.point_equations)
            for row in rows:
                for variable in self.translator.variables(row.node, "probe", "integral"):
                    self._add_static_input(variable, self.translator.origins[variable])
            rows = self.point_equations[done:]

    def _add_static_input(self, variable: int, line: str) -> None:
        kind, *parts = self.translator.key(variable)
        if kind == "integral" and variable not in self.integrands:
            self.integrands[variable] = self._for_all_times(parts[0], line)
        elif kind == "probe" and variable not in self.probes:
            self.probes[variable] = line
            self._add_instant(parts[1], line)
            if parts[0] not in self.functions:
                self.algebraic.append(parts[0])

    def _link(self, name: str) -> None:
        """The equation that makes the added function x' the derivative of x."""
        rate = self.graph.variable(("rate", name[:-1]))
        difference = self.graph.subtract(rate, self.graph.variable(("function", name)))
        self.path_equations.append(Row(difference, f"d/dt {name[:-1]} = {name}"))
