"""Kernels differentiated by autograd, for functions that cannot be traced.

Points do not interact, so each direction gets its own copy of them and one pass gives a whole
Jacobian or Hessian. Where that is sparse, inputs share a direction.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from autograd import make_jvp, make_vjp
from autograd.extend import defjvp, defjvp_argnums, defvjp, defvjp_argnums, primitive
from autograd.tracer import Node, trace

from pbf_core.arrays import Floats
from pbf_core.problem.python.calls import sample_inputs
from pbf_core.problem.python.colouring import (
    Directions,
    coloured,
    coloured_symmetric,
    in_long_row,
    one_for_each_column,
)

# Takes the inputs to differentiate by and the others, each of shape (n, K) or (n,).
Function = Callable[[Any, Floats], Any]

_COLUMNS_PER_PASS = 100_000
# These drop the derivative of the branch not taken, so no finite set of probes sees all of it.
_BRANCHING = ("where", "select", "nan_to_num", "sort", "partition")


@primitive
def tied(result: Any, inputs: Any) -> Any:
    """The result. Spares one that is constant autograd's warning that it ignores its inputs."""
    return result


defvjp(
    tied,
    lambda answer, result, inputs: lambda adjoint: adjoint,
    lambda answer, result, inputs: lambda adjoint: np.zeros(inputs.shape),
)
defjvp(
    tied,
    lambda tangent, answer, result, inputs: tangent,
    lambda tangent, answer, result, inputs: np.zeros(answer.shape),
)


@primitive
def stack(*rows: Any) -> Any:
    """Rows of one shape. Autograd's own fills a whole array for each row's tangent."""
    return np.array(rows, float)


def _stack_tangents(varied: Any, tangents: Any, answer: Floats, *_: Any) -> Floats:
    result = np.zeros(answer.shape)
    result[list(varied)] = tangents
    return result


defvjp_argnums(stack, lambda varied, *_: lambda adjoint: [adjoint[row] for row in varied])
defjvp_argnums(stack, _stack_tangents)


class StackedKernel:
    """For a function of many points at once, differentiated by the first `active` inputs."""

    def __init__(self, function: Function, count: int, active: int) -> None:
        self._function, self._active = function, active
        inputs = sample_inputs(count, 1)
        outputs = len(self.values(inputs))
        first, second = np.ones((outputs, active), bool), np.ones((active, active), bool)
        if active and not self._branches(inputs):
            # A NaN in a direction survives every product, so zeros by accident do not hide it.
            seeds = np.diag(np.full(active, np.nan))
            first = self._forward(inputs, seeds)[..., 0] != 0
            second = self._curvature(inputs, np.ones((outputs, 1)), seeds)[..., 0] != 0
            second = (second | second.T) & (first.T.astype(float) @ first > 0)
        self.jacobian_pattern = np.argwhere(first)
        self.hessian_pattern = np.argwhere(np.tril(second))
        self._choose_directions(outputs)

    def values(self, inputs: Floats) -> Floats:
        if inputs.ndim == 1:
            return self.values(inputs[:, None])[:, 0]
        return np.array(self._function(inputs[: self._active], inputs[self._active :]), float)

    def jacobian(self, inputs: Floats) -> Floats:
        if inputs.ndim == 1:
            return self.jacobian(inputs[:, None])[:, 0]
        if self._short_rows.size + self._long_rows.size < self._columns.size / 2:
            entries = np.empty((len(self.jacobian_pattern), inputs.shape[1]))
            entries[~self._is_long] = _entries(self._short_rows, self._forward, inputs)
            entries[self._is_long] = _entries(self._long_rows, self._backward, inputs)
            if np.isfinite(entries).all():  # Otherwise one output may have spoilt another's row.
                return entries
        return _entries(self._columns, self._forward, inputs)

    def hessian(self, inputs: Floats, weights: Floats) -> Floats:
        if inputs.ndim == 1:
            return self.hessian(inputs[:, None], weights[:, None])[:, 0]
        return _entries(self._hessian_directions, self._curvature, inputs, weights)

    def _choose_directions(self, outputs: int) -> None:
        first, second, active = self.jacobian_pattern, self.hessian_pattern, self._active
        self._columns = one_for_each_column(first, active)
        self._is_long = in_long_row(first, active)
        self._short_rows = coloured(first[~self._is_long], active)
        self._long_rows = one_for_each_column(first[self._is_long, ::-1], outputs)
        self._hessian_directions = min(
            one_for_each_column(second, active),
            coloured_symmetric(second, active),
            key=lambda directions: directions.size,
        )

    def _backward(self, inputs: Floats, seeds: Floats) -> Floats:
        """Shape (active, directions, K), where a direction weights the outputs."""
        varied, fixed, weights = self._stacked(inputs, seeds)
        slopes = make_vjp(self._function)(varied, fixed)[0](weights)
        return np.reshape(slopes, (-1, seeds.shape[1], inputs.shape[1]))

    def _forward(self, inputs: Floats, seeds: Floats) -> Floats:
        """Shape (outputs, directions, K). Forward mode keeps a NaN inside its own output."""
        varied, fixed, tangents = self._stacked(inputs, seeds)
        slopes = make_jvp(self._function)(varied, fixed)(tangents)[1]
        return np.reshape(slopes, (-1, seeds.shape[1], inputs.shape[1]))

    def _curvature(self, inputs: Floats, weights: Floats, seeds: Floats) -> Floats:
        """Shape (active, directions, K)."""
        varied, fixed, tangents = self._stacked(inputs, seeds)
        gradient = _weighted_gradient(self._function, fixed, np.tile(weights, seeds.shape[1]))
        products = make_vjp(gradient)(varied)[0](tangents)
        return np.reshape(products, (-1, seeds.shape[1], inputs.shape[1]))

    def _stacked(self, inputs: Floats, seeds: Floats) -> tuple[Floats, Floats, Floats]:
        copies = np.tile(inputs, seeds.shape[1])
        tangents = np.repeat(seeds, inputs.shape[1], axis=1)
        return copies[: self._active], copies[self._active :], tangents

    def _branches(self, inputs: Floats) -> bool:
        seen: set[str] = set()

        class Recorder(Node):
            def __init__(self, value: Any, operation: Any, *rest: Any) -> None:
                seen.add(operation.__name__)

            def initialize_root(self) -> None:
                """The inputs come from no operation."""

        fixed = inputs[self._active :]
        trace(Recorder.new_root(), lambda each: self._function(each, fixed), inputs[: self._active])
        return not seen.isdisjoint(_BRANCHING)


