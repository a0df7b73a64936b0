"""Stand-ins for a number and for an array, which answer Python's operators and NumPy's calls."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from pbf_core.problem.tracing.tape import MixesPoints, Tape, Undecided, Untraceable

# By a function's name, so that one rule serves numpy, autograd.numpy, scipy and math.
ELEMENTWISE: dict[str, Callable[..., Any]] = {}  # take a symbol for each argument
ROUTINES: dict[str, Callable[..., Any]] = {}  # take the function's own arguments

_HOMES = re.compile(r"math|numpy(\.linalg)?|scipy\.(linalg|special|interpolate).*")
_NUMBERS = (float, int, np.floating, np.integer, np.bool_)
_PRODUCTS = {"matmul", "dot", "einsum", "tensordot", "matvec", "vecmat"}
_IN_PLACE = {"fill_diagonal", "copyto", "put"}
# NumPy's own code for these only moves, adds and multiplies entries, so it works on symbols.
_AS_WRITTEN = _IN_PLACE | set(
    """append array_split atleast_1d atleast_2d atleast_3d block broadcast_arrays broadcast_to
    column_stack concatenate copy cross cumprod cumsum delete diag diagflat diagonal diff dot dstack
    expand_dims flip fliplr flipud hsplit hstack inner insert kron matmul matrix_transpose matvec
    max amax mean meshgrid min amin moveaxis multi_dot ndim outer pad prod ptp ravel repeat reshape
    roll rollaxis shape size sort split squeeze stack sum swapaxes take tensordot tile trace
    transpose trapezoid tril triu vdot vecdot vecmat vsplit vstack einsum argmax argmin
    apply_along_axis block_diag""".split()  # noqa: SIM905
)
# Of one quantity over time, these can only be meant to run along the time.
_ACROSS_POINTS = set(
    """sum mean average max amax min amin ptp prod std var median cumsum cumprod diff gradient
    trapezoid norm sort roll flip argmax argmin""".split()  # noqa: SIM905
)


class Symbol:
    """One number: a node of a tape's graph."""

    __slots__ = ("tape", "node")
    __hash__ = None  # type: ignore[assignment]  # A cache of the user's must not keep one.
    shape, ndim, size, dtype = (), 0, 1, np.dtype(object)

    def __init__(self, tape: Tape, node: int) -> None:
        self.tape, self.node = tape, node

    @property
    def varies(self) -> bool:
        return bool(self.tape.graph.masks[self.node])

    def lifted(self, value: Any) -> "Symbol":
        """The value as a symbol of the same tape."""
        if isinstance(value, Symbol) and value.tape is self.tape:
            return value
        if isinstance(value, np.ndarray) and value.ndim == 0:
            return self.lifted(value.item())
        if not isinstance(value, _NUMBERS):
            raise Untraceable(f"combines an unknown with a {type(value).__name__}, not a number")
        kind = Truth if isinstance(value, bool | np.bool_) else Symbol
        return kind(self.tape, self.tape.graph.number(float(value)))

    def apply(self, operation: Any, *others: Any) -> "Symbol":
        nodes = [self.lifted(other).node for other in others]
        return Symbol(self.tape, self.tape.graph.apply(operation, self.node, *nodes))

    def __float__(self) -> float:
        if self.varies:
            raise Untraceable(
                "turns an unknown into a plain number, which has no derivative. That happens in "
                "float(), in int() and in libraries other than NumPy. Use NumPy's functions, or "
                "put the values in a pbf.Table"
            )
        return self.tape.known(self.node)

    def __int__(self) -> int:
        return int(float(self))

    def __round__(self, digits: int | None = None) -> Any:
        return ROUTINES["round"](self, digits or 0) if self.varies else round(float(self), digits)

    def __bool__(self) -> bool:
        if not self.varies:
            return bool(float(self))
        if self.node not in self.tape.decided:
            raise Undecided(self.node)
        return self.tape.decided[self.node]

    def __format__(self, specification: str) -> str:
        return "<unknown>" if self.varies else format(float(self), specification)

    def __repr__(self) -> str:
        return format(self)

    def __pos__(self) -> "Symbol":
        return self

    def __neg__(self) -> "Symbol":
        return self * -1

    def __abs__(self) -> "Symbol":
        return self.apply("abs")

    def __invert__(self) -> Any:
        return ELEMENTWISE["invert"](self)

    def __getattr__(self, name: str) -> Any:
        """NumPy takes the sine of an array of objects by calling each one's `sin`."""
        if name in ELEMENTWISE:
            return partial(each, ELEMENTWISE[name], self)
        if name.startswith("_"):
            raise AttributeError(name)
        _refuse_mixing(name, self)
        return getattr(as_symbols(self), name)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        return call(function, *arguments, **options)

    # The operators are set below.
    __add__: Any
    __radd__: Any
    __sub__: Any
    __rsub__: Any
    __mul__: Any
    __rmul__: Any
    __truediv__: Any
    __rtruediv__: Any


