"""A problem's mathematics in a form that can be compared.

Equal fingerprints mean equal problems, for equal constants. They ignore the title, the guess,
spacing, brackets and the order of lines, terms and factors. They do no algebra, so the same problem
written in another way may go unrecognised, but a different one is never taken for it.
"""

from collections import Counter
from collections.abc import Hashable
from functools import lru_cache

from pbf_core.problem.files.reading import read_document
from pbf_core.problem.files.schema import read_statement
from pbf_core.problem.formulas import syntax
from pbf_core.problem.lowering.parsed import Parsed
from pbf_core.problem.statement import Formulas


def fingerprint(text: str) -> Hashable:
    return _of_formulas(read_statement(read_document(text)[1]).formulas)


@lru_cache(maxsize=128)
def _of_formulas(formulas: Formulas) -> Hashable:
    has_ranges = ".." in repr(formulas)
    if formulas.tables or formulas.columns or formulas.phases or formulas.history or has_ranges:
        return formulas  # Only the very same lines are recognised.
    parsed = Parsed(formulas)

    def form(node: syntax.Expression) -> Hashable:
        match node:
            case syntax.Number(value, _):
                return value
            case syntax.Name(name, primes):
                return parsed.scope.find(name), primes
            case syntax.Call(callee, arguments):
                return "call", form(callee), *map(form, arguments)
            case syntax.Sum(parts) | syntax.Product(parts):
                return frozenset(Counter((sign, form(part)) for sign, part in parts).items())
            case syntax.Power(base, exponent):
                return "power", form(base), form(exponent)
            case syntax.Brackets(inside):
                return form(inside)
        return node

    def comparison(left: syntax.Expression, sign: str, right: syntax.Expression) -> Hashable:
        sides = form(left), form(right)
        return frozenset(sides) if sign == "=" else sides if sign == "<=" else sides[::-1]

    constraints = frozenset(
        comparison(*parts)
        for line in parsed.constraints
        for parts in zip(line.sides, line.signs, line.sides[1:], strict=False)
    )
    return (
        frozenset(parsed.scope.kinds.items()),
        frozenset((name, form(tree)) for name, tree in parsed.definitions.items()),
        tuple(map(form, parsed.time)),
        formulas.maximize,
        form(parsed.objective),
        constraints,
    )
