"""What the solver needs to know of a problem's kinks, extremes and tables along a trajectory.

Kernels are told apart by their place: the phases, then the static kernel, then the terms of sums
over the data. Each method takes the inputs of one place of the model as written.
"""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.kernels.calculus import gradient
from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.kernels.nodes import run
from pbf_core.problem.lowering.assembly import Block, compiler_of
from pbf_core.problem.lowering.binding import Binding
from pbf_core.problem.model import Readings
from pbf_core.problem.tables import Lookup


class Kinks:
    def __init__(self, binding: Binding) -> None:
        self.binding, self.all = binding, binding.compiler.kinks
        self.extremes = binding.structure.extremes
        self.static_place = len(binding.structure.stages)

    @property
    def can_attain(self) -> bool:
        """Whether `attaining` gives a model with the same functions, that a mesh can follow."""
        structure = self.binding.structure
        variables = structure.translator.variables
        has_rates = any(variables(extreme.node, "rate") for extreme in self.extremes.values())
        return not (structure.delays or structure.terms or has_rates)

    def attaining(self, extremes: frozenset[str]) -> "Kinks":
        """Of the same problem with a free instant, named NAME_time, for each of these extremes."""
        old = self.binding
        compiler = compiler_of(old.constants.formulas, extremes)
        return Kinks(Binding(compiler, old.constants, old.statement))

    @cached_property
    def readings(self) -> list[Readings | None]:
        return self.binding.readings(self.binding.assembly(), self.binding.constants.leaves)

    @cached_property
    def blocks(self) -> list[Block]:
        assembly = self.binding.assembly()
        return [*assembly.stages, assembly.static, *assembly.terms]

    def gaps(self, place: int, inputs: Floats) -> dict[int, Floats]:
        """By kink: a − b of min(a, b) or max(a, b), and the argument of abs or of a table."""
        own = {k: kink.corner.argument for k, kink in enumerate(self.all) if kink.place == place}
        return dict(zip(own, self._values(list(own.values()), place, inputs), strict=True))

    def slopes(self, place: int, inputs: Floats) -> dict[tuple[int, int], Floats]:
        """By kink and row: how the row changes with the kink's value."""
        graph, block = self.binding.assembly().graph.copy(), self.blocks[place]
        own = {k: kink for k, kink in enumerate(self.all) if kink.place == place and kink.bend}
        shifts = {graph.variable(("shift", k)): k for k in own}
        rules = {
            own[k].corner.node: partial(_shifted, graph, own[k].corner.node, shift)
            for shift, k in shifts.items()
        }
        rows = [row.node for row in (*block.costs, *block.equations, *block.inequalities)]
        mask = sum(graph.masks[shift] for shift in shifts)
        found = {
            (shifts[shift], row): node
            for row, root in enumerate(graph.rewritten(rows, rules))
            for shift, node in gradient(graph, root, mask).items()
        }
        zeros = {("shift", k): 0.0 for k in own}
        values = self._values(list(found.values()), place, inputs, graph, zeros)
        return dict(zip(found, values, strict=True))

    def formula_of(self, extreme: str, inputs: Floats) -> Floats:
        """What the extreme is taken of, given the path kernel's inputs in any phases."""
        return self._values([self.extremes[extreme].node], 0, inputs)[0]

    def excursions(self, place: int, inputs: Floats) -> dict[str, tuple[float, float, float]]:
        """By table: the furthest value outside its range that unknowns ask for, and the range."""
        graph, block = self.binding.assembly().graph, self.blocks[place]
        rows = [row.node for row in (*block.costs, *block.equations, *block.inequalities)]
        names = self.binding.structure.translator.table_names
        found = {}
        for node in graph.under(rows, mask=-1):
            lookup, *arguments = graph.nodes[node]
            if not isinstance(lookup, Lookup):
                continue
            for axis, argument in zip(lookup.table.axes, arguments, strict=False):
                kinds = {graph.nodes[each][1][0] for each in graph.variables_of(argument)}
                values = self._values([argument], place, inputs)[0].ravel()
                beyond = np.maximum(axis[0] - values, values - axis[-1])
                if kinds - {"time", "column"} and beyond.max(initial=0) > 1e-4 * np.ptp(axis):
                    found[names[lookup.table]] = values[beyond.argmax()], axis[0], axis[-1]
        return found

    def _values(
        self,
        nodes: Sequence[int],
        place: int,
        inputs: Floats,
        graph: Graph | None = None,
        more: dict[Any, float] | None = None,
    ) -> list[Floats]:
        graph = graph or self.binding.assembly().graph
        keys = (graph.nodes[variable][1] for variable in self.blocks[place].inputs)
        leaves = {**self.binding.constants.leaves, **dict(zip(keys, inputs, strict=True))}
        values = run(graph.program(nodes), leaves | (more or {}))
        return [np.atleast_1d(values[node] + np.zeros(inputs.shape[1:])) for node in nodes]


def _shifted(graph: Graph, node: int, shift: int, arguments: list[int]) -> int:
    return graph.add(graph.apply(graph.nodes[node][0], *arguments), shift)
