"""The derivative of one operation by one of its arguments.

SymPy differentiates the built-in functions, each once and only of bare symbols. It never sees a
user's formula, so it can neither swell it nor simplify its domain away.
"""

from functools import cache, reduce
from typing import Any

from pbf_core.problem.kernels.graph import Graph


def partial(graph: Graph, node: int, position: int) -> int:
    """The derivative of a node by its argument at that position; `graph.zero` if there is none."""
    operation, *arguments = graph.nodes[node]
    match operation:
        case "add":
            return graph.one
        case "subtract":
            return graph.minus_one if position else graph.one
        case "multiply":
            return int(arguments[1 - position])
        case "reciprocal":
            return graph.negate(graph.multiply(node, node))
        case "sqrt":
            return graph.divide(graph.number(0.5), node)
        case "sign":
            return graph.zero
        case "power" if position:
            return graph.multiply(node, graph.apply("log", arguments[0]))
        case "power":
            base, exponent = arguments
            if exponent == graph.zero:
                return graph.zero
            lowered = graph.apply("lowered", exponent)
            if graph.masks[exponent]:
                lowered = graph.subtract(exponent, graph.one)
            return graph.multiply(exponent, graph.power(base, lowered))
    return _from_sympy(graph, _derivative(operation, len(arguments), position), arguments)


@cache
def _derivative(function: str, count: int, position: int) -> Any:
    import sympy  # Slow to import, and polynomial problems never need it.

    symbols = sympy.symbols(f"a:{count}", real=True)
    return getattr(sympy, "Abs" if function == "abs" else function)(*symbols).diff(
        symbols[position]
    )


def _from_sympy(graph: Graph, formula: Any, arguments: list[int]) -> int:
    if formula.is_Symbol:
        return arguments[int(formula.name[1:])]
    if formula.is_Number:
        return graph.number(float(formula))
    parts = [_from_sympy(graph, part, arguments) for part in formula.args]
    if formula.is_Add or formula.is_Mul:
        return reduce(graph.add if formula.is_Add else graph.multiply, parts)
    return graph.apply("power" if formula.is_Pow else formula.func.__name__, *parts)
