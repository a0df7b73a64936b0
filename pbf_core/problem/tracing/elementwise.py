"""NumPy's functions of single numbers, in terms of the graph's operations."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from pbf_core.problem.tracing.symbols import Symbol, Truth


def where(condition: Symbol, chosen: Symbol, otherwise: Symbol) -> Symbol:
    if not condition.varies:
        return chosen if condition else otherwise
    graph = condition.tape.graph
    operation, *arguments = graph.nodes[condition.node]
    if operation == "choose" and set(arguments[1:]) == {graph.one, graph.zero}:
        branches = (chosen, otherwise) if arguments[1] == graph.one else (otherwise, chosen)
        return Symbol(condition.tape, arguments[0]).apply("choose", *branches)
    return abs(condition).apply("choose", chosen, otherwise)


def maximum(a: Symbol, b: Symbol) -> Symbol:
    """Both orders, so that a tie has the mean slope and a guess of 0 is no dead end."""
    return (a.apply("maximum", b) + b.apply("maximum", a)) * 0.5


def minimum(a: Symbol, b: Symbol) -> Symbol:
    return (a.apply("minimum", b) + b.apply("minimum", a)) * 0.5


def _truth(value: Symbol) -> Any:
    return Truth(value.tape, value.node) if value.varies else np.bool_(float(value))


def _is_positive(gap: Symbol, yes: bool = True) -> Any:
    return _truth(gap.apply("choose", yes, not yes))


def _is_true(value: Symbol) -> Symbol:
    return value if isinstance(value, Truth) else abs(value).apply("choose", 1, 0)


def _either(a: Symbol, b: Symbol) -> Any:
    return _is_positive(_is_true(a).apply("add", _is_true(b)))


def _both(a: Symbol, b: Symbol) -> Any:
    return _is_positive(_is_true(a).apply("multiply", _is_true(b)))


def _differ(a: Symbol, b: Symbol) -> Any:
    return _is_positive(abs(_is_true(a) - _is_true(b)))


def _not(a: Symbol) -> Any:
    return _truth(where(a, a.lifted(0), a.lifted(1)))


def _add(a: Symbol, b: Symbol) -> Symbol:
    return _either(a, b) if type(a) is type(b) is Truth else a.apply("add", b)


def _multiply(a: Symbol, b: Symbol) -> Symbol:
    """The zeros of a matrix cost nothing."""
    if type(a) is type(b) is Truth:
        return _both(a, b)
    return a.lifted(0) if a.tape.graph.zero in (a.node, b.node) else a.apply("multiply", b)


def _power(base: Symbol, exponent: Symbol) -> Symbol:
    return (
        base.lifted(1) if exponent.node == base.tape.graph.zero else base.apply("power", exponent)
    )


def _log(x: Symbol, base: Symbol | None = None) -> Symbol:
    return x.apply("log") if base is None else x.apply("log") / base.apply("log")


def _hypot(*sides: Symbol) -> Symbol:
    return reduce(_add, (side * side for side in sides)).apply("sqrt")


def _logaddexp(a: Symbol, b: Symbol) -> Symbol:
    """Shifted by the larger, so that nothing overflows."""
    top = a.apply("maximum", b)
    return top + _log((a - top).apply("exp") + (b - top).apply("exp"))


def _operation(name: str) -> Callable[..., Symbol]:
    return lambda first, *others: first.apply(name, *others)


_SAME = ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "sqrt", "sign", "subtract", "divide")
_INVERSES = ("sin", "cos", "tan", "tan2")

RULES: dict[str, Callable[..., Any]] = {
    **{name: _operation(name) for name in _SAME},
    **{arc + name: _operation(f"a{name}") for name in _INVERSES for arc in ("a", "arc")},
    **dict.fromkeys(("abs", "absolute", "fabs"), abs),
    **dict.fromkeys(("power", "pow", "float_power"), _power),
    **dict.fromkeys(("positive", "conjugate", "real"), lambda x: x),
    **dict.fromkeys(("deg2rad", "radians"), lambda x: x * (np.pi / 180)),
    **dict.fromkeys(("rad2deg", "degrees"), lambda x: x * (180 / np.pi)),
    **dict.fromkeys(("arctanh", "atanh"), lambda x: _log((1 + x) / (1 - x)) / 2),
    **dict.fromkeys(("logical_and", "bitwise_and"), _both),
    **dict.fromkeys(("logical_or", "bitwise_or"), _either),
    **dict.fromkeys(("logical_xor", "bitwise_xor"), _differ),
    **dict.fromkeys(("logical_not", "invert"), _not),
    "add": _add,
    "multiply": _multiply,
    "negative": lambda x: -x,
    "square": lambda x: x * x,
    "reciprocal": lambda x: 1 / x,
    "log": _log,
    "log2": lambda x: _log(x) / np.log(2),
    "log10": lambda x: _log(x) / np.log(10),
    "exp2": lambda x: _power(x.lifted(2), x),
    "logaddexp": _logaddexp,
    "hypot": _hypot,
    "maximum": maximum,
    "minimum": minimum,
    "copysign": lambda size, sign: (-sign).apply("choose", -abs(size), abs(size)),
    "heaviside": lambda x, middle: x.apply("choose", 1, (-x).apply("choose", 0, middle)),
    "greater": lambda a, b: _is_positive(a - b),
    "less": lambda a, b: _is_positive(b - a),
    "greater_equal": lambda a, b: _is_positive(b - a, yes=False),
    "less_equal": lambda a, b: _is_positive(a - b, yes=False),
    "not_equal": lambda a, b: _is_positive(abs(a - b)),
    "equal": lambda a, b: _is_positive(abs(a - b), yes=False),
}
