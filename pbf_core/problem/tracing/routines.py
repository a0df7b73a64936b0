"""NumPy's functions of whole arrays, where NumPy's own code needs floats."""

from collections.abc import Callable
from functools import cache, reduce
from typing import Any

import numpy as np

from pbf_core.problem.tracing import elementwise
from pbf_core.problem.tracing.symbols import Symbol, as_symbols, each, first_symbol
from pbf_core.problem.tracing.tape import Untraceable

# Cofactors need no pivots, so they hold for every regular matrix, but their cost doubles with n.
_LARGEST_BY_COFACTORS = 5


def where(condition: Any, chosen: Any, otherwise: Any) -> Any:
    return each(elementwise.where, condition, chosen, otherwise)


def clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    for rule, sides in ((elementwise.maximum, (a_min, min)), (elementwise.minimum, (a_max, max))):
        for side in sides:
            a = a if side is None else each(rule, a, side)
    return a


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = where(condition, choice, default)
    return default


def _piecewise(x: Any, condlist: Any, funclist: Any) -> Any:
    conditions = condlist if isinstance(condlist, list | tuple) else [condlist]
    pieces = [piece(x) if callable(piece) else piece for piece in funclist]
    count = len(conditions)
    return _select(conditions[::-1], pieces[:count][::-1], *pieces[count:])  # The last one wins.


def _average(a: Any, axis: Any = None, weights: Any = None) -> Any:
    a = as_symbols(a)
    if weights is None:
        return a.mean(axis)
    weights = as_symbols(weights)
    if weights.shape != a.shape:
        a, axis = np.moveaxis(a, axis, -1), -1
    return (a * weights).sum(axis) / weights.sum(axis)


def _array(value: Any, dtype: Any = None, *, copy: Any = True, ndmin: int = 0) -> Any:
    if dtype is not None and np.dtype(dtype) not in (float, object):
        return np.array(as_symbols(value).tolist(), dtype, ndmin=ndmin)
    return np.array(as_symbols(value), copy=copy or None, ndmin=ndmin)


