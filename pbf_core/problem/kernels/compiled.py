"""A kernel for some outputs of a graph: compiled once, then bound to any constants."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.problem.kernels.calculus import gradient, guarded
from pbf_core.problem.kernels.codegen import Routine
from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.kernels.nodes import run


@dataclass(frozen=True)
class BoundKernel:
    jacobian_pattern: Ints
    hessian_pattern: Ints
    values: Callable[..., Floats]
    jacobian: Callable[..., Floats]
    hessian: Callable[..., Floats]


class CompiledKernel:
    """Differentiates by the first `active` inputs. Takes over the graph, and adds to it."""

    def __init__(
        self,
        graph: Graph,
        inputs: Sequence[int],
        outputs: Sequence[int],
        active: int,
        batched: bool,
    ) -> None:
        outputs = guarded(graph, list(outputs))
        column = {node: index for index, node in enumerate(inputs[:active])}
        mask = sum(graph.masks[node] for node in column)
        jacobian = {
            (row, column[variable]): entry
            for row, output in enumerate(outputs)
            for variable, entry in gradient(graph, output, mask).items()
        }
        weights = [graph.variable(("weight", row)) for row in range(len(outputs))]
        slopes = gradient(graph, graph.total(map(graph.multiply, weights, outputs)), mask)
        hessian, earlier = {}, 0
        for node, row in column.items():
            earlier |= graph.masks[node]
            for variable, entry in gradient(graph, slopes.get(node, graph.zero), earlier).items():
                hessian[row, column[variable]] = entry

        rows = {node: f"x[{index}]" for index, node in enumerate(inputs)}
        rows |= {node: f"w[{index}]" for index, node in enumerate(weights)}
        tables = (jacobian, hessian)
        entries = [outputs, *([table[key] for key in sorted(table)] for table in tables)]
        self.routines = [Routine(graph, nodes, rows, batched) for nodes in entries]
        self._patterns = [_pattern(table) for table in tables]
        self._constants = graph.program(node for each in self.routines for node in each.constants)

    def bind(self, constants: Mapping[Any, float]) -> BoundKernel:
        numbers = run(self._constants, constants)
        values, jacobian, hessian = (routine.bind(numbers) for routine in self.routines)
        return BoundKernel(self._patterns[0], self._patterns[1], values, jacobian, hessian)


def _pattern(entries: Mapping[tuple[int, int], int]) -> Ints:
    pattern = np.array(sorted(entries), dtype=np.intp).reshape(-1, 2)
    pattern.flags.writeable = False
    return pattern
