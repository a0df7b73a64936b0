"""The static kernel of a problem given as Python functions."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.checks import Horizon
from pbf_core.problem.model import Bound, Instant, Kernel, Probe, ProblemError
from pbf_core.problem.python.calls import UserFunction, Values, sample_inputs
from pbf_core.problem.python.parts import Declarations
from pbf_core.problem.python.point_values import PointValues, arguments_of
from pbf_core.problem.python.traced import Rows, Tracer, traced_or_else


class Static:
    """A call such as at.x(at.tf) is known by its place among the function's calls.

    `sides` has the function, the instant and the side ("before", "after" or "") of each call.
    """

    def __init__(
        self, parts: Mapping[str, Any], names: Declarations, pinned: list[Bound], horizon: Horizon
    ) -> None:
        self._names = names
        self._sense = -1.0 if parts.get("maximize") else 1.0
        self._pinned = [bound for bound in pinned if bound.name in names.parameters]
        self._given = {
            role: UserFunction(role, parts[role], single=role == "terminal_cost")
            for role in ("terminal_cost", "point_equations", "point_inequalities")
            if parts.get(role) is not None
        }
        places: dict[Probe, int] = {}
        self._calls: dict[str, list[tuple[str, int]]] = {role: [] for role in self._given}
        self.sides: list[tuple[str, Instant, str]] = []
        for role, function in self._given.items():
            for name, side, when in PointValues(function, names).asked():
                instant = horizon.place(when, function.title)
                probe = Probe(names.functions.index(name), instant, side == "before")
                self.sides.append((name, instant, side))
                self._calls[role].append((name, places.setdefault(probe, len(places))))
        self.probes = tuple(places)
        self._count = len(places) + len(names.integrals) + len(names.parameters)
        self.kernel: Kernel = traced_or_else(self._traced_kernel, self._autograd_kernel)

    def _traced_kernel(self) -> Kernel:
        tracer = Tracer(self._count, self._names.known, over_time=False)
        results = {
            role: tracer.checked(function, partial(self._arguments, role), ())
            for role, function in self._given.items()
        }
        self._label(results)
        return tracer.kernel(partial(self._outputs, results, tracer.inputs), self._count)

    def _autograd_kernel(self) -> Kernel:
        """Stacked if the functions allow it, though they need only work on plain numbers."""
        from pbf_core.problem.python.kernel import PointKernel, StackedKernel, stack, tied

        def outputs(inputs: Any, fixed: Floats) -> Any:
            zeros, rows = np.zeros(inputs.shape[1:]), self._outputs(self._results(inputs), inputs)
            return tied(stack(zeros + rows[0], *rows[1:]), inputs)

        inputs = sample_inputs(self._count, self._count + 2)
        self._label(self._results(inputs[:, 0]))
        slow = PointKernel(outputs, self._count)
        with suppress(ProblemError, NotImplementedError):
            fast = StackedKernel(outputs, self._count, self._count)
            if np.allclose(fast.values(inputs), slow.values(inputs), rtol=1e-9, equal_nan=True):
                return fast
        with next(iter(self._given.values())).blamed():
            slow.jacobian(inputs[:, 0])
            slow.hessian(inputs[:, 0], slow.values(inputs[:, 0]))
        return slow

    def _label(self, results: Mapping[str, Rows]) -> None:
        self.equations = (*results.get("point_equations", ()), *(b.line for b in self._pinned))
        self.inequalities = tuple(results.get("point_inequalities", ()))

    def _arguments(self, role: str, inputs: Any, known: Mapping[str, Any]) -> Values:
        function, calls = self._given[role], iter(self._calls[role])

        def point_value(name: str, side: str, time: Any) -> Any:
            expected, index = next(calls, ("", 0))
            if expected != name:
                raise ProblemError(
                    f"{function.title} must ask for the same point values each time."
                )
            return inputs[index]

        numbers = [inputs[index] for index in range(len(self.probes), self._count)]
        return arguments_of(self._names, point_value, numbers, known)

    def _results(self, inputs: Any) -> dict[str, Rows]:
        return {
            role: function.rows(self._arguments(role, inputs, self._names.known), inputs.shape[1:])
            for role, function in self._given.items()
        }

    def _outputs(self, results: Mapping[str, Rows], inputs: Any) -> list[Any]:
        costs = [self._sense * row for row in results.get("terminal_cost", {}).values()]
        parameters = self._names.parameters
        return [
            *(costs or [0.0]),
            *results.get("point_equations", {}).values(),
            *(inputs[parameters.index(b.name) - len(parameters)] - b.value for b in self._pinned),
            *results.get("point_inequalities", {}).values(),
        ]
