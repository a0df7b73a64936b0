"""The static kernel of a problem given as Python functions, and its point values."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import autograd.numpy as anp
import numpy as np
from autograd import make_jvp
from autograd.tracer import getval

from pbf_core.arrays import Floats
from pbf_core.problem.checks import Horizon
from pbf_core.problem.model import Bound, Instant, Kernel, Probe, ProblemError
from pbf_core.problem.python.calls import UserFunction, Values
from pbf_core.problem.python.kernel import PointKernel, StackedKernel, sample_inputs, stack, tied
from pbf_core.problem.python.parts import Declarations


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
            for (name, side), when in self._point_values(function):
                instant = horizon.place(when, function.title)
                probe = Probe(names.functions.index(name), instant, side == "before")
                self.sides.append((name, instant, side))
                self._calls[role].append((name, places.setdefault(probe, len(places))))
        self.probes = tuple(places)
        self._count = len(places) + len(names.integrals) + len(names.parameters)
        point = sample_inputs(self._count, 1)[:, 0]
        self.equations = (*self._rows("point_equations", point), *(b.line for b in self._pinned))
        self.inequalities = tuple(self._rows("point_inequalities", point))
        self.kernel = self._kernel()

    def _kernel(self) -> Kernel:
        """Stacked if the functions allow it, though they need only work on plain numbers."""
        inputs = sample_inputs(self._count, self._count + 2)
        slow = PointKernel(self._outputs, self._count)
        with suppress(ProblemError, NotImplementedError):
            fast = StackedKernel(self._outputs, self._count, self._count)
            if np.allclose(fast.values(inputs), slow.values(inputs), rtol=1e-9, equal_nan=True):
                return fast
        for role, function in self._given.items():
            with function.blamed():
                alone = PointKernel(partial(self._outputs_of, role), self._count)
                alone.jacobian(inputs[:, 0])
                alone.hessian(inputs[:, 0], alone.values(inputs[:, 0]))
        return slow

    def _point_values(self, function: UserFunction) -> list[tuple[tuple[str, str], Instant]]:
        count = len(self._names.parameters)
        asked: list[tuple[str, str]] = []

        def times(parameters: Any, filler: float) -> Any:
            found = []

            def record(name: str, side: str, time: Any) -> Any:
                if isinstance(time, str):
                    instant = self._names.instant(time)
                    time = instant.offset + anp.dot(np.array(instant.slopes), parameters)
                if np.shape(getval(time)) != ():
                    raise ProblemError(f"In {function.title}: at.{name}(...) takes one time.")
                found.append(((name, side), time + 0.0))
                return np.float64(filler)

            integrals = [np.float64(filler)] * len(self._names.integrals)
            numbers = [*integrals, *(parameters[index] for index in range(count))]
            function.rows(self._arguments(record, numbers), ())
            asked[:] = [name for name, _ in found]
            return tied(anp.array([time for _, time in found]), parameters)

        point = sample_inputs(count, 1)[:, 0]
        with function.blamed():
            offsets = times(np.zeros(count), 0.5)
            columns = [make_jvp(times)(np.ones(count), 0.5)(seed)[1] for seed in np.eye(count)]
            slopes = np.reshape(columns, (count, len(offsets))).T
            is_affine = np.allclose(times(point, 0.3), offsets + slopes @ point, rtol=1e-9)
        if not is_affine:
            raise ProblemError(
                f"In {function.title}: the time of a point value must be linear in the "
                "parameters. Make it a parameter of its own, tied by a point equation."
            )
        return [
            (name, Instant(float(offset), tuple(row.tolist())))
            for name, offset, row in zip(asked, offsets, slopes, strict=True)
        ]

    def _arguments(self, point_value: Callable[[str, str, Any], Any], numbers: list[Any]) -> Values:
        names = self._names
        functions, before, after = (
            {name: partial(point_value, name, side) for name in names.functions}
            for side in ("", "before", "after")
        )
        sides = {"before": Values(before), "after": Values(after)}
        scalars = dict(zip(names.integrals + names.parameters, numbers, strict=True))
        return Values({**sides, **functions, **scalars, **names.known})

    def _rows(self, role: str, inputs: Any) -> dict[str, Any]:
        if role not in self._given:
            return {}
        function, calls = self._given[role], iter(self._calls[role])

        def point_value(name: str, side: str, time: Any) -> Any:
            expected, index = next(calls, ("", 0))
            if expected != name:
                raise ProblemError(
                    f"{function.title} must ask for the same point values each time."
                )
            return inputs[index]

        numbers = [inputs[index] for index in range(len(self.probes), self._count)]
        return function.rows(self._arguments(point_value, numbers), inputs.shape[1:])

    def _outputs_of(self, role: str, inputs: Any, fixed: Floats) -> Any:
        return tied(stack(0.0, *self._rows(role, inputs).values()), inputs)

    def _outputs(self, inputs: Any, fixed: Floats) -> Any:
        costs = [self._sense * row for row in self._rows("terminal_cost", inputs).values()]
        parameters = self._names.parameters
        rows = [
            *(costs or [np.zeros(inputs.shape[1:])]),
            *self._rows("point_equations", inputs).values(),
            *(inputs[parameters.index(b.name) - len(parameters)] - b.value for b in self._pinned),
            *self._rows("point_inequalities", inputs).values(),
        ]
        return tied(stack(*rows), inputs)
