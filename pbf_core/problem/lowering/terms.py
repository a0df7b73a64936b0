"""Takes a sum over the data apart, so that a missing reading drops only the terms that use it."""

from collections.abc import Iterator
from dataclasses import dataclass

from pbf_core.problem.lowering.translator import Translator

_UNKNOWNS = ("function", "rate", "delayed", "parameter")


@dataclass(frozen=True)
class Term:
    """`integral` is the variable of the sum, unless the term is added straight to the cost.

    `misfit` is the signed root of a term that is a square, and `observed` the function and the
    column that it compares.
    """

    node: int
    line: str
    integral: int | None
    columns: tuple[int, ...]
    misfit: int | None
    observed: tuple[str, str] | None


def terms_of(translator: Translator, node: int, line: str, integral: int | None) -> Iterator[Term]:
    for term in _parts(translator, node):
        columns = tuple(translator.variables(term, "column"))
        yield Term(
            term, line, integral, columns, _root(translator, term), _compared(translator, term)
        )


def _parts(translator: Translator, root: int) -> Iterator[int]:
    graph, variables = translator.graph, translator.variables
    pending = [(graph.one, root)]
    while pending:
        factor, node = pending.pop()
        graph.spend(10)
        operation, *arguments = graph.nodes[node]
        if operation in ("add", "subtract") and variables(node, "column"):
            # In y - y_obs the two belong together.
            if all(variables(a, *_UNKNOWNS) or not variables(a, "column") for a in arguments):
                second = graph.negate(factor) if operation == "subtract" else factor
                pending += [(second, arguments[1]), (factor, arguments[0])]
                continue
        elif operation == "multiply":
            weight, rest = sorted(arguments, key=lambda a: bool(variables(a, *_UNKNOWNS[:3])))
            if not variables(weight, *_UNKNOWNS[:3]):
                pending.append((graph.multiply(factor, weight), rest))
                continue
        yield graph.multiply(factor, node)


def _root(translator: Translator, term: int) -> int | None:
    graph = translator.graph
    factors = graph.factors(term)
    unknown = [each for each in factors if translator.variables(each, *_UNKNOWNS)]
    if len(unknown) != 1:
        return None
    operation, *arguments = graph.nodes[unknown[0]]
    if operation != "power" or graph.literal(arguments[1]) != 2:
        return None
    weight = graph.one
    for factor in factors:
        weight = weight if factor == unknown[0] else graph.multiply(weight, factor)
    return graph.multiply(graph.apply("sqrt", graph.apply("abs", weight)), arguments[0])


def _compared(translator: Translator, term: int) -> tuple[str, str] | None:
    """From y - y_obs, y/y_obs or log(y) - log(y_obs)."""
    graph = translator.graph
    for node in graph.under([term], mask=-1):
        operation, sides = graph.nodes[node][0], [graph.nodes[a] for a in graph.arguments(node)]
        if operation == "multiply" and [side[0] for side in sides].count("reciprocal") == 1:
            sides = [graph.nodes[side[1]] if side[0] == "reciprocal" else side for side in sides]
            is_ratio = any(
                graph.nodes[each][0] in ("add", "subtract", "log") and node in graph.arguments(each)
                for each in graph.under([term], mask=-1)
            )
            operation = "subtract" if is_ratio else operation
        if operation == "subtract":
            if sides[0][0] == sides[1][0] and sides[0][0] in ("log", "sqrt"):
                sides = [graph.nodes[side[1]] for side in sides]
            names = {side[1][0]: side[1][-1] for side in sides if side[0] == "variable"}
            if names.keys() == {"function", "column"}:
                return names["function"], names["column"]
    return None
