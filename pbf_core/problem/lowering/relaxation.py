"""Rewrites the kinks in the unknowns, so that the optimiser sees smooth formulas.

A kink is a corner of abs, min, max or a linear table. With a − b = p − n for slacks p, n ≥ 0,

    |a| = p + n (for b = 0),    max(a, b) = b + p,    min(a, b) = a − p,

exactly so wherever one of p and n is zero. The optimiser sees to that if the kink is convex in the
direction that counts. Any other kink is rounded off over a width, a constant of the kernel.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.lowering.corners import Corner, corners_under, rounded_off
from pbf_core.problem.lowering.rows import Row
from pbf_core.problem.lowering.structure import Structure

_MOST_TERMS = 100


@dataclass(frozen=True, eq=False)
class Kink:
    """`place` counts the stages, then the static rows, then the terms of sums over the data.

    `bend` is 1 if the kink is convex and −1 if concave. It is 0 if no slack can replace it. Kinks
    at the same corner, as in 3*max(g, 0) + min(g, 0), are convex or not together: they share the
    slacks of the first of them, their `leader`. `sign` tells a − b from b − a.
    """

    place: int
    corner: Corner
    bend: int
    line: str
    is_table: bool
    leader: int
    sign: float


def rows_by_place(structure: Structure) -> list[list[Row]]:
    terms = ([Row(term.node, term.line)] for term in structure.terms)
    return [*map(structure.rows_of, structure.stages), structure.static_rows, *terms]


def find_kinks(structure: Structure, graph: Graph) -> list[Kink]:
    kinks: list[Kink] = []
    leaders: dict[object, int] = {}
    for place, rows in enumerate(rows_by_place(structure)):
        seen = rounded_off(graph, [row.node for row in rows])
        for node, line in rows:
            for corner in corners_under(graph, [node], seen):
                keys = (graph.nodes[each][1] for each in graph.variables_of(corner.argument))
                operation = graph.nodes[corner.node][0]
                is_unknown = any(key[0] not in ("time", "column") for key in keys)
                if is_unknown and not corner.is_jump and operation != "sign":
                    bend = {"abs": 1, "maximum": 1, "minimum": -1}.get(operation, 0)
                    has_slack = place <= len(structure.stages)  # Rows of data are too many.
                    form, sign = _up_to_sign(graph, corner.argument)
                    leader = leaders.setdefault((place, form) if bend else corner, len(kinks))
                    kinks.append(
                        Kink(place, corner, bend * has_slack, line, not bend, leader, sign)
                    )
    return kinks


def _up_to_sign(graph: Graph, root: int) -> tuple[object, float]:
    """A form that x − 1 and 1 − x share, and which of the two this is."""
    terms: dict[int, float] = {}
    pending = [(1.0, root)]
    for _ in range(_MOST_TERMS):
        if not pending:
            break
        factor, node = pending.pop()
        operation, *arguments = graph.nodes[node]
        scale, rest = graph.split(node)
        if operation in ("add", "subtract"):
            second = -factor if operation == "subtract" else factor
            pending += [(factor, arguments[0]), (second, arguments[1])]
        elif (number := graph.literal(scale)) is not None and rest != node:
            pending.append((factor * number, rest))
        else:
            terms[node] = terms.get(node, 0) + factor
    if pending:
        return root, 1.0
    sign = 1.0 if terms[max(terms)] > 0 else -1.0
    return frozenset((node, sign * factor) for node, factor in terms.items()), sign


def slack_names(kinks: Sequence[Kink], slack: frozenset[int], static: int) -> dict[int, list[str]]:
    """The two slacks of each chosen kink. Phases take turns with the same functions."""
    names: dict[int, list[str]] = {}
    counts = [0] * (static + 1)
    for index in sorted(slack):
        place, leader = kinks[index].place, kinks[index].leader
        if leader != index:
            names[index] = names[leader][:: int(kinks[index].sign * kinks[leader].sign)]
            continue
        counts[place] += 1
        stem = f"_{'point_' * (place == static)}kink{counts[place]}"
        names[index] = [f"{stem}_above", f"{stem}_below"]
    return names


def relaxed(
    graph: Graph,
    rows: Sequence[Row],
    kinks: dict[int, Kink],
    slacks: dict[int, list[int]],
) -> tuple[list[Row], list[Row]]:
    """The rows without these kinks, and the equations that tie the `slacks` to theirs."""
    ties: list[Row] = []

    def exactly(index: int, arguments: list[int]) -> int:
        above, below = slacks[index]
        gap = arguments[0] if len(arguments) == 1 else graph.subtract(*arguments)
        tie = graph.subtract(gap, graph.subtract(above, below))
        if kinks[index].leader == index:
            ties.append(Row(tie, f"the kink in {kinks[index].line}"))
        if len(arguments) == 1:
            return graph.add(above, below)
        if kinks[index].bend > 0:
            return graph.add(arguments[1], above)
        return graph.subtract(arguments[0], above)

    def smoothly(index: int, arguments: list[int]) -> int:
        operation, width = (
            graph.nodes[kinks[index].corner.node][0],
            graph.constant(("_width", index)),
        )
        if not isinstance(operation, str):
            return graph.apply(operation, *arguments[:-1], width)
        gap = arguments[0] if operation == "abs" else graph.subtract(*arguments)
        two = graph.number(2)
        size = graph.apply("sqrt", graph.add(graph.power(gap, two), graph.power(width, two)))
        if operation == "abs":
            return size
        combine = graph.add if operation == "maximum" else graph.subtract
        return graph.divide(combine(graph.add(*arguments), size), two)

    rules: dict[int, Callable[[list[int]], int]] = {
        kink.corner.node: partial(exactly if index in slacks else smoothly, index)
        for index, kink in kinks.items()
    }
    nodes = graph.rewritten([row.node for row in rows], rules)
    return [Row(node, row.line) for node, row in zip(nodes, rows, strict=True)], ties
