"""A user's function as nodes of a graph, checked against direct calls with numbers."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.model import Kernel, ProblemError
from pbf_core.problem.python.calls import UserFunction, Values, is_pointwise, sample_inputs
from pbf_core.problem.tracing.elementwise import where
from pbf_core.problem.tracing.symbols import Symbol, as_symbols, promoted
from pbf_core.problem.tracing.tape import MixesPoints, Tape, Undecided, Untraceable
from pbf_core.problem.tracing.twins import twin

Rows = dict[str, Any]
# Makes a function's argument from a kernel's inputs, and from the constants and tables by name.
Arguments = Callable[[Sequence[Any] | Floats, Mapping[str, Any]], Values]

_MOST_RUNS, _MOST_CONDITIONS = 200, 50


class NotTraced(ProblemError):
    """The function works on numbers, so autograd may yet differentiate it."""


class Tracer:
    """Traces the functions of one kernel onto one tape."""

    def __init__(self, inputs: int, known: Mapping[str, Any], over_time: bool) -> None:
        constants = {name: value for name, value in known.items() if isinstance(value, float)}
        self.tape, self._known = Tape(inputs, constants, over_time), known
        self.inputs = [Symbol(self.tape, node) for node in self.tape.inputs]
        self._zero = Symbol(self.tape, self.tape.graph.zero)
        self._plain = {name: twin(value) for name, value in known.items()}
        self._named = self._plain | {
            name: Symbol(self.tape, self.tape.graph.constant(name)) for name in constants
        }

    def over_time(self, function: UserFunction, arguments: Arguments) -> Rows:
        """A function may be written for many points at once, or for one point."""

        def direct(inputs: Floats) -> Floats:
            rows = function.rows(arguments(inputs, self._known), inputs.shape[1:])
            return np.reshape([*rows.values()], (len(rows), *inputs.shape[1:]))

        try:
            if not is_pointwise(direct, len(self.inputs)):
                raise ProblemError(function.mixing)
        except ProblemError as error:
            for_many = error
        else:
            return self.checked(function, arguments, (1,))
        try:
            return self.checked(function, arguments, ())
        except NotTraced as error:
            raise ProblemError(str(error)) from error.__cause__
        except ProblemError as for_one:
            wants_many = any(word in str(for_one) for word in ("subscriptable", "len()", "scalar"))
            raise (for_many if wants_many else for_one) from for_one.__cause__

    def checked(self, function: UserFunction, arguments: Arguments, shape: tuple[int, ...]) -> Rows:
        """Traced with inputs of this shape, (1,) or (), and compared with direct calls."""
        rows = self.rows(function, arguments, shape)
        near = sample_inputs(len(self.inputs), 4)
        inputs = np.hstack([near[:, :2], 25 * (near[:, 2:] - 0.36)])
        traced = self.values(list(rows.values()), inputs)
        for column, expected in zip(inputs.T, traced.T, strict=True):
            try:
                at = arguments(column.reshape(-1, *shape), self._known)
                found = function.rows(at, shape)
            except ProblemError as error:
                if isinstance(error.__cause__, ValueError | ArithmeticError):
                    continue  # outside the domain, where math.sqrt raises
                raise
            values = np.ravel([*found.values()]).astype(float)
            is_telling = np.isfinite(values)
            if found.keys() != rows.keys() or not np.allclose(
                values[is_telling], expected[is_telling], rtol=1e-7, atol=1e-9
            ):
                raise NotTraced(
                    f"{function.title} gives other values when its derivatives are taken. It must "
                    "depend on its argument alone, and on no random numbers or earlier calls."
                )
        return rows

    def rows(self, function: UserFunction, arguments: Arguments, shape: tuple[int, ...]) -> Rows:
        """Constants stay names if the function allows it, so that one kernel serves all values."""
        inputs = [as_symbols([symbol]) for symbol in self.inputs] if shape else self.inputs

        def run(known: Mapping[str, Any]) -> Rows:
            result = promoted(twin(function.function)(arguments(inputs, known)))
            rows = function.labelled(result, shape)
            return {label: self._single(function, row, shape) for label, row in rows.items()}

        if self.tape.constants:
            with suppress(Exception):
                return self._every_branch(partial(run, self._named), {}, count())
        try:
            return self._every_branch(partial(run, self._plain), {}, count())
        except Exception as error:
            # A plain mistake shows with numbers too, and NumPy then has the best words for it.
            sample = sample_inputs(len(self.inputs), 1).reshape(-1, *shape)
            cause = _untraceable_in(error)
            if isinstance(cause, MixesPoints):
                raise NotTraced(function.mixing) from error
            if cause is None:
                function.rows(arguments(sample, self._known), shape)
            raise NotTraced(f"{function.title} {cause or _unfollowed(error)}.") from error

    def values(self, rows: Sequence[Any], inputs: Floats) -> Floats:
        return self.tape.values([self._zero.lifted(row).node for row in rows], inputs)

    def kernel(self, rows: Callable[[], Sequence[Any]], active: int) -> Kernel:
        try:
            return self.tape.kernel([self._zero.lifted(row).node for row in rows()], active)
        except ProblemError as error:  # beyond the limits of a graph
            raise NotTraced(str(error)) from error

    def _single(self, function: UserFunction, row: Any, shape: tuple[int, ...]) -> Symbol:
        if isinstance(row, np.ndarray) and row.shape in (shape, ()):
            row = row.item()
        is_number = isinstance(row, int | float | np.floating | np.integer)
        if type(row) is not Symbol and (isinstance(row, bool) or not is_number):
            raise TypeError(f"a row of {function.role} is not one real number")
        return self._zero.lifted(row)

    def _every_branch(
        self, run: Callable[[], Rows], decided: dict[int, bool], runs: "count[int]"
    ) -> Rows:
        """Where an `if` asks about an unknown, the function runs once for each answer."""
        if next(runs) > _MOST_RUNS or len(decided) > _MOST_CONDITIONS:
            raise Untraceable(
                "has too many branches that depend on the unknowns. Use np.where in place of if, "
                "and a fixed number of steps in place of while"
            )
        self.tape.decided = decided
        try:
            return run()
        except Undecided as question:
            condition = Symbol(self.tape, question.condition)
        yes, no = (
            self._every_branch(run, decided | {condition.node: answer}, runs)
            for answer in (True, False)
        )
        if yes.keys() != no.keys():
            raise Untraceable("must return the same rows in every branch")
        return {label: where(condition, yes[label], no[label]) for label in yes}


def traced_or_else(traced: Callable[[], Any], by_autograd: Callable[[], Any]) -> Any:
    """If both fail, the reason that tracing gave is the one that a user can act on."""
    try:
        return traced()
    except NotTraced as reason:
        try:
            return by_autograd()
        except ProblemError:
            raise ProblemError(str(reason)) from reason.__cause__


def _untraceable_in(error: BaseException | None) -> Untraceable | None:
    """NumPy wraps what a conversion to float raises."""
    while error is not None and not isinstance(error, Untraceable):
        error = error.__cause__ or error.__context__
    return error


def _unfollowed(error: Exception) -> str:
    said = str(error).rstrip(".")
    if "arrays used as indices" in said or "valid indices" in said:
        return "indexes an array by an unknown. Use np.where, np.interp or a pbf.Table"
    if "dtype('O')" in said:
        return (
            f"hands unknowns to NumPy from a place that cannot be followed ({said}). Move that "
            "code into a plain function"
        )
    return (
        f"works on numbers, but its derivatives cannot be taken ({type(error).__name__}: {said}). "
        "Use NumPy's functions on the unknowns, and return NaN where you would raise"
    )
