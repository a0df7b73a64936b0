"""The syntax trees of a whole problem, with its names."""

from pbf_core.problem.formulas.parser import parse_expression, parse_relation
from pbf_core.problem.formulas.scope import Scope
from pbf_core.problem.formulas.syntax import names_in
from pbf_core.problem.model import ProblemError
from pbf_core.problem.statement import Formulas


class Parsed:
    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.definition_lines = dict(formulas.definitions)
        self.scope = Scope(
            {
                "state": formulas.states,
                "control": formulas.controls,
                "algebraic variable": formulas.algebraic,
                "parameter": formulas.parameters,
                "constant": formulas.constants,
                "definition": self.definition_lines,
            }
        )
        self.time = [parse_expression(line) for line in formulas.time]
        self.objective = parse_expression(formulas.objective)
        self.constraints = [parse_relation(line) for line in formulas.constraints]
        trees = {name: parse_expression(line) for name, line in formulas.definitions}
        order = self.scope.in_order_of_use(trees, self.definition_lines)
        self.definitions = {name: trees[name] for name in order}
        self._find_what_is_used()

    def _find_what_is_used(self) -> None:
        """Sets `used`, the names that the problem depends on, and the order of each state."""
        find = self.scope.find
        roots = [*self.time, self.objective]
        roots += [side for relation in self.constraints for side in relation.sides]
        self.used = {find(seen.name) for seen in names_in(*roots)}
        for name, tree in reversed(self.definitions.items()):
            if name in self.used:
                roots.append(tree)
                self.used |= {find(seen.name) for seen in names_in(tree)}
        self.orders = dict.fromkeys(self.formulas.states, 1)
        for seen in names_in(*roots):
            if (state := str(find(seen.name))) in self.orders:
                self.orders[state] = max(self.orders[state], seen.primes)

    def check_every_unknown_is_used(self) -> None:
        for name, kind in self.scope.kinds.items():
            if kind not in ("constant", "definition") and name not in self.used:
                raise ProblemError(
                    f'The {kind} "{name}" is declared but never used, so nothing determines it. '
                    "Use it in the objective or a constraint, or remove it."
                )