class Truth(Symbol):
    """The result of a comparison: 1 or 0."""

    __slots__ = ()

    def __float__(self) -> float:
        return float(bool(self)) if self.varies else self.tape.known(self.node)


def _operator(name: str, is_reflected: bool) -> Callable[[Symbol, Any], Any]:
    def method(self: Symbol, other: Any) -> Any:
        is_single = isinstance(other, (Symbol, *_NUMBERS))
        other = self.lifted(other) if is_single else other
        pair = (other, self) if is_reflected else (self, other)
        return ELEMENTWISE[name](*pair) if is_single else each(ELEMENTWISE[name], *pair)

    return method


_ARITHMETIC = {"add": "add", "sub": "subtract", "mul": "multiply", "truediv": "divide"}
_ARITHMETIC |= {"pow": "power", "mod": "remainder", "floordiv": "floor_divide"}
_ARITHMETIC |= {"and": "logical_and", "or": "logical_or", "xor": "logical_xor"}
_COMPARISONS = {"lt": "less", "le": "less_equal", "gt": "greater", "ge": "greater_equal"}
_COMPARISONS |= {"eq": "equal", "ne": "not_equal"}
for _short, _name in (_ARITHMETIC | _COMPARISONS).items():
    setattr(Symbol, f"__{_short}__", _operator(_name, is_reflected=False))
for _short, _name in _ARITHMETIC.items():
    setattr(Symbol, f"__r{_short}__", _operator(_name, is_reflected=True))


class Symbols(np.ndarray):
    """An array of objects, each a symbol or a number."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        return call(function, *arguments, **options)

    def __setitem__(self, place: Any, value: Any) -> None:
        if isinstance(place, np.ndarray) and first_symbol(place, varying=True) is not None:
            place, value = ..., ROUTINES["where"](place, value, self)
        super().__setitem__(place, value)

    def astype(self, dtype: Any, *_: Any, **__: Any) -> Any:  # type: ignore[override]
        is_mask = all(type(entry) is Truth for entry in self.flat)
        if np.dtype(dtype) == float or (is_mask and np.dtype(dtype).kind == "i"):
            return as_symbols(self * 1.0)
        return numeric(self).astype(dtype)


def as_symbols(value: Any) -> Any:
    return _objects(value).view(Symbols)


def promoted(result: Any) -> Any:
    """An array of objects as one that answers NumPy's calls."""
    if type(result) in (list, tuple):
        return type(result)(map(promoted, result))
    if isinstance(result, np.ndarray) and result.dtype == object:
        return result.view(Symbols) if result.ndim else result.item()
    return result


def _found(value: Any) -> Iterator[Symbol]:
    if isinstance(value, Symbol):
        yield value
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _found(item)
    elif isinstance(value, np.ndarray) and value.dtype == object:
        yield from _found(value.ravel().tolist())


def first_symbol(value: Any, varying: bool = False) -> Symbol | None:
    return next((symbol for symbol in _found(value) if symbol.varies or not varying), None)


def each(rule: Callable[..., Any], *arguments: Any) -> Any:
    """A rule for single symbols, applied entry by entry with NumPy's broadcasting."""
    return _tidied(_looped(rule, len(arguments), arguments)(*map(_objects, arguments)))


