"""The chain rule over a graph. Derivatives are further nodes, so they share work with values."""

from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.kernels.rules import partial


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
                local = partial(graph, node, position)
                if local != graph.zero:
                    share = graph.multiply(adjoints[node], local)
                    adjoints[argument] = graph.add(adjoints.get(argument, graph.zero), share)
    return found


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
