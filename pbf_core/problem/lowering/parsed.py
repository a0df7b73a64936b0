"""The syntax trees of a whole problem, with its names."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from pbf_core.problem import limits
from pbf_core.problem.formulas.families import Expander, Indices, stem
from pbf_core.problem.formulas.parser import parse_expression, parse_relation
from pbf_core.problem.formulas.scope import Scope
from pbf_core.problem.formulas.syntax import Expression, Relation, names_in
from pbf_core.problem.messages import check_count
from pbf_core.problem.model import ProblemError
from pbf_core.problem.statement import Formulas

Given = TypeVar("Given")
_UNKNOWNS = ("state", "control", "algebraic variable", "parameter")


def _declared(formulas: Formulas) -> dict[str, tuple[str, ...]]:
    lists = formulas.states, formulas.controls, formulas.algebraic, formulas.parameters
    return dict(zip(_UNKNOWNS, lists, strict=True))


def scope_of(formulas: Formulas) -> Scope:
    """All the names but the members of families, which depend on the values of constants."""
    declared = _declared(formulas)
    groups = {kind: [n for n in names if "[" not in n] for kind, names in declared.items()}
    groups["family"] = [stem(n) for names in declared.values() for n in names if "[" in n]
    top = {*formulas.constants, *dict(formulas.definitions)}
    defined = dict.fromkeys(n for p in formulas.phases for n, _ in p.definitions if n not in top)
    valued = (n for p in formulas.phases for n, _ in p.constants if n not in top | defined.keys())
    groups["constant"] = [*formulas.constants, *dict.fromkeys(valued)]
    groups["definition"] = [*dict(formulas.definitions), *defined]
    groups["column"] = [name for name in formulas.columns if name != "t"]
    return Scope(groups, dict(formulas.tables))


class Lines(NamedTuple):
    """The constraints and definitions of the top level or of one phase, families written out."""

    constraints: list[tuple[Relation, str]]
    definitions: dict[str, tuple[Expression, str]]


class Parsed:
    """`time`, `objective`, `constraints` and `definitions` are as they were written."""

    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.definition_lines = dict(formulas.definitions)
        self.scope = scope_of(formulas)
        self.expander = Expander(self.scope, dict(formulas.sizes))
        self.states, self.controls, self.algebraic, self.parameters = self._unknowns()
        self.time = [parse_expression(line) for line in formulas.time]
        self.objective = parse_expression(formulas.objective)
        self.constraints = [parse_relation(line) for line in formulas.constraints]
        trees = {name: parse_expression(line) for name, line in formulas.definitions}
        order = self.scope.in_order_of_use(trees, self.definition_lines)
        self.definitions = {name: trees[name] for name in order}
        self.top = self._lines(
            zip(self.constraints, formulas.constraints, strict=True),
            ((name, trees[name], self.definition_lines[name]) for name in order),
        )
        self.phases = [
            self._lines(
                ((parse_relation(line), line) for line in phase.constraints),
                ((name, parse_expression(line), line) for name, line in phase.definitions),
            )
            for phase in formulas.phases
        ]
        count = sum(len(lines.constraints) for lines in (self.top, *self.phases))
        check_count(count, limits.CONSTRAINTS, "constraints")
        self._find_what_is_used()

    def _unknowns(self) -> list[tuple[str, ...]]:
        groups: list[tuple[str, ...]] = []
        for kind, names in _declared(self.formulas).items():
            group: list[str] = []
            for declared in names:
                group += (members := self.expander.members(declared))
                if "[" in declared:
                    self.scope.add_family(stem(declared), kind, members)
                if kind == "parameter":
                    check_count(len(group), limits.PARAMETERS, "parameters")
                else:
                    count = len(group) + sum(map(len, groups))
                    check_count(count, limits.FUNCTIONS, "unknown functions")
            groups.append(tuple(group))
        return groups

    def _lines(
        self,
        constraints: Iterable[tuple[Relation, str]],
        definitions: Iterable[tuple[str, Expression, str]],
    ) -> Lines:
        return Lines(
            [copy for written in constraints for copy in self.expander.relations(*written)],
            {name: (self.expander.expand(tree, line), line) for name, tree, line in definitions},
        )

    def _find_what_is_used(self) -> None:
        """Sets `used`, the names that the problem depends on, and the order of each state."""
        formulas, levels = self.formulas, (self.top, *self.phases)
        single = (*formulas.time, formulas.objective, *(p.until for p in formulas.phases[:-1]))
        pending = [self.expander.expand(parse_expression(line), line) for line in single]
        pending += [
            side for level in levels for each, _ in level.constraints for side in each.sides
        ]
        self.used: set[str] = set()
        self.orders = dict.fromkeys(self.states, 1)
        while pending:
            for seen in names_in(pending.pop()):
                name = str(self.scope.find(seen.name))
                if name in self.orders:
                    self.orders[name] = max(self.orders[name], seen.primes)
                if name not in self.used:
                    self.used.add(name)
                    pending += (
                        each.definitions[name][0] for each in levels if name in each.definitions
                    )

    def check_every_unknown_is_used(self) -> None:
        for name, kind in self.scope.kinds.items():
            if kind in _UNKNOWNS and name not in self.used:
                raise ProblemError(
                    f'The {kind} "{name}" is declared but never used, so nothing determines it. '
                    "Use it in the objective or a constraint, or remove it."
                )

    def by_member(self, table: Mapping[str, Given]) -> Iterator[tuple[str, Given, Indices]]:
        """The entries of [guess] or [history]. T and T[i] set each member that has none itself."""
        for word, given in table.items():
            family, index = str(self.scope.find(stem(word))), word.partition("[")[2][:-1].strip()
            if family not in self.scope.families or (index and not index.isidentifier()):
                yield word, given, {}
                continue
            for member in self.scope.families[family]:
                if member not in table:
                    yield member, given, {index: int(member[len(family) + 1 : -1])} if index else {}
