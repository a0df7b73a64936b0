"""The `data` of a problem given as Python functions, and the sums over its rows."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.model import Kernel, ProblemError, Readings
from pbf_core.problem.python.calls import UserFunction, Values, sample_inputs
from pbf_core.problem.python.parts import Declarations, Parts
from pbf_core.problem.python.traced import Rows, Tracer, traced_or_else


def readings_of(parts: Parts, names: Declarations) -> tuple[Readings, ...]:
    given: dict[str, Any] = {"misfits": parts.get("misfits"), "data_cost": parts.get("data_cost")}
    roles = [role for role, function in given.items() if function is not None]
    if (parts.get("data") is None) != (not roles):
        raise ProblemError(
            'A fit needs both data={"t": [...], "y_obs": [...]} and a function that uses it, '
            "such as misfits=lambda at: at.y - at.y_obs."
        )
    if not roles:
        return ()
    if parts.get("maximize") and "misfits" in roles:
        raise ProblemError("misfits are minimised. To maximise a sum over data, use data_cost.")
    sense = -1.0 if parts.get("maximize") else 1.0
    found = []
    for role in roles:
        terms = _Terms(UserFunction(role, given[role]), names, role == "misfits", sense)
        found += traced_or_else(terms.traced, terms.by_autograd)
    if not any(len(each.times) for each in found):
        raise ProblemError("Every reading in the data is missing, so there is nothing to fit.")
    return tuple(each for each in found if len(each.times))


class _Terms:
    """The results of one function, each of which keeps the rows that it can use."""

    def __init__(
        self, function: UserFunction, names: Declarations, is_misfit: bool, sense: float
    ) -> None:
        self._function, self._names, self._times = function, names, names.data["t"]
        self._is_misfit, self._sense = is_misfit, sense
        self._columns = {name: column for name, column in names.data.items() if name != "t"}
        self._active = len(names.states + names.unknowns + names.delayed)
        self._count = self._active + 2 + len(self._columns)
        self._sample = sample_inputs(self._count, 3)
        self._traced: tuple[Tracer, Rows] | None = None

    def traced(self) -> list[Readings]:
        tracer = Tracer(self._count, self._names.known, over_time=True)
        self._traced = tracer, tracer.over_time(self._function, self._arguments)
        return list(map(self._readings, self._traced[1]))

    def by_autograd(self) -> list[Readings]:
        self._traced = None
        return list(map(self._readings, self._plain(self._sample)))

    def _readings(self, label: str) -> Readings:
        sense = self._sense
        columns = np.reshape([*self._columns.values()], (len(self._columns), len(self._times)))
        used = [k for k in range(len(columns)) if self._uses(label, self._active + 2 + k)]
        kept = ~np.isnan(columns[used]).any(axis=0)
        times, columns = self._times[kept], columns[:, kept]
        if not self._is_misfit:
            return Readings(label, times, columns, self._kernel(label, lambda row: sense * row))
        misfit, square = self._kernel(label, lambda row: row), self._kernel(label, lambda r: r * r)
        observed = self._observed(misfit, columns, used)
        return Readings(label, times, columns, square, misfit=misfit, observed=observed)

    def _arguments(self, inputs: Any, known: Mapping[str, Any]) -> Values:
        names, rates = self._names, len(self._names.states)
        values = {"dot": Values(dict(zip(names.states, inputs, strict=False))), **known}
        values |= zip((*names.unknowns, *names.delayed, "t"), inputs[rates:], strict=False)
        values |= zip(self._columns, inputs[self._active + 2 :], strict=True)
        return Values(values)

    def _plain(self, inputs: Any) -> Rows:
        if self._traced:
            tracer, rows = self._traced
            return dict(zip(rows, tracer.values(list(rows.values()), inputs), strict=True))
        return self._function.rows(self._arguments(inputs, self._names.known), inputs[-1].shape)

    def _kernel(self, label: str, shaped: Callable[[Any], Any]) -> Kernel:
        if self._traced:
            tracer, rows = self._traced
            return tracer.kernel(lambda: [shaped(rows[label])], self._active)
        from pbf_core.problem.python.kernel import StackedKernel, stack, tied  # Slow to import.

        def output(varied: Any, fixed: Floats) -> Any:
            inputs = [*(varied[row] for row in range(self._active)), *fixed]
            return tied(stack(shaped(self._plain(inputs)[label])), varied)

        with self._function.blamed():
            kernel = StackedKernel(output, self._count, self._active)
            kernel.jacobian(self._sample)
        return kernel

    def _uses(self, label: str, row: int) -> bool:
        """Whether a NaN in this input reaches the result; assumed if no trial can tell."""
        inputs = np.hstack([self._sample, 10 * self._sample, 1000 * self._sample])
        is_telling = ~np.isnan(self._plain(inputs)[label])
        inputs[row] = np.nan
        return bool(np.isnan(self._plain(inputs)[label][is_telling]).any() or not is_telling.any())

    def _observed(
        self, misfit: Kernel, columns: Floats, used: list[int]
    ) -> tuple[str, Floats] | None:
        """The function and the column whose agreement makes the misfit vanish."""
        first, functions = len(self._names.states), self._names.functions
        for row in misfit.jacobian_pattern[:, 1].tolist():
            for column in used if first <= row < first + len(functions) else ():
                inputs = self._sample.copy()
                inputs[row] = inputs[self._active + 2 + column]
                if (np.abs(misfit.values(inputs)) < 1e-12).all() and misfit.jacobian(inputs).any():
                    return functions[row - first], columns[column]
        return None