def call(function: Any, /, *arguments: Any, **options: Any) -> Any:
    """A function of NumPy, SciPy or math, for arguments that may hold symbols."""
    name, given = getattr(function, "__name__", ""), (arguments, list(options.values()))
    if not _HOMES.fullmatch(getattr(function, "__module__", None) or "numpy"):
        name = f"{function.__module__}.{name}"  # scipy.signal.square is not numpy.square.
    has_rule = name in ELEMENTWISE or name in ROUTINES
    if name not in _IN_PLACE and first_symbol(given, varying=not has_rule) is None:
        return function(*numeric(arguments), **{k: numeric(v) for k, v in options.items()})
    if arguments:
        _refuse_mixing(name, arguments[0])
    if options.get("dtype", object) in (float, None):
        options = {key: value for key, value in options.items() if key != "dtype"}
    if name in ROUTINES:
        return promoted(ROUTINES[name](*arguments, **options))
    if name in ELEMENTWISE and not options:
        return each(ELEMENTWISE[name], *arguments)
    if name not in _AS_WRITTEN:
        raise Untraceable(
            f"calls {name or 'a function'}{' with options' * has_rule} on an "
            "unknown, and the derivative of that is not known. Write it with other NumPy "
            "functions, or put its values in a pbf.Table"
        )
    if name in _PRODUCTS and (symbol := first_symbol(arguments)) is not None:
        symbol.tape.count_product(max(getattr(each, "size", 1) for each in arguments))
    if isinstance(function, np.ufunc):
        return promoted(function(*map(_objects, arguments), **options))
    if name in ("sum", "prod", "max", "min", "amax", "amin", "mean", "ptp", "diff"):
        arguments = as_symbols(arguments[0]), *arguments[1:]
    return promoted(getattr(function, "_implementation", function)(*arguments, **options))


def _ufunc(ufunc: np.ufunc, method: str, inputs: Any, options: dict[str, Any]) -> Any:
    (target,) = options.pop("out", (None,))
    for key in ("dtype", "casting", "subok"):
        options.pop(key, None)
    if method == "__call__":
        result = call(ufunc, *inputs, **options)
    elif first_symbol(inputs) is None and method != "at":
        result = getattr(ufunc, method)(*numeric(inputs), **options)
    elif ufunc.__name__ in ELEMENTWISE and method in ("reduce", "accumulate", "outer"):
        looped = _looped(ELEMENTWISE[ufunc.__name__], 2, inputs)
        if options.get("where") is True:
            del options["where"]
        result = _tidied(getattr(looped, method)(*map(_objects, inputs), **options))
    else:
        raise Untraceable(f"calls {ufunc.__name__}.{method} on an unknown. Write it as a loop")
    if isinstance(target, np.ndarray) and target.dtype == object:
        target[...] = _objects(result)
        return target
    return result  # An array of floats cannot take symbols, so x += y gives x a new array.


def _looped(rule: Callable[..., Any], count: int, arguments: Any) -> Any:
    found = first_symbol(arguments)
    is_plain = found is None
    symbol = Symbol(Tape(0, {}, over_time=False), 0) if found is None else found

    def entry(*items: Any) -> Any:
        result = rule(*map(symbol.lifted, items))
        return numeric(result) if is_plain else result

    return np.frompyfunc(entry, count, 1, identity=None)


def _refuse_mixing(name: str, value: Any) -> None:
    if name in _ACROSS_POINTS and isinstance(value, Symbol) and value.tape.over_time:
        raise MixesPoints


def _objects(value: Any) -> Any:
    if isinstance(value, list | tuple):
        np.shape(_blank(value))  # NumPy accepts ragged rows of objects; it must not here.
    return np.asarray(value, dtype=object)


def _blank(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return list(map(_blank, value))
    return np.zeros(getattr(value, "shape", ()))


def _tidied(result: Any) -> Any:
    """Without symbols it is an ordinary array, which may serve as an index."""
    return promoted(result) if first_symbol(result) is not None else numeric(result)


def numeric(value: Any) -> Any:
    """With plain numbers in place of symbols, none of which may vary."""
    if isinstance(value, Symbol):
        return bool(value) if isinstance(value, Truth) else float(value)
    if type(value) in (list, tuple):
        return type(value)(map(numeric, value))
    if isinstance(value, np.ndarray) and value.dtype == object:
        return np.array(numeric(value.tolist())).reshape(value.shape)
    return value
