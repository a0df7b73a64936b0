"""Finds the point values, such as at.x(at.tf / 2), that a function asks for."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from pbf_core.problem.kernels.calculus import affine
from pbf_core.problem.model import Instant, ProblemError
from pbf_core.problem.python.calls import UserFunction, Values, sample_inputs, unboxed
from pbf_core.problem.python.parts import Declarations
from pbf_core.problem.python.traced import NotTraced, Tracer, traced_or_else
from pbf_core.problem.tracing.symbols import Symbol, as_symbols

# Takes the name of a function, the side of a join ("before", "after" or "") and one time.
PointValue = Callable[[str, str, Any], Any]
Asked = list[tuple[str, str, Instant]]


def arguments_of(
    names: Declarations, point_value: PointValue, numbers: Sequence[Any], known: Mapping[str, Any]
) -> Values:
    """`numbers` are the integrals and then the parameters."""
    functions, before, after = (
        {name: partial(_at_times, point_value, name, side) for name in names.functions}
        for side in ("", "before", "after")
    )
    sides = {"before": Values(before), "after": Values(after)}
    scalars = dict(zip(names.integrals + names.parameters, numbers, strict=True))
    return Values({**sides, **functions, **scalars, **known})


def _at_times(point_value: PointValue, name: str, side: str, times: Any) -> Any:
    times = times.to_numpy() if hasattr(times, "to_numpy") else times
    if not isinstance(times, list | tuple | range) and not getattr(times, "ndim", 0):
        return point_value(name, side, times)
    values = [_at_times(point_value, name, side, times[k]) for k in range(len(times))]
    if values and unboxed(values[0]) is not values[0]:
        import autograd.numpy as anp  # Slow to import.

        return anp.array(values)
    array = np.array(values)
    return as_symbols(array) if array.dtype == object else array


class PointValues:
    def __init__(self, function: UserFunction, names: Declarations) -> None:
        self._function, self._names = function, names

    def asked(self) -> Asked:
        """In the order of the calls."""
        return list(traced_or_else(self._traced, self._by_autograd))

    def _traced(self) -> Asked:
        names, first = self._names, 1 + len(self._names.integrals)
        tracer = Tracer(first + len(names.parameters), names.known, over_time=False)
        tape, runs = tracer.tape, list[list[tuple[str, str, Any]]]()

        def arguments(inputs: Any, known: Mapping[str, Any]) -> Values:
            def record(name: str, side: str, time: Any) -> Any:
                runs[-1].append((name, side, time))
                if isinstance(inputs[0], Symbol):
                    return Symbol(tape, tape.graph.variable(("call", len(runs[-1]))))
                return inputs[0] + 0.1 * np.sin(len(runs[-1]))

            runs.append([])
            return arguments_of(names, record, inputs[1:], known)

        def instant(time: Any) -> Instant:
            if not isinstance(time, Symbol):
                return names.instant(time.item() if isinstance(time, np.ndarray) else time)
            parameters = tape.inputs[first:]
            form = affine(tape.graph, time.node, parameters)
            nodes = [form[0], *(form[1][each] for each in parameters)] if form else []
            if not nodes or any(tape.graph.masks[node] for node in nodes):
                raise NotTraced(self._not_linear())
            return Instant(tape.known(nodes[0]), tuple(map(tape.known, nodes[1:])))

        tracer.rows(self._function, arguments, ())
        # A run that stopped at an `if` has made only the first of the calls.
        *earlier, last = ([(*call[:2], instant(call[2])) for call in run] for run in runs)
        if any(run != last[: len(run)] for run in earlier):
            raise ProblemError(
                f"{self._function.title} must ask for the same point values each time. Ask for "
                "all of them before the first if."
            )
        return last

    def _by_autograd(self) -> Asked:
        import autograd.numpy as anp  # Slow to import.
        from autograd import make_jvp

        from pbf_core.problem.python.kernel import tied

        names, count = self._names, len(self._names.parameters)
        asked: list[tuple[str, str]] = []

        def times(parameters: Any, filler: float) -> Any:
            found = []

            def record(name: str, side: str, time: Any) -> Any:
                if isinstance(time, str):
                    instant = names.instant(time)
                    time = instant.offset + anp.dot(np.array(instant.slopes), parameters)
                found.append(((name, side), time + 0.0))
                return np.float64(filler)

            integrals = [np.float64(filler)] * len(names.integrals)
            numbers = [*integrals, *(parameters[index] for index in range(count))]
            self._function.rows(arguments_of(names, record, numbers, names.known), ())
            asked[:] = [name for name, _ in found]
            return tied(anp.array([time for _, time in found]), parameters)

        point = sample_inputs(count, 1)[:, 0]
        with self._function.blamed():
            offsets = times(np.zeros(count), 0.5)
            columns = [make_jvp(times)(np.ones(count), 0.5)(seed)[1] for seed in np.eye(count)]
            slopes = np.reshape(columns, (count, len(offsets))).T
            is_affine = np.allclose(times(point, 0.3), offsets + slopes @ point, rtol=1e-9)
        if not is_affine:
            raise ProblemError(self._not_linear())
        return [
            (*call, Instant(float(offset), tuple(row.tolist())))
            for call, offset, row in zip(asked, offsets, slopes, strict=True)
        ]

    def _not_linear(self) -> str:
        return (
            f"In {self._function.title}: the time of a point value must be linear in the "
            "parameters. Make it a parameter of its own, tied by a point equation."
        )
