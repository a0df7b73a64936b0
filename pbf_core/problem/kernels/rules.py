"""The derivative of one operation by one of its arguments, as further nodes of the graph.

Where it can, a rule uses the operation's own result, which has been computed anyway.
"""

from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.tables import Lookup


def partial(graph: Graph, node: int, position: int) -> int:
    """The derivative of a node by its argument at that position; `graph.zero` if there is none."""
    operation, *arguments = graph.nodes[node]
    match operation:
        case Lookup(table, orders):
            last = {"step": 0, "linear": 1 if arguments[-1] == graph.zero else 4}
            if orders[position] >= last.get(table.interpolation, 3):
                return graph.zero
            return graph.apply(operation.derivative(position), *arguments)
        case "add":
            return graph.one
        case "subtract":
            return graph.minus_one if position else graph.one
        case "multiply":
            return int(arguments[1 - position])
        case "power" if position:
            return graph.multiply(node, graph.apply("log", arguments[0]))
        case "power":
            return _power_by_base(graph, *arguments)
        case "atan2":  # d atan2(y, x) = (x dy - y dx) / (x² + y²)
            y, x = arguments
            inverse = graph.divide(graph.one, graph.add(_square(graph, y), _square(graph, x)))
            return graph.multiply(graph.negate(y) if position else x, inverse)
    return _function_of_one(graph, operation, arguments[0], node)


def _function_of_one(graph: Graph, function: str, x: int, y: int) -> int:
    """dy/dx, where y = function(x)."""
    match function:
        case "reciprocal":  # -y²
            return graph.negate(graph.multiply(y, y))
        case "sqrt":  # 1 / 2y
            return graph.divide(graph.number(0.5), y)
        case "exp":
            return y
        case "log":
            return graph.divide(graph.one, x)
        case "abs":
            return graph.apply("sign", x)
        case "sign":
            return graph.zero
        case "sin":
            return graph.apply("cos", x)
        case "cos":
            return graph.negate(graph.apply("sin", x))
        case "tan":  # 1 + y²
            return graph.add(graph.one, _square(graph, y))
        case "asin" | "acos":  # ±1 / √(1 - x²)
            slope = graph.power(graph.subtract(graph.one, _square(graph, x)), graph.number(-0.5))
            return slope if function == "asin" else graph.negate(slope)
        case "atan":  # 1 / (1 + x²)
            return graph.divide(graph.one, graph.add(graph.one, _square(graph, x)))
        case "sinh":
            return graph.apply("cosh", x)
        case "cosh":
            return graph.apply("sinh", x)
        case "tanh":  # 1 - y²
            return graph.subtract(graph.one, _square(graph, y))
    raise NotImplementedError(f"{function} has no derivative rule.")


def _power_by_base(graph: Graph, base: int, exponent: int) -> int:
    """n·xⁿ⁻¹."""
    if exponent == graph.zero:
        return graph.zero
    lowered = graph.apply("lowered", exponent)
    if graph.masks[exponent]:
        lowered = graph.subtract(exponent, graph.one)
    return graph.multiply(exponent, graph.power(base, lowered))


def _square(graph: Graph, node: int) -> int:
    return graph.power(node, graph.number(2))