def _full(shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    result = np.empty(shape, object)
    result[...] = fill_value
    return result


def _linspace(start: Any, stop: Any, num: int = 50, endpoint: bool = True) -> Any:
    shares = np.linspace(0, 1, num, endpoint)
    return as_symbols([(1 - share) * start + share * stop for share in shares.tolist()])


def _rounded(a: Any, decimals: int = 0) -> Any:
    return np.rint(as_symbols(a) * 10.0**decimals) / 10.0**decimals


def _polyval(p: Any, x: Any) -> Any:
    """With the highest power first, as `np.polyval` has it."""
    x = as_symbols(x)
    return reduce(lambda total, factor: total * x + factor, as_symbols(p), 0 * x)


def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    x = as_symbols(x)
    is_vector = isinstance(axis, int) or x.ndim == 1
    if ord is None or ord == (2 if is_vector else "fro"):
        return np.sqrt((x * x).sum(axis, keepdims=keepdims))
    if not is_vector or ord <= 0:
        raise Untraceable(f"takes a norm with ord={ord}, whose derivative is not known")
    if ord == np.inf:
        return abs(x).max(axis, keepdims=keepdims)
    return (abs(x) ** ord).sum(axis, keepdims=keepdims) ** (1 / ord)


def _variance(a: Any, axis: Any = None, ddof: int = 0) -> Any:
    a = as_symbols(a)
    count = a.size if axis is None else a.shape[axis]
    return ((a - a.sum(axis, keepdims=True) / count) ** 2).sum(axis) / (count - ddof)


def _square(a: Any) -> Any:
    a = np.asarray(as_symbols(a))
    if a.ndim < 2 or a.shape[-1] != a.shape[-2]:
        raise np.linalg.LinAlgError(f"the matrix must be square, but its shape is {a.shape}")
    return a


def _minors(a: Any) -> Callable[[tuple[int, ...], tuple[int, ...]], Any]:
    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Any:
        terms = (
            (-1) ** k * a[rows[0], column] * minor(rows[1:], _without(columns, k))
            for k, column in enumerate(columns)
            if not _is_zero(a[rows[0], column])
        )
        return sum(terms) if rows else 1.0

    return minor


def _without(indices: tuple[int, ...], place: int) -> tuple[int, ...]:
    return indices[:place] + indices[place + 1 :]


def _is_zero(entry: Any) -> bool:
    return not (isinstance(entry, Symbol) and entry.varies) and float(entry) == 0


def _solved(a: Any, b: Any) -> Any:
    """For one matrix, and a matrix of right sides."""
    size, every = len(a), tuple(range(len(a)))
    if size <= _LARGEST_BY_COFACTORS:
        minor = _minors(a)
        adjugate = [
            [(-1) ** (i + j) * minor(_without(every, j), _without(every, i)) for j in every]
            for i in every
        ]
        return as_symbols(adjugate) @ b / minor(every, every)
    if first_symbol(a, varying=True) is None:
        return np.linalg.inv(a.astype(float)) @ b
    rows = [as_symbols(row) for row in np.hstack([a, b])]
    for k in every:  # Gauss and Jordan, on the diagonal wherever that is not plainly zero
        pivot = next((i for i in range(k, size) if not _is_zero(rows[i][k])), k)
        rows[k], rows[pivot] = rows[pivot], rows[k]
        rows[k][k + 1 :] /= rows[k][k]
        for row in rows[:k] + rows[k + 1 :]:
            row[k + 1 :] -= row[k] * rows[k][k + 1 :]
    return as_symbols([row[size:] for row in rows])


def _solve(a: Any, b: Any, assume_a: Any = None, check_finite: bool = True) -> Any:
    a, b = _square(a), np.asarray(as_symbols(b))
    if b.ndim == 1:
        return _solve(a, b[:, None])[..., 0]
    if b.ndim == 0 or b.shape[-2] != a.shape[-1]:
        raise ValueError(f"the right side of solve does not fit a matrix of shape {a.shape}")
    stack = np.broadcast_shapes(a.shape[:-2], b.shape[:-2])
    a, b = (np.broadcast_to(side, stack + side.shape[-2:]) for side in (a, b))
    result = np.empty(b.shape, object)
    for place in np.ndindex(stack):
        result[place] = _solved(a[place], b[place])
    return result


def _matrix_power(a: Any, n: int) -> Any:
    identity = np.eye(_square(a).shape[-1])
    factor = as_symbols(a if n >= 0 else _solve(a, identity))
    return reduce(np.matmul, [factor] * abs(n), identity)


def _det(a: Any) -> Any:
    a = _square(a)
    result, every = np.empty(a.shape[:-2], object), tuple(range(a.shape[-1]))
    if len(every) > 2 * _LARGEST_BY_COFACTORS:
        raise Untraceable(f"takes the determinant of {len(every)} rows, which is too many")
    for place in np.ndindex(result.shape):
        result[place] = _minors(a[place])(every, every)
    return result


RULES: dict[str, Callable[..., Any]] = {
    "where": where,
    "select": _select,
    "clip": clip,
    "array": _array,
    "asarray": lambda a, dtype=None: _array(a, dtype, copy=None),
    "full": _full,
    "full_like": lambda a, fill_value: _full(as_symbols(a).shape, fill_value),
    "zeros_like": lambda a: _full(as_symbols(a).shape, 0.0),
    "empty_like": lambda a: _full(as_symbols(a).shape, 0.0),
    "ones_like": lambda a: _full(as_symbols(a).shape, 1.0),
    "linspace": _linspace,
    "polyval": _polyval,
    "any": lambda a, axis=None: np.logical_or.reduce(as_symbols(a), axis),
    "all": lambda a, axis=None: np.logical_and.reduce(as_symbols(a), axis),
    "var": _variance,
    "std": lambda a, axis=None, ddof=0: np.sqrt(_variance(a, axis, ddof)),
    "norm": _norm,
    "solve": _solve,
    "inv": lambda a: _solve(a, np.eye(_square(a).shape[-1])),
    "det": _det,
    "matrix_power": _matrix_power,
    "piecewise": _piecewise,
    "average": _average,
    "fsum": sum,
    "round": _rounded,
    "around": _rounded,
    "isclose": lambda a, b, rtol=1e-5, atol=1e-8: abs(as_symbols(a) - b) <= atol + rtol * abs(b),
}
