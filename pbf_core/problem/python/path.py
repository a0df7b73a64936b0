"""The path kernel of a problem given as Python functions."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import autograd.numpy as anp
import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.messages import quote
from pbf_core.problem.model import Bound, ProblemError
from pbf_core.problem.python.calls import UserFunction, Values
from pbf_core.problem.python.kernel import StackedKernel, is_pointwise, sample_inputs, stack, tied
from pbf_core.problem.python.parts import Declarations
from pbf_core.problem.tables import Table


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
        for function in (*self._given.values(), *self._integrands):
            self._try_out(function)
        inputs = sample_inputs(self._count, 3)
        at = self._arguments(inputs[: self._active], inputs[self._active :])[0]
        self.equations = tuple(label for label, _ in self._equations(at, (3,)))
        self.inequalities = tuple(label for label, _ in self._lines("inequalities", at, (3,)))
        self.kernel = StackedKernel(self._outputs, self._count, self._active)

    def table_corners(self) -> set[float]:
        """The times at which a table's argument, if linear in t alone, meets a corner."""
        inputs, corners = sample_inputs(self._count, 5), set()
        times = inputs[-2] = np.array([0.0, 1.0, 0.3, 0.55, 0.8])  # 0 and 1 give the line exactly

        def look_up(table: Table, *arguments: Any) -> Any:
            for axis, argument in enumerate(arguments[: len(table.axes)]):
                if np.shape(argument) == times.shape and np.ptp(argument) > 0:
                    offset, slope = argument[0], argument[1] - argument[0]
                    if np.allclose(argument, offset + slope * times, rtol=1e-12, atol=1e-12):
                        corners.update(((table.corners_along(axis) - offset) / slope).tolist())
            return table(*arguments)

        if self._names.tables:
            at = self._arguments(inputs[: self._active], inputs[self._active :])[0]
            vars(at).update({name: partial(look_up, t) for name, t in self._names.tables.items()})
            for function in (*self._given.values(), *self._integrands):
                function.rows(at, times.shape)
        return corners

    def _try_out(self, function: UserFunction) -> None:
        """Each function goes alone, so that a fault in its derivatives is laid at its door."""

        def outputs(varied: Any, fixed: Floats) -> Any:
            shape = varied.shape[1:]
            rows = function.rows(self._arguments(varied, fixed)[0], shape)
            return tied(stack(np.zeros(shape), *rows.values()), varied)

        active = self._active
        if not is_pointwise(lambda inputs: outputs(inputs[:active], inputs[active:]), self._count):
            raise ProblemError(
                f"{function.title} mixes the points that it is given. Work on each point by "
                "itself: sum over components with axis=0."
            )
        with function.blamed():
            kernel = StackedKernel(outputs, self._count, active)
            inputs = sample_inputs(self._count, 3)
            kernel.jacobian(inputs)
            kernel.hessian(inputs, kernel.values(inputs))

    def _arguments(self, varied: Any, fixed: Floats) -> tuple[Values, Any]:
        names = self._names
        rows = [varied[index] for index in range(self._active)]
        time, stretch = rows[-2:] if self._free_time else (fixed[0], 1.0)
        rates = {
            name: rate / stretch if self._free_time else rate
            for name, rate in zip(names.states, rows, strict=False)
        }
        unknowns = dict(zip(names.unknowns + names.delayed, rows[len(rates) :], strict=False))
        return Values({**unknowns, **names.known, "t": time, "dot": Values(rates)}), stretch

    def _rows(self, role: str, at: Values, shape: tuple[int, ...]) -> dict[str, Any]:
        return self._given[role].rows(at, shape) if role in self._given else {}

    def _lines(self, role: str, at: Values, shape: tuple[int, ...]) -> list[tuple[str, Any]]:
        return [*self._rows(role, at, shape).items(), *self._rows(f"own_{role}", at, shape).items()]

    def _equations(self, at: Values, shape: tuple[int, ...]) -> list[tuple[str, Any]]:
        states, slopes = self._names.states, self._rows("dynamics", at, shape)
        if "dynamics" in self._given and not slopes.keys() <= set(states):
            is_in_order = all(label.startswith("dynamics") for label in slopes)
            if not is_in_order or len(slopes) != len(states):
                raise ProblemError(
                    f"{self._given['dynamics'].title} must return one derivative for each state "
                    f"({', '.join(states)}) or a dict by state, but it gives {', '.join(slopes)}."
                )
            slopes = dict(zip(states, slopes.values(), strict=True))
        return [
            *((f"{name}' = dynamics", at.dot[name] - slope) for name, slope in slopes.items()),
            *self._lines("equations", at, shape),
            *((bound.line, at[bound.name] - bound.value) for bound in self._pinned),
        ]

    def _outputs(self, varied: Any, fixed: Floats) -> Any:
        (at, stretch), shape = self._arguments(varied, fixed), varied.shape[1:]
        costs = [self._sense * row for row in self._rows("running_cost", at, shape).values()]
        integrands = costs or [np.zeros(shape)]
        integrands += [row for each in self._integrands for row in each.rows(at, shape).values()]
        equations = [row for _, row in self._equations(at, shape)]
        if self._free_time:
            root = anp.sqrt(stretch)
            integrands = [stretch * row for row in integrands]
            equations = [root * row for row in equations]
        inequalities = [row for _, row in self._lines("inequalities", at, shape)]
        return tied(stack(*integrands, *equations, *inequalities), varied)
