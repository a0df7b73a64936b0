"""The values of constants and of their ranges, which may be formulas of constants."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pbf_core.problem import limits
from pbf_core.problem.formulas.evaluate import evaluate
from pbf_core.problem.formulas.families import Expander, Indices, may_have_indices
from pbf_core.problem.formulas.parser import parse_expression, parse_range, parse_relation
from pbf_core.problem.formulas.scope import Scope
from pbf_core.problem.formulas.syntax import Expression, Name, Over, ends_of, names_in, walk
from pbf_core.problem.lowering.parsed import scope_of
from pbf_core.problem.messages import did_you_mean, in_line, listing, quote
from pbf_core.problem.model import ProblemError
from pbf_core.problem.statement import Formulas, PhaseFormulas, Value


class Constants:
    """The values at the top level and in each phase, and `formulas` with what they decide.

    A constant that uses one of a phase's follows it from phase to phase. `leaves` has the values
    as the graph names them: by name, or by name and phase.
    """

    def __init__(self, formulas: Formulas, given: Mapping[str, Value]) -> None:
        scope, sizing = _names(formulas)
        phased = {name for p in formulas.phases for name, _ in (*p.constants, *p.definitions)}
        self.top = constant_values(given, scope, phased)
        self.by_phase = []
        for phase in formulas.phases:
            kept = {name: given[name] for name in given if name not in dict(phase.definitions)}
            self.by_phase.append(constant_values(kept | dict(phase.constants), scope, phased))
        self.leaves: dict[Hashable, float] = dict(self.top.items())
        settings = []
        if phased:
            for number, values in enumerate(self.by_phase):
                self.leaves |= {(name, number): value for name, value in values.items()}
            settings = [
                tuple(n for n in each if n in phased) for each in (self.top, *self.by_phase)
            ]
        sizes = [(n, self.top[n]) for n in sizing if n in self.top and n not in phased]
        self.formulas = formulas
        if sizes or settings:
            self.formulas = replace(formulas, sizes=tuple(sizes), settings=tuple(settings))


@lru_cache(maxsize=64)
def _names(formulas: Formulas) -> tuple[Scope, list[str]]:
    """The scope, and the names that ranges and indices use."""
    scope = scope_of(formulas)
    used = {str(scope.find(seen.name)) for seen in names_in(*_indices(formulas))}
    return scope, sorted(used)


def _indices(formulas: Formulas) -> Iterator[Expression]:
    for name in formulas.states + formulas.controls + formulas.algebraic + formulas.parameters:
        yield from parse_range(name) if "[" in name else ()
    levels: tuple[Formulas | PhaseFormulas, ...] = (formulas, *formulas.phases)
    trees: list[Expression] = []
    for line in filter(may_have_indices, (line for each in levels for line in each.constraints)):
        relation = parse_relation(line)
        trees += relation.sides
        yield from ends_of(relation.loops)
    lines = [*formulas.time, formulas.objective, *(phase.until for phase in formulas.phases)]
    lines += [line for each in levels for _, line in each.definitions]
    lines += [line for _, line in formulas.history]
    for node in walk(*trees, *map(parse_expression, filter(may_have_indices, lines))):
        if isinstance(node, Name) and node.index is not None:
            yield node.index
        elif isinstance(node, Over):
            yield from ends_of(node.loops)


def constant_values(
    given: Mapping[str, Value], scope: Scope, phased: set[str] | None = None
) -> dict[str, float]:
    """Adds to `phased` the constants that use one in it, and leaves out those that lack it."""
    lines = {name: value for name, value in given.items() if isinstance(value, str)}
    known = {name: value for name, value in given.items() if not isinstance(value, str)}
    trees = {name: parse_expression(line) for name, line in lines.items()}
    for name in scope.in_order_of_use(trees, lines):
        used = (
            {scope.find(seen.name) for seen in names_in(trees[name])} & phased if phased else set()
        )
        if phased and used:
            phased.add(name)
        if used <= known.keys():
            known[name] = fixed_value(lines[name], scope, known)
    return {name: known[name] for name in given if name in known}


def fixed_value(
    given: Value, scope: Scope, constants: Mapping[str, float], indices: Indices | None = None
) -> float:
    if not isinstance(given, str):
        return given

    def value_of(name: str) -> np.float64:
        if name not in constants:
            raise in_line(
                given,
                f"only numbers and constants can be used here, and {name} is neither. A formula "
                "of the unknowns or of t goes under [definitions].",
            )
        return np.float64(constants[name])

    tree = Expander(scope, constants).expand(parse_expression(given), given, indices)
    with np.errstate(all="ignore"):
        return check_size(evaluate(tree, given, scope, value_of), given)


def check_size(value: float, line: str) -> float:
    if np.isnan(value):
        raise in_line(
            line,
            "a constant part is not a real number. Look for the root or logarithm of a negative "
            "number, or for 0/0, and check the constants.",
        )
    if abs(value) > limits.MAGNITUDE:
        raise in_line(
            line,
            f"a constant part is infinite or beyond the limit of {limits.MAGNITUDE:g}. Look for a "
            "division by zero or a huge power, and check the constants.",
        )
    return float(value)


def find_constant(word: str, scope: Scope, constants: Mapping[str, object]) -> str:
    name = scope.find(word)
    if name is None or name not in constants:
        advice = did_you_mean(word, constants) or f" The constants are: {listing(constants)}."
        raise ProblemError(f"{quote(word)} is not a constant of this problem.{advice}")
    return name


def range_values(
    given: Mapping[str, tuple[Value, Value]], scope: Scope, constants: Mapping[str, float]
) -> dict[str, tuple[float, float]]:
    ranges = {}
    for word, ends in given.items():
        try:
            name = find_constant(word, scope, constants)
        except ProblemError as error:
            raise ProblemError(f"In [ranges]: {error}") from None
        low, high = (fixed_value(end, scope, constants) for end in ends)
        if low >= high:
            raise in_line(f"{name} = [{low:g}, {high:g}]", "a range runs from low to high.")
        ranges[name] = low, high
    return ranges
