"""Lays the rows of a structure out as the path kernel and the static kernel of a `Model`."""

from functools import lru_cache, partial

from pbf_core.problem.kernels.compiled import CompiledKernel
from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.lowering.structure import Linear, Row, Structure
from pbf_core.problem.statement import Formulas

_LARGE_CHARACTERS = 10_000


class Assembly:
    """Constants can change two things: which bounds meet (`pinned`), and whether time is free."""

    def __init__(self, structure: Structure, pinned: tuple[Linear, ...], free_time: bool) -> None:
        graph = structure.graph.copy()
        self.path_equations = list(structure.path_equations)
        self.point_equations = list(structure.point_equations)
        for bound in pinned:
            is_function = structure.translator.key(bound.variable)[0] == "function"
            node = graph.add(bound.variable, graph.divide(bound.offset, bound.slope))
            rows = self.path_equations if is_function else self.point_equations
            rows.append(Row(node, bound.line))
        self._parameters = [graph.variable(("parameter", name)) for name in structure.parameters]
        self.static = self._static_kernel(structure, graph.copy())
        self.path = self._path_kernel(structure, graph, free_time)

    def _static_kernel(self, structure: Structure, graph: Graph) -> CompiledKernel:
        inputs = [*structure.probes, *structure.integrands, *self._parameters]
        rows = self.point_equations + structure.point_inequalities
        outputs = [structure.terminal_cost, *(row.node for row in rows)]
        return CompiledKernel(graph, inputs, outputs, len(inputs), batched=False)

    def _path_kernel(self, structure: Structure, graph: Graph, free_time: bool) -> CompiledKernel:
        rates = [graph.variable(("rate", name)) for name in structure.states]
        functions = [graph.variable(("function", name)) for name in structure.functions]
        stretch = graph.variable(("stretch",))
        inputs = [*rates, *functions, *self._parameters, structure.translator.time, stretch]
        factor = stretch if free_time else graph.one
        in_own_time = {rate: graph.divide(rate, stretch) for rate in rates if free_time}
        groups = (
            (
                factor,
                [structure.running_cost, *(row.node for row in structure.integrands.values())],
            ),
            (graph.apply("sqrt", factor), [row.node for row in self.path_equations]),
            (graph.one, [row.node for row in structure.path_inequalities]),
        )
        outputs = [
            node
            if node == graph.zero
            else graph.multiply(scale, graph.substitute(node, in_own_time))
            for scale, nodes in groups
            for node in nodes
        ]
        active = len(inputs) - (0 if free_time else 2)
        return CompiledKernel(graph, inputs, outputs, active, batched=True)


class Compiler:
    """What all problems with the same formulas share."""

    def __init__(self, formulas: Formulas) -> None:
        self.structure = Structure(formulas)
        self.assemble = lru_cache(maxsize=4)(partial(Assembly, self.structure))


_usual, _large = lru_cache(maxsize=64)(Compiler), lru_cache(maxsize=4)(Compiler)


def compiler_of(formulas: Formulas) -> Compiler:
    """Cached. Large problems have a small cache of their own, which bounds the memory."""
    return (_large if len(repr(formulas)) > _LARGE_CHARACTERS else _usual)(formulas)