class PointKernel:
    """For a function that takes one point only. Dense, with one pass for each row."""

    def __init__(self, function: Function, count: int) -> None:
        self._function, self._none = function, np.empty(0)
        outputs = len(self.values(sample_inputs(count, 1)[:, 0]))
        self.jacobian_pattern = np.argwhere(np.ones((outputs, count)))
        self.hessian_pattern = np.argwhere(np.tri(count))

    def values(self, inputs: Floats) -> Floats:
        if inputs.ndim == 2:
            return np.column_stack([self.values(point) for point in inputs.T])
        return np.array(self._function(inputs, self._none), float)

    def jacobian(self, inputs: Floats) -> Floats:
        if inputs.ndim == 2:
            return np.column_stack([self.jacobian(point) for point in inputs.T])
        forward = make_jvp(self._function)(inputs, self._none)
        return np.array([forward(seed)[1] for seed in np.eye(len(inputs))]).T.ravel()

    def hessian(self, inputs: Floats, weights: Floats) -> Floats:
        if inputs.ndim == 2:
            return np.column_stack(list(map(self.hessian, inputs.T, weights.T)))
        backward = make_vjp(_weighted_gradient(self._function, self._none, weights))(inputs)[0]
        dense = np.reshape([backward(seed) for seed in np.eye(len(inputs))], (len(inputs),) * 2)
        return dense[tuple(self.hessian_pattern.T)]


def _entries(directions: Directions, sweep: Callable[..., Floats], *arrays: Floats) -> Floats:
    entries = np.empty((len(directions.rows), arrays[0].shape[1]))
    if len(entries):
        step = _COLUMNS_PER_PASS // directions.size
        for first in range(0, entries.shape[1], step):
            part = slice(first, first + step)
            dense = sweep(*(array[:, part] for array in arrays), directions.seeds)
            entries[:, part] = dense[directions.rows, directions.columns]
    return entries


def _weighted_gradient(function: Function, fixed: Floats, weights: Floats) -> Callable[[Any], Any]:
    def gradient(varied: Any) -> Any:
        return tied(make_vjp(function)(varied, fixed)[0](weights), varied)

    return gradient
