"""Lays the rows of a structure out as the path kernel and the static kernel of a `Model`."""

from functools import lru_cache

from pbf_core.problem.kernels.compiled import CompiledKernel
from pbf_core.problem.lowering.structure import Linear, Row, Structure
from pbf_core.problem.statement import Formulas

_CACHED_PROBLEMS = 64


@lru_cache(maxsize=_CACHED_PROBLEMS)
def structure_of(formulas: Formulas) -> Structure:
    return Structure(formulas)


class Assembly:
    """Constants can change two things: which bounds meet (`pinned`), and whether time is free."""

    def __init__(self, structure: Structure, pinned: tuple[Linear, ...], free_time: bool) -> None:
        self._structure = structure
        self._graph = graph = structure.graph.copy()
        self.path_equations = list(structure.path_equations)
        self.point_equations = list(structure.point_equations)
        for bound in pinned:
            is_function = structure.translator.key(bound.variable)[0] == "function"
            node = graph.add(bound.variable, graph.divide(bound.offset, bound.slope))
            rows = self.path_equations if is_function else self.point_equations
            rows.append(Row(node, bound.line))
        self._parameters = [graph.variable(("parameter", name)) for name in structure.parameters]
        self.static = self._static_kernel()
        self.path = self._path_kernel(free_time)

    def _static_kernel(self) -> CompiledKernel:
        structure = self._structure
        inputs = [*structure.probes, *structure.integrands, *self._parameters]
        rows = self.point_equations + structure.point_inequalities
        outputs = [structure.terminal_cost, *(row.node for row in rows)]
        return CompiledKernel(self._graph.copy(), inputs, outputs, len(inputs), batched=False)

    def _path_kernel(self, free_time: bool) -> CompiledKernel:
        structure, graph = self._structure, self._graph
        rates = [graph.variable(("rate", name)) for name in structure.states]
        functions = [graph.variable(("function", name)) for name in structure.functions]
        stretch = graph.variable(("stretch",))
        inputs = [*rates, *functions, *self._parameters, structure.translator.time, stretch]
        factor = stretch if free_time else graph.one
        in_own_time = {rate: graph.divide(rate, factor) for rate in rates}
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


assembly_of = lru_cache(maxsize=_CACHED_PROBLEMS)(Assembly)
