"""Writes nodes out as NumPy code. The source holds generated names only: no text of the user's."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.kernels.nodes import OPERATIONS, function_of

_INFIX = {"add": "+", "subtract": "-", "multiply": "*"}
_UFUNCS = {
    name: getattr(np, name) for name in OPERATIONS if name not in ("lowered", "choose")
} | {"empty": np.empty, "negative": np.negative, "square": np.square}  # fmt: skip
_LARGEST_PRODUCT = 8


class Routine:
    """Code for some outputs of a graph. `bind` gives the function for one set of constants.

    `inputs` names the row that holds each variable, such as "x[3]" or "w[0]".
    """

    def __init__(
        self, graph: Graph, outputs: Sequence[int], inputs: Mapping[int, str], batched: bool
    ) -> None:
        writer = _Writer(graph, inputs, batched)
        body = writer.body(outputs)
        self.constants = sorted(writer.constants)
        self.batched = batched
        single = "return run(x[:, None], w if w is None else w[:, None])[:, 0]"
        source = "\n".join(
            [
                f"def bind({', '.join(f'c{node}' for node in self.constants)}):",
                " def run(x, w=None):",
                f"  if x.ndim == 1: {single}" if batched else "",
                f"  out = empty(({len(outputs)},) + x.shape[1:])",
                *(f"  {line}" for line in body),
                "  return out",
                " return run",
            ]
        )
        namespace: dict[str, Any] = {"__builtins__": {}, **_UFUNCS, **writer.functions}
        exec(compile(source, "<kernel>", "exec"), namespace)
        self._bind = namespace["bind"]

    def bind(self, values: Mapping[int, np.float64]) -> Callable[..., Any]:
        # NumPy combines an array faster with a 0-d array, and a scalar faster with a scalar.
        numbers = [values[node] for node in self.constants]
        return self._bind(*(map(np.asarray, numbers) if self.batched else numbers))


class _Writer:
    """Gives a name back once its value is dead, so that a fine mesh holds few arrays at a time."""

    def __init__(self, graph: Graph, inputs: Mapping[int, str], batched: bool) -> None:
        self.graph, self.inputs, self.batched = graph, inputs, batched
        self.constants: set[int] = set()
        self.names: dict[int, str] = {}
        self.free: list[str] = []
        self.functions: dict[str, Callable[..., Any]] = {}  # those that are not NumPy's own

    def body(self, outputs: Sequence[int]) -> list[str]:
        graph, lines = self.graph, []
        order = graph.under(outputs, mask=-1)
        uses = Counter(argument for node in order for argument in graph.arguments(node))
        rows: dict[int, list[int]] = {}
        for row, node in enumerate(outputs):
            rows.setdefault(node, []).append(row)
            if not graph.masks[node]:
                lines.append(f"out[{row}] = {self.name(node)}")
        for node in order:
            targets = rows.get(node, [])
            if node in self.inputs:
                code = self.inputs[node]
            elif targets and self.batched and graph.nodes[node][0] in _UFUNCS:
                code = self.code(node, into=f"out[{targets.pop()}]")
            else:
                code = self.code(node)
            for argument in graph.arguments(node):
                uses[argument] -= 1
                if not uses[argument] and argument in self.names:
                    self.free.append(self.names[argument])
            self.names[node] = self.free.pop() if self.free else f"v{node}"
            lines.append(
                "".join(f"out[{row}] = " for row in targets) + f"{self.names[node]} = {code}"
            )
            if not uses[node]:
                self.free.append(self.names[node])
        return lines

    def name(self, node: int) -> str:
        if self.graph.masks[node]:
            return self.names[node]
        self.constants.add(node)
        return f"c{node}"

    def code(self, node: int, into: str = "") -> str:
        operation, *arguments = self.graph.nodes[node]
        exponent = self.graph.literal(arguments[-1]) if operation == "power" else None
        if exponent in range(2, _LARGEST_PRODUCT + 1):
            base = self.name(arguments[0])
            operation, names = "multiply", ["*".join([base] * (int(exponent or 0) - 1)), base]
        elif operation == "multiply" and arguments[0] == self.graph.minus_one and self.batched:
            operation, names = "negative", [self.name(arguments[1])]
        else:
            names = [self.name(argument) for argument in arguments]
        if operation not in _UFUNCS:
            self.functions[f"f{node}"], operation = function_of(operation), f"f{node}"
        if into and operation in ("maximum", "minimum"):  # NumPy wants the keyword for these.
            into = f"out={into}"
        if operation in _INFIX and not into:
            return _INFIX[operation].join(names)
        return f"{operation}({', '.join([*names, into] if into else names)})"
