"""Sorts a problem's lines into the rows of the model, for any values of its constants."""

from collections.abc import Iterator
from itertools import pairwise

from pbf_core.problem import limits
from pbf_core.problem.formulas.syntax import Relation
from pbf_core.problem.kernels.calculus import affine, gradient
from pbf_core.problem.lowering.corners import Corner, corners_under
from pbf_core.problem.lowering.delays import histories_of
from pbf_core.problem.lowering.parsed import Parsed
from pbf_core.problem.lowering.rows import Linear, Row, Stage
from pbf_core.problem.lowering.terms import Term, terms_of
from pbf_core.problem.lowering.translator import Extreme, Translator
from pbf_core.problem.lowering.variables import OVER_TIME
from pbf_core.problem.messages import check_count, in_line
from pbf_core.problem.statement import Formulas

# Saved results of version 1 hold a multiplier for each integral of the objective after this many,
# so those keep their own rows. No such result has more than twice this many.
_SAVED_RUNNING_INTEGRALS = 100


class Structure:
    """Complete once built and never changed after, so threads can share it.

    The extremes that are `attained` get a free instant at which they are reached.
    """

    def __init__(self, formulas: Formulas, attained: frozenset[str] = frozenset()) -> None:
        self.formulas = formulas
        self.parsed = parsed = Parsed(formulas)
        self.translator = Translator(parsed)
        self.graph, self._phasing = self.translator.graph, self.translator.phasing
        self.states = [
            state + "'" * primes
            for state, order in parsed.orders.items()
            for primes in range(order)
        ]
        self.algebraic = list(parsed.algebraic)
        self.parameters = list(parsed.parameters)
        self.hidden: dict[int, str] = {}  # the node that each hidden parameter equals
        phases = range(len(formulas.phases)) if formulas.phases else [None]
        self.stages = [Stage(phase, self.graph.zero) for phase in phases]
        self.point_equations: list[Row] = []
        self.point_inequalities: list[Row] = []
        self.bounds: list[Linear] = []  # on parameters
        self.conditions: list[Linear] = []  # lines on one point value or one parameter
        self.integrals: dict[int, str] = {}  # these two with the line that first has each
        self.probes: dict[int, str] = {}
        self.instants: dict[int, tuple[int, dict[int, int]]] = {}  # offset and slopes
        self.terms: list[Term] = []
        self.extremes: dict[str, Extreme] = {}
        # The corners in formulas of time alone, with the offset and slope of those that are linear.
        self.timed_corners: dict[object, tuple[Corner, tuple[int, int] | None]] = {}
        self.moving_breaks: list[int] = []  # instants that depend on parameters
        self._used = 0  # the variables of all rows so far, as a mask

        self.start, *self.joins, self.end = (self._add_end(*end) for end in self._phasing.ends)
        self._add_objective()
        for relation, line in parsed.top.constraints:
            self._add_constraint(relation, line, self.stages, is_in_phase=False)
        for stage, lines in zip(self.stages, parsed.phases, strict=False):
            for relation, line in lines.constraints:
                self._add_constraint(relation, line, [stage], is_in_phase=True)
        self._add_point_values_and_integrals()
        self.delays = histories_of(self.translator, self.functions, self._used)
        self._add_breaks()
        for name in sorted(attained):
            self._attain(name)
        for name in self.states + self.algebraic:
            if name.endswith("'"):
                self._link(name)
        parsed.check_every_unknown_is_used()
        check_count(len(self.functions), limits.FUNCTIONS, "unknown functions, x' for x'' included")
        check_count(len(self.probes), limits.POINT_VALUES, "point values")
        check_count(len(self.integrals), limits.INTEGRALS, "integrals")
        self.constant_program = self.graph.program(
            node for node, mask in enumerate(self.graph.masks) if not mask
        )

    @property
    def functions(self) -> list[str]:
        return [*self.states, *self.parsed.controls, *self.algebraic]

    def rows_of(self, stage: Stage) -> list[Row]:
        cost = Row(stage.running_cost, self.formulas.objective)
        return [cost, *stage.integrands.values(), *stage.equations, *stage.inequalities]

    @property
    def static_rows(self) -> list[Row]:
        cost = Row(self.terminal_cost, self.formulas.objective)
        return [cost, *self.point_equations, *self.point_inequalities]

    def _add_end(self, node: int, line: str) -> int:
        if self.translator.variables(node, *OVER_TIME):
            raise in_line(line, 'time takes numbers, constants and parameters, as in [0, "tf"].')
        self._add_instant(node, line)
        return node

    def _add_instant(self, node: int, line: str) -> None:
        self._used |= self.graph.masks[node]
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
            self._add_parameter(name)
            self.point_equations.append(Row(self.graph.subtract(parameter, node), line))
        return parameter

    def _add_parameter(self, name: str) -> None:
        self.parameters.append(name)
        things = "parameters, with the point values and integrals that are used at all times"
        check_count(len(self.parameters), limits.PARAMETERS, things)

    def _for_all_times(self, node: int, line: str, is_in_sum: bool = False) -> Row:
        """The path kernel sees no point values or integrals, so parameters stand in for them."""
        if not is_in_sum:
            self._refuse_columns(node, line)
        self._used |= self.graph.masks[node]
        static = self.translator.variables(node, "probe", "integral")
        stand_ins = {variable: self._hide(variable, line) for variable in static}
        return Row(self.graph.substitute(node, stand_ins), line)

    def _refuse_columns(self, node: int, line: str) -> None:
        for column in self.translator.variables(node, "column"):
            name = self.translator.key(column)[1]
            raise in_line(
                line,
                f"{name} is a column of [data], so it has a value only inside sum(…). To use it "
                f"at all times, make it a table: [tables.{name}] with x and y, then {name}(t).",
            )

    def _add_objective(self) -> None:
        graph, translator, line = self.graph, self.translator, self.formulas.objective
        node = translator.part(self.parsed.expander.expand(self.parsed.objective, line), line)
        self._refuse_columns(node, line)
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
        node = self._phasing.at_top(node, line)
        node = graph.negate(node) if self.formulas.maximize else node
        self._used |= graph.masks[node]
        running = self._running_integrals(node)
        self.terminal_cost, factors = affine(graph, node, running) or (node, {})
        for integral, factor in factors.items():
            _, integrand, *over_rows = translator.key(integral)
            if over_rows:
                self._add_sum(graph.multiply(factor, integrand), line, None)
                continue
            for stage in self.stages:
                own = self._for_all_times(self._in(stage, integrand, line), line).node
                stage.running_cost = graph.add(stage.running_cost, graph.multiply(factor, own))

    def _in(self, stage: Stage, node: int, line: str) -> int:
        return self._phasing.in_phase(node, stage.phase, line)

    def _add_sum(self, node: int, line: str, integral: int | None) -> None:
        for term in list(terms_of(self.translator, node, line, integral)):
            own = self._for_all_times(self._phasing.by_time(term.node, line), line, True).node
            self.terms += (
                [term] if own == term.node else terms_of(self.translator, own, line, integral)
            )
        check_count(len(self.terms), limits.DATA_COLUMNS, "terms in the sums over the data")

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

    def _add_constraint(
        self, relation: Relation, line: str, stages: list[Stage], is_in_phase: bool
    ) -> None:
        graph, sign, translator = self.graph, relation.signs[0], self.translator
        sides = [translator.part(side, line) for side in relation.sides]
        for left, right in pairwise(sides):
            variables = graph.variables_of(left) + graph.variables_of(right)
            kinds = {translator.key(variable)[0] for variable in variables}
            if kinds <= {"time", "setting"}:
                raise in_line(
                    line,
                    "there is no unknown to constrain. Use a state, control or parameter on one "
                    "side; values of constants go under [constants].",
                )
            pair = (right, left) if sign == "<=" else (left, right)
            if kinds & set(OVER_TIME):
                for stage in stages:
                    own = (self._in(stage, side, line) for side in pair)
                    self._add_comparison(*own, line=line, is_equation=sign == "=", stage=stage)
            elif is_in_phase:
                raise in_line(
                    line,
                    "a phase holds only lines that are true all through it. Move a condition on "
                    "point values, integrals or parameters to the top-level subject_to.",
                )
            else:
                own = (self._phasing.at_top(side, line) for side in pair)
                self._add_comparison(*own, line=line, is_equation=sign == "=", stage=None)

    def _add_comparison(
        self, *sides: int, line: str, is_equation: bool, stage: Stage | None
    ) -> None:
        """The first side equals the second, or is at least as large."""
        large, small = sides
        if is_equation:
            self._add_row(self.graph.subtract(large, small), line, True, stage)
            return
        for least in list(self._branches(large, "minimum")):
            for most in self._branches(small, "maximum"):
                self.graph.spend(100)
                self._add_row(self.graph.subtract(least, most), line, False, stage)

    def _branches(self, root: int, operation: str) -> Iterator[int]:
        """|a| ≤ b, max(a, c) ≤ b and b ≤ min(a, c) are each two smooth inequalities."""
        graph, pending = self.graph, [root]
        while pending:
            graph.spend(10)
            kind, *arguments = graph.nodes[node := pending.pop()]
            if kind == operation and graph.masks[node]:
                pending += arguments[::-1]
            elif kind == "abs" and operation == "maximum":
                yield from (arguments[0], graph.negate(arguments[0]))
            else:
                yield node

    def _add_row(self, node: int, line: str, is_equation: bool, stage: Stage | None) -> None:
        self._used |= self.graph.masks[node]
        variables = self.graph.variables_of(node)
        form = affine(self.graph, node, variables) if len(variables) == 1 else None
        if form:
            kind = self.translator.key(variables[0])[0]
            linear = Linear(variables[0], form[1][variables[0]], form[0], line, is_equation)
            holder = stage if stage and kind == "function" else self
            if kind in ("function", "parameter") and not is_equation:
                holder.bounds.append(linear)
                return
            if kind in ("function", "parameter", "probe"):
                holder.conditions.append(linear)
        # A line that is the same at all times still holds only in its phase.
        if stage and (self.translator.variables(node, *OVER_TIME) or stage.phase is not None):
            rows = stage.equations if is_equation else stage.inequalities
            rows.append(self._for_all_times(node, line))
        else:
            (self.point_equations if is_equation else self.point_inequalities).append(
                Row(node, line)
            )

    def _add_point_values_and_integrals(self) -> None:
        """Those that the static rows use. Adding one can add a row, and with it more of them."""
        done: set[Row] = set()
        while self._add_extremes() | bool(rows := [r for r in self.static_rows if r not in done]):
            done.update(rows)
            for row in rows:
                for variable in self.translator.variables(row.node, "probe", "integral"):
                    self._add_static_input(variable, self.translator.origins[variable])

    def _add_extremes(self) -> bool:
        """Each is a hidden parameter that bounds its formula. Says whether any was new."""
        count = len(self.extremes)
        for parameter, extreme in list(self.translator.extremes.items()):
            name, (node, sign, line) = self.translator.key(parameter)[1], extreme
            if self._used & self.graph.masks[parameter] and name not in self.extremes:
                self._add_parameter(name)
                for stage in self.stages:
                    sides = (parameter, self._in(stage, node, line))[::sign]
                    self._add_comparison(*sides, line=line, is_equation=False, stage=stage)
                whole = self._phasing.by_time(node, line)
                self.extremes[name] = extreme._replace(node=self._for_all_times(whole, line).node)
        return len(self.extremes) > count

    def _attain(self, name: str) -> None:
        graph, (node, _, line) = self.graph, self.extremes[name]
        self._add_parameter(f"{name}_time")
        value = self.translator.at_instant(
            node, graph.variable(("parameter", f"{name}_time")), line
        )
        difference = graph.subtract(value, graph.variable(("parameter", name)))
        self.point_equations.append(Row(difference, line))
        self._add_point_values_and_integrals()

    def _add_static_input(self, variable: int, line: str) -> None:
        kind, *parts = self.translator.key(variable)
        if kind == "integral" and variable not in self.integrals:
            self.integrals[variable] = line
            is_sum = len(parts) > 1
            for stage in self.stages:
                integrand = self.graph.zero if is_sum else self._in(stage, parts[0], line)
                stage.integrands[variable] = self._for_all_times(integrand, line)
            if is_sum:
                self._add_sum(parts[0], line, variable)
        elif kind == "probe" and variable not in self.probes:
            self.probes[variable] = line
            self._add_instant(parts[1], line)
            if parts[0] not in self.functions:
                self.algebraic.append(parts[0])

    def _add_breaks(self) -> None:
        """The jumps and corners whose times are known, or follow from the parameters alone."""
        graph, time = self.graph, self.translator.time
        rows = [row for stage in self.stages for row in self.rows_of(stage)]
        for variable, (history, line) in self.delays.items():
            earlier = graph.subtract(time, self.translator.key(variable)[2])
            rows.append(Row(graph.substitute(history, {time: earlier}), line))
        seen: set[int] = set()
        for node, line in rows:
            for corner in corners_under(graph, [node], seen):
                if graph.variables_of(corner.argument) == [time]:
                    form = affine(graph, corner.argument, [time])
                    key = corner.argument, corner.levels.tobytes()
                    self.timed_corners[key] = corner, form and (form[0], form[1][time])
                elif corner.is_jump:
                    self._add_moving_breaks(corner, line)
        self._add_point_values_and_integrals()

    def _add_moving_breaks(self, corner: Corner, line: str) -> None:
        graph, time = self.graph, self.translator.time
        self.translator.check_condition(corner.argument, line)
        form = affine(graph, corner.argument, [time])
        if form is None:
            raise in_line(
                line,
                "a jump at a time that depends on parameters must be linear in t. Solve the "
                "condition for t, as in if(t < tf/2, a, b).",
            )
        check_count(len(self.moving_breaks) + len(corner.levels), limits.PHASES, "free jumps")
        factor, slope = graph.split(form[1][time])
        is_inverse = graph.nodes[slope][0] == "reciprocal"  # as in t/tf < 0.5
        for level in corner.levels:
            rise = graph.divide(graph.subtract(graph.number(level), form[0]), factor)
            instant = (
                graph.multiply(rise, graph.nodes[slope][1])
                if is_inverse
                else graph.divide(rise, slope)
            )
            self._add_instant(instant, line)
            self.moving_breaks.append(instant)

    def _link(self, name: str) -> None:
        """The equation that makes the added function x' the derivative of x."""
        rate = self.graph.variable(("rate", name[:-1]))
        difference = self.graph.subtract(rate, self.graph.variable(("function", name)))
        for stage in self.stages:
            stage.equations.append(Row(difference, f"d/dt {name[:-1]} = {name}"))
