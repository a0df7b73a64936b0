"""The path kernel of a problem given as Python functions."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.messages import quote
from pbf_core.problem.model import Bound, Kernel, ProblemError
from pbf_core.problem.python.calls import UserFunction, Values, is_pointwise, sample_inputs
from pbf_core.problem.python.parts import Declarations
from pbf_core.problem.python.traced import Rows, Tracer, traced_or_else
from pbf_core.problem.tables import Lookup, Table
from pbf_core.problem.tracing.tape import LargeProducts

Results = Mapping[UserFunction, Rows]

# Autograd multiplies whole matrices. With a layer of 16 × 16 weights both ways are equally fast.
_MOST_MATRIX_ENTRIES = 500


class Path:
    """`parts` may hold a phase's further lines, as "own_equations" and "own_inequalities"."""

    def __init__(
        self, parts: Mapping[str, Any], names: Declarations, pinned: list[Bound], free_time: bool
    ) -> None:
        self._names, self._free_time = names, free_time
        self._sense = -1.0 if parts.get("maximize") else 1.0
        self._pinned = [bound for bound in pinned if bound.name in names.functions]
        self._given = {
            role: UserFunction(role, parts[role], single=role == "running_cost")
            for role in ("running_cost", "dynamics", "equations", "inequalities")
            if parts.get(role) is not None
        }
        self._given |= {
            role: UserFunction(f"{role[4:]} of {quote(parts['name'])}", parts[role])
            for role in ("own_equations", "own_inequalities")
            if parts.get(role) is not None
        }
        self._integrands = [
            UserFunction(f'integrals["{name}"]', function, single=True)
            for name, function in parts.get("integrals", {}).items()
        ]
        self._count = len(names.states) + len(names.unknowns) + len(names.delayed) + 2
        self._active = self._count - (0 if free_time else 2)
        self._functions = (*self._given.values(), *self._integrands)
        self._traced: tuple[Tracer, list[int]] | None = None
        self.kernel: Kernel = traced_or_else(self._traced_kernel, self._autograd_kernel)

    def table_corners(self) -> set[float]:
        """The times at which a table's argument, if linear in t alone, meets a corner."""
        inputs, corners = sample_inputs(self._count, 5), set()
        times = inputs[-2] = np.array([0.0, 1.0, 0.3, 0.55, 0.8])  # 0 and 1 give the line exactly
        tables = self._names.tables

        def look_up(table: Table, *arguments: Any) -> Any:
            for axis, argument in enumerate(arguments[: len(table.axes)]):
                if np.shape(argument) == times.shape and np.ptp(argument) > 0:
                    offset, slope = argument[0], argument[1] - argument[0]
                    if np.allclose(argument, offset + slope * times, rtol=1e-12, atol=1e-12):
                        corners.update(((table.corners_along(axis) - offset) / slope).tolist())
            return table(*arguments)

        if tables and self._traced:
            tape, roots = self._traced[0].tape, self._traced[1]
            for node in tape.graph.under(roots):
                lookup, *arguments = tape.graph.nodes[node]
                if isinstance(lookup, Lookup) and lookup.table in tables.values():
                    look_up(lookup.table, *tape.values(arguments[:-1], inputs))
        elif tables:
            watched = {name: partial(look_up, table) for name, table in tables.items()}
            for function in self._functions:
                function.rows(self._arguments(inputs, self._names.known | watched), times.shape)
        return corners

    def _traced_kernel(self) -> Kernel:
        try:
            return self._written_out(_MOST_MATRIX_ENTRIES)
        except LargeProducts:
            with suppress(ProblemError):
                return self._autograd_kernel()
        return self._written_out(np.inf)

    def _written_out(self, matrix_entries: float) -> Kernel:
        tracer = Tracer(self._count, self._names.known, over_time=True)
        tracer.tape.entries_left = matrix_entries
        results = {each: tracer.over_time(each, self._arguments) for each in self._functions}
        self._label(results, tracer.inputs)
        kernel = tracer.kernel(partial(self._outputs, results, tracer.inputs), self._active)
        self._traced = tracer, [row.node for rows in results.values() for row in rows.values()]
        return kernel

    def _autograd_kernel(self) -> Kernel:
        from pbf_core.problem.python.kernel import StackedKernel, stack, tied  # Slow to import.

        def outputs(varied: Any, fixed: Floats) -> Any:
            inputs = [*(varied[row] for row in range(self._active)), *fixed]
            zeros = np.zeros(varied.shape[1:])
            rows = self._outputs(self._results(inputs), inputs)
            return tied(
                stack(*(zeros + row if isinstance(row, float) else row for row in rows)), varied
            )

        inputs, active = sample_inputs(self._count, 3), self._active
        self._label(self._results(inputs), inputs)
        if not is_pointwise(lambda at: outputs(at[:active], at[active:]), self._count):
            raise ProblemError("Autograd needs functions that take many points at once.")
        with self._functions[0].blamed():
            kernel = StackedKernel(outputs, self._count, active)
            kernel.jacobian(inputs)
            kernel.hessian(inputs, kernel.values(inputs))
        return kernel

    def _results(self, inputs: Any) -> Results:
        at = self._arguments(inputs, self._names.known)
        return {function: function.rows(at, inputs[-1].shape) for function in self._functions}

    def _label(self, results: Results, inputs: Any) -> None:
        self.equations = tuple(label for label, _ in self._equations(results, inputs))
        self.inequalities = tuple(label for label, _ in self._lines("inequalities", results))

    def _arguments(self, inputs: Any, known: Mapping[str, Any]) -> Values:
        names = self._names
        rates = {
            name: rate / inputs[-1] if self._free_time else rate
            for name, rate in zip(names.states, inputs, strict=False)
        }
        unknowns = dict(zip(names.unknowns + names.delayed, inputs[len(rates) :], strict=False))
        return Values({**unknowns, **known, "t": inputs[-2], "dot": Values(rates)})

    def _rows(self, role: str, results: Results) -> Rows:
        return results[self._given[role]] if role in self._given else {}

    def _lines(self, role: str, results: Results) -> list[tuple[str, Any]]:
        return [*self._rows(role, results).items(), *self._rows(f"own_{role}", results).items()]

    def _equations(self, results: Results, inputs: Any) -> list[tuple[str, Any]]:
        states, slopes = self._names.states, self._rows("dynamics", results)
        if "dynamics" in self._given and not slopes.keys() <= set(states):
            is_in_order = all(label.startswith("dynamics") for label in slopes)
            if not is_in_order or len(slopes) != len(states):
                raise ProblemError(
                    f"{self._given['dynamics'].title} must return one derivative for each state "
                    f"({', '.join(states)}) or a dict by state, but it gives {', '.join(slopes)}."
                )
            slopes = dict(zip(states, slopes.values(), strict=True))
        at = self._arguments(inputs, {})
        return [
            *((f"{name}' = dynamics", at.dot[name] - slope) for name, slope in slopes.items()),
            *self._lines("equations", results),
            *((bound.line, at[bound.name] - bound.value) for bound in self._pinned),
        ]

    def _outputs(self, results: Results, inputs: Any) -> list[Any]:
        costs = [self._sense * row for row in self._rows("running_cost", results).values()]
        integrands = costs or [0.0]
        integrands += [row for each in self._integrands for row in results[each].values()]
        equations = [row for _, row in self._equations(results, inputs)]
        if self._free_time:
            stretch, root = inputs[-1], inputs[-1] ** 0.5
            integrands = [stretch * row for row in integrands]
            equations = [root * row for row in equations]
        return [*integrands, *equations, *(row for _, row in self._lines("inequalities", results))]
