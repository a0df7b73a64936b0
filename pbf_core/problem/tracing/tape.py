"""The graph that symbols write to, with the numbers that it is bound to."""

from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.kernels.compiled import CompiledKernel
from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.kernels.nodes import run
from pbf_core.problem.model import Kernel


class Untraceable(Exception):
    """The function does something that the graph cannot hold. The message says what."""


class MixesPoints(Untraceable):
    """The function sums, sorts or takes differences along the time."""


class Undecided(BaseException):
    """An `if` has met a condition on the unknowns. No `except Exception` may swallow this."""

    def __init__(self, condition: int) -> None:
        self.condition = condition


class LargeProducts(BaseException):
    """The function multiplies matrices that are better not written out entry by entry."""


class Tape:
    """`inputs` are the variables of a kernel's rows. `decided` is the way that each `if` takes."""

    def __init__(self, count: int, constants: Mapping[str, float], over_time: bool) -> None:
        self.graph, self.constants, self.over_time = Graph(), constants, over_time
        self.inputs = [self.graph.variable(row) for row in range(count)]
        self.decided: dict[int, bool] = {}
        self.entries_left = np.inf  # of the matrices in products

    def count_product(self, entries: int) -> None:
        self.entries_left -= entries
        if self.entries_left < 0:
            raise LargeProducts

    def known(self, node: int) -> float:
        """The value of a node that depends on no variable."""
        return float(run(self.graph.program([node]), self.constants)[node])

    def values(self, nodes: Sequence[int], inputs: Floats) -> Floats:
        leaves: dict[Hashable, Any] = dict(enumerate(inputs))
        leaves.update(self.constants.items())
        found = run(self.graph.program(nodes), leaves)
        result = np.empty((len(nodes), *inputs.shape[1:]))
        for row, node in enumerate(nodes):
            result[row] = found[node]
        return result

    def kernel(self, outputs: Sequence[int], active: int) -> Kernel:
        return _compiled(_Program(self, outputs, active)).bind(self.constants)


class _Program:
    """Equal when the operations are, so that new values of the constants compile nothing anew."""

    def __init__(self, tape: Tape, outputs: Sequence[int], active: int) -> None:
        self.tape, self.outputs, self.active = tape, tuple(outputs), active
        self._key = tuple(tape.graph.nodes), self.outputs, active, tape.over_time

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Program) and self._key == other._key


@lru_cache(maxsize=32)
def _compiled(program: _Program) -> CompiledKernel:
    tape = program.tape
    return CompiledKernel(
        tape.graph.copy(), tape.inputs, program.outputs, program.active, batched=tape.over_time
    )
