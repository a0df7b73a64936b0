"""Lays the rows of a structure out as the kernels of a `Model`."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from pbf_core.problem.kernels.compiled import CompiledKernel
from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.lowering.relaxation import Kink, find_kinks, relaxed, slack_names
from pbf_core.problem.lowering.rows import Linear, Row, Stage
from pbf_core.problem.lowering.structure import Structure
from pbf_core.problem.statement import Formulas

_LARGE_CHARACTERS = 10_000


class Block(NamedTuple):
    """A kernel with its inputs and its rows: costs first, then equations and inequalities."""

    kernel: CompiledKernel
    inputs: list[int]
    costs: list[Row]
    equations: list[Row]
    inequalities: list[Row]


class Assembly:
    """Constants can change two things: which bounds meet, and whether time is free.

    `pinned` has the bounds that meet in each stage, and last those of the parameters. With `slack`
    None the formulas stay as written; else those kinks get slacks, and the others are smoothed.
    """

    def __init__(
        self,
        structure: Structure,
        graph: Graph,
        kinks: Sequence[Kink],
        pinned: tuple[tuple[Linear, ...], ...],
        free_time: bool,
        slack: frozenset[int] | None,
    ) -> None:
        self._structure, self.graph, self._free_time = structure, graph.copy(), free_time
        self._kinks = () if slack is None else kinks
        static = len(structure.stages)
        self.slacks = slack_names(kinks, slack or frozenset(), static)
        names = dict.fromkeys(name for pair in self.slacks.values() for name in pair)
        self.slack_parameters = [name for name in names if name.startswith("_point")]
        self.slack_functions = [name for name in names if not name.startswith("_point")]
        self.parameters = [*structure.parameters, *self.slack_parameters]
        self.controls = [*structure.parsed.controls, *self.slack_functions]
        self.functions = [*structure.states, *self.controls, *structure.algebraic]
        self._parameters = self._variables("parameter", self.parameters)
        self._rates = self._variables("rate", structure.states)
        self._inputs = [*self._rates, *self._variables("function", self.functions)]
        self._inputs += [*self._parameters, *structure.delays, structure.translator.time]
        self._inputs.append(self.graph.variable(("stretch",)))
        self._compiled: dict[tuple[int, ...], CompiledKernel] = {}  # Phases can be alike.

        self.stages = [
            self._stage(place, stage, pinned[place]) for place, stage in enumerate(structure.stages)
        ]
        self.static = self._static(static, pinned[static])
        self.terms, self.misfits = [], []
        for place, term in enumerate(structure.terms, start=static + 1):
            rows = self._relaxed(place, [Row(term.node, term.line)])[0]
            inputs = [*self._inputs, *term.columns]
            self.terms.append(Block(self._over_rows(inputs, rows[0].node), inputs, rows, [], []))
            self.misfits.append(
                None if term.misfit is None else self._over_rows(inputs, term.misfit)
            )

    def slacks_of(self, place: int) -> list[str]:
        own = (pair for index, pair in self.slacks.items() if self._kinks[index].place == place)
        return list(dict.fromkeys(name for pair in own for name in pair))

    def _variables(self, kind: str, names: Sequence[str]) -> list[int]:
        return [self.graph.variable((kind, name)) for name in names]

    def _pins(self, bounds: tuple[Linear, ...]) -> list[Row]:
        graph = self.graph
        return [Row(graph.add(b.variable, graph.divide(b.offset, b.slope)), b.line) for b in bounds]

    def _relaxed(self, place: int, rows: list[Row]) -> tuple[list[Row], list[Row]]:
        kinks = {index: kink for index, kink in enumerate(self._kinks) if kink.place == place}
        kind = "function" if place < len(self._structure.stages) else "parameter"
        slacks = {k: self._variables(kind, self.slacks[k]) for k in kinks if k in self.slacks}
        return relaxed(self.graph, rows, kinks, slacks) if kinks else (rows, [])

    def _static(self, place: int, pinned: tuple[Linear, ...]) -> Block:
        structure = self._structure
        rows, ties = self._relaxed(place, structure.static_rows)
        last = 1 + len(structure.point_equations)
        groups = rows[:1], [*rows[1:last], *self._pins(pinned), *ties], rows[last:]
        inputs = [*structure.probes, *structure.integrals, *self._parameters]
        outputs = [row.node for group in groups for row in group]
        kernel = CompiledKernel(self.graph.copy(), inputs, outputs, len(inputs), batched=False)
        return Block(kernel, inputs, *groups)

    def _stage(self, place: int, stage: Stage, pinned: tuple[Linear, ...]) -> Block:
        rows, ties = self._relaxed(place, self._structure.rows_of(stage))
        idle = [name for name in self.slack_functions if name not in self.slacks_of(place)]
        ties += [Row(node, "a kink of another phase") for node in self._variables("function", idle)]
        first = 1 + len(stage.integrands)
        last = first + len(stage.equations)
        groups = rows[:first], [*rows[first:last], *self._pins(pinned), *ties], rows[last:]
        key = (len(groups[1]), *(row.node for group in groups for row in group))
        if key not in self._compiled:
            self._compiled[key] = self._path_kernel(groups)
        return Block(self._compiled[key], self._inputs, *groups)

    def _path_kernel(self, groups: Sequence[list[Row]]) -> CompiledKernel:
        graph, stretch, free_time = self.graph.copy(), self._inputs[-1], self._free_time
        factor = stretch if free_time else graph.one
        in_own_time = {rate: graph.divide(rate, stretch) for rate in self._rates if free_time}
        scales = factor, graph.apply("sqrt", factor), graph.one
        outputs = [
            node
            if node == graph.zero
            else graph.multiply(scale, graph.substitute(node, in_own_time))
            for scale, rows in zip(scales, groups, strict=True)
            for node, _ in rows
        ]
        active = len(self._inputs) - (0 if free_time else 2)
        return CompiledKernel(graph, self._inputs, outputs, active, batched=True)

    def _over_rows(self, inputs: list[int], node: int) -> CompiledKernel:
        return CompiledKernel(
            self.graph.copy(), inputs, [node], len(self._inputs) - 2, batched=True
        )


class Compiler:
    """What all problems with the same formulas share."""

    def __init__(self, formulas: Formulas, attained: frozenset[str]) -> None:
        self.structure = Structure(formulas, attained)
        graph = self.structure.graph.copy()
        self.kinks = find_kinks(self.structure, graph)
        self.assemble = lru_cache(maxsize=8)(partial(Assembly, self.structure, graph, self.kinks))


_usual, _large = lru_cache(maxsize=64)(Compiler), lru_cache(maxsize=4)(Compiler)


def compiler_of(formulas: Formulas, attained: frozenset[str] = frozenset()) -> Compiler:
    """Cached. Large problems have a small cache of their own, which bounds the memory."""
    is_large = len(repr(formulas)) > _LARGE_CHARACTERS or any(n > 50 for _, n in formulas.sizes)
    return (_large if is_large else _usual)(formulas, attained)
