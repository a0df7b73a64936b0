"""The chain rule over a graph. Derivatives are further nodes, so they share work with values."""

from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.kernels.rules import partial

_MAY_FAIL = ("sqrt", "log", "reciprocal", "power", "asin", "acos", "exp")


def gradient(graph: Graph, root: int, mask: int) -> dict[int, int]:
    """The derivatives of the root by the variables in the mask, in one backward sweep.

    Those that vanish by structure are absent, so none is ever formed as zero times infinity.
    """
    adjoints, found = {root: graph.one}, {}
    order = graph.under([root], mask)
    graph.spend(len(order))
    for node in reversed(order):
        if node not in adjoints:
            continue
        if graph.nodes[node][0] == "variable":
            found[node] = adjoints[node]
        for position, argument in enumerate(graph.arguments(node)):
            if graph.masks[argument] & mask:
                share = _share(graph, node, position, adjoints[node])
                if share is not None:
                    adjoints[argument] = graph.add(adjoints.get(argument, graph.zero), share)
    return found


def _share(graph: Graph, node: int, position: int, adjoint: int) -> int | None:
    """What passes down to one argument. A branch not taken gets zero, even of a NaN."""
    operation, *arguments = graph.nodes[node]
    if operation in ("maximum", "minimum"):
        gap = graph.subtract(*(arguments if operation == "maximum" else arguments[::-1]))
        is_first = position == 0
    elif operation == "choose":
        if position == 0:
            return None
        gap, is_first = arguments[0], position == 1
    else:
        local = partial(graph, node, position)
        return None if local == graph.zero else graph.multiply(adjoint, local)
    branches = (adjoint, graph.zero) if is_first else (graph.zero, adjoint)
    return graph.apply("choose", gap, *branches)


def guarded(graph: Graph, roots: list[int]) -> list[int]:
    """The same values, with derivatives that stay finite where a branch not taken is not.

    In if(t < 1, 0, u*sqrt(t - 1)) the chain rule multiplies zero by the NaN of the root. So the
    variables of such a branch pass through the same condition, which stops the NaN on its way down.
    """

    def guard(arguments: list[int]) -> int:
        gap, *branches = arguments
        for side, branch in enumerate(branches):
            order = graph.under([branch], mask=-1)
            graph.spend(len(order))
            if any(graph.nodes[node][0] in _MAY_FAIL for node in order):
                gates = {
                    each: graph.apply(
                        "choose", gap, *((graph.one, each) if side else (each, graph.one))
                    )
                    for each in graph.variables_of(branch)
                }
                branches[side] = graph.substitute(branch, gates)
        return graph.apply("choose", gap, *branches)

    choices = [node for node in graph.under(roots, mask=-1) if graph.nodes[node][0] == "choose"]
    return graph.rewritten(roots, dict.fromkeys(choices, guard))


def affine(graph: Graph, root: int, variables: list[int]) -> tuple[int, dict[int, int]] | None:
    """The offset and the slopes of the root in these variables; None if it is not affine."""
    mask = sum(graph.masks[variable] for variable in variables)
    offsets: dict[int, int] = {}
    order = graph.under([root], mask)
    graph.spend(len(order))
    for node in order:
        operation, arguments = graph.nodes[node][0], graph.arguments(node)
        parts = [offsets.get(argument, argument) for argument in arguments]
        if operation == "variable":
            offsets[node] = graph.zero
        elif operation in ("add", "subtract"):
            offsets[node] = graph.apply(operation, *parts)
        elif operation == "multiply" and not all(each in offsets for each in arguments):
            offsets[node] = graph.zero if graph.zero in parts else graph.multiply(*parts)
        else:
            return None
    slopes = dict.fromkeys(variables, graph.zero) | gradient(graph, root, mask)
    return offsets.get(root, root), slopes
