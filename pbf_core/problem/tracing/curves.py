"""Functions of one number that the graph calls as it calls a table: splines, erf, floor, …"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pbf_core.problem.tables import Lookup, Table
from pbf_core.problem.tracing.routines import clip, where
from pbf_core.problem.tracing.symbols import Symbol, as_symbols, each, first_symbol, numeric
from pbf_core.problem.tracing.tape import Untraceable


@dataclass(frozen=True)
class _Curve:
    """`evaluate(source, order, x)` is a derivative. That of a "step" is known to vanish."""

    evaluate: Callable[[Any, int, Any], Any]
    source: Any
    interpolation: str = "cubic"


@dataclass(frozen=True)
class _Along(Lookup):
    table: Any

    def __call__(self, *arguments: Any) -> Any:
        return self.table.evaluate(self.table.source, self.orders[0], arguments[0])

    def derivative(self, axis: int) -> Lookup:
        return _Along(self.table, (self.orders[0] + 1,))


def looked_up(lookup: Lookup, *arguments: Any) -> Any:
    return each(lambda first, *others: first.apply(lookup, *others, 0), *arguments)


def table_at(table: Table, *arguments: Any) -> Any:
    if len(arguments) != len(table.axes):
        return table(*arguments)  # which says what is wrong
    return looked_up(Lookup(table, (0,) * len(arguments)), *arguments)


def interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    x, xp, fp = as_symbols(x), as_symbols(xp), as_symbols(fp)
    if first_symbol((xp, fp), varying=True) is None:
        table = Table(np.array(xp, float), np.array(fp, float), interpolation="linear")
        result = table_at(table, clip(x, xp[0], xp[-1]))
    else:
        pieces = zip(xp, xp[1:], fp, fp[1:], strict=False)
        result = fp[0] + sum((g - f) * clip((x - a) / (b - a), 0, 1) for a, b, f, g in pieces)
    result = result if left is None else where(x < xp[0], left, result)
    return result if right is None else where(x > xp[-1], right, result)


def spline_at(spline: Any, x: Any, nu: int = 0) -> Any:
    """One of SciPy's interpolants of one argument, with one value or a row of them."""
    from scipy import interpolate

    if isinstance(spline, interpolate.interp1d):
        return _interp1d_at(spline, x)
    kinds = interpolate.PPoly, interpolate.BPoly, interpolate.BSpline, interpolate.UnivariateSpline
    if not isinstance(spline, kinds):
        raise Untraceable(
            f"calls a {type(spline).__name__} on an unknown, and the derivative of that is not "
            "known. Use a CubicSpline, or a pbf.Table, which also takes two arguments"
        )
    shape = () if isinstance(spline, interpolate.UnivariateSpline) else np.shape(spline(0.0))
    result = np.empty((*np.shape(x), *shape), object)
    for place in np.ndindex(shape):
        lookup = _Along(_Curve(_spline_derivative, (spline, place)), (nu,))
        result[(..., *place)] = looked_up(lookup, x)
    if shape and np.ndim(x):
        result = np.moveaxis(result, 0, getattr(spline, "axis", 0))
    return result


def splev(x: Any, tck: Any, der: int = 0) -> Any:
    from scipy.interpolate import BSpline

    return spline_at(tck if isinstance(tck, BSpline) else BSpline(*numeric(tuple(tck))), x, der)


def _spline_derivative(source: tuple[Any, tuple[int, ...]], order: int, x: Any) -> Any:
    spline, place = source
    if (
        hasattr(spline, "get_knots")
        and order > len(spline.get_coeffs()) - len(spline.get_knots()) + 1
    ):
        return 0.0 * x  # A UnivariateSpline refuses orders above its degree.
    values = np.moveaxis(spline(np.ravel(x), order), getattr(spline, "axis", 0), 0)
    return values[(slice(None), *place)].reshape(np.shape(x))[()]


def _interp1d_at(curve: Any, x: Any) -> Any:
    from scipy.interpolate import make_interp_spline

    # SciPy has no public word for the kind, so it is found from the values between the knots.
    between = np.concatenate([curve.x[:-1] + share * np.diff(curve.x) for share in (0.3, 0.8)])
    for degree in range(1, min(4, len(curve.x))):
        spline = make_interp_spline(curve.x, curve.y, degree, axis=curve.axis)
        if np.abs(spline(between) - curve(between)).max() <= 1e-12 * np.abs(curve.y).max():
            inside = spline_at(spline, x)
            if curve.bounds_error or isinstance(curve.fill_value, str):
                return inside
            below, above = curve(curve.x[0] - 1), curve(curve.x[-1] + 1)
            return where(x < curve.x[0], below, where(x > curve.x[-1], above, inside))
    raise Untraceable('calls an interp1d with jumps. Use a pbf.Table with interpolation="step"')


def _special(name: str, order: int, x: Any) -> Any:
    if order:
        return _SLOPES[name][order - 1](x, _special(name, 0, x))
    if hasattr(np, name):
        return getattr(np, name)(x)
    from scipy import special

    return getattr(special, name)(x)


def _bell(x: Any) -> Any:
    return 2 / np.sqrt(np.pi) * np.exp(-x * x)


# The first and the second derivative, from x and the value y.
_SLOPES: dict[str, tuple[Callable[[Any, Any], Any], ...]] = {
    "log1p": (lambda x, y: 1 / (1 + x), lambda x, y: -1 / (1 + x) ** 2),
    "expm1": (lambda x, y: np.exp(x), lambda x, y: np.exp(x)),
    "cbrt": (lambda x, y: 1 / (3 * y**2), lambda x, y: -2 / (9 * y**5)),
    "arcsinh": (lambda x, y: (x * x + 1) ** -0.5, lambda x, y: -x * (x * x + 1) ** -1.5),
    "arccosh": (lambda x, y: (x * x - 1) ** -0.5, lambda x, y: -x * (x * x - 1) ** -1.5),
    "erf": (lambda x, y: _bell(x), lambda x, y: -2 * x * _bell(x)),
    "erfc": (lambda x, y: -_bell(x), lambda x, y: 2 * x * _bell(x)),
    "expit": (lambda x, y: y * (1 - y), lambda x, y: y * (1 - y) * (1 - 2 * y)),
}
_STEPS = ("floor", "ceil", "trunc", "rint")


def _function(name: str, x: Symbol) -> Symbol:
    curve = _Curve(_special, name, "step" if name in _STEPS else "cubic")
    return x.apply(_Along(curve, (0,)), 0)


ELEMENTWISE_RULES: dict[str, Callable[..., Any]] = {
    **{name: partial(_function, name) for name in (*_SLOPES, *_STEPS)},
    "asinh": partial(_function, "arcsinh"),
    "acosh": partial(_function, "arccosh"),
    "floor_divide": lambda a, b: _function("floor", a / b),
    "remainder": lambda a, b: a - b * _function("floor", a / b),
    "fmod": lambda a, b: a - b * _function("trunc", a / b),
}
