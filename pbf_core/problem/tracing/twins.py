"""A copy of a user's function in which the names of NumPy, SciPy and math accept symbols.

NumPy asks its arguments how to do most things, but not all. `np.array([[a, b], [c, d]])` is a plain
array of objects, which `np.linalg.solve` refuses, and no symbol fits into `np.zeros(2)`. So the
twin runs the same code with other globals. The user's objects and NumPy itself stay untouched.
"""

import builtins
import sys
from collections.abc import Callable, Iterator
from functools import partial, reduce
from types import CellType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from pbf_core.problem.tables import Table
from pbf_core.problem.tracing.curves import spline_at, table_at
from pbf_core.problem.tracing.symbols import as_symbols, call, first_symbol, promoted
from pbf_core.problem.tracing.tape import Untraceable

_LIBRARIES = ("numpy", "scipy", "autograd", "math")
_NEW_ARRAYS = ("array", "copy", "diag", "eye", "identity", "zeros", "ones", "empty", "full")
_LARGEST_COPY = 400  # Larger arrays and lists are data, and not something to write into.
_DEEPEST = 3
_OPERATORS = ("__getitem__", "__iter__", "__add__", "__mul__", "__matmul__", "__enter__")


def twin(value: Any, depth: int = 0) -> Any:
    """What the twin sees in place of a value that the function can reach."""
    if value is None or isinstance(value, float | int | str):
        return value
    if type(value) is np.ndarray:
        return _writable(value) if value.size <= _LARGEST_COPY else value
    if type(value) in (list, tuple, dict) or _is_named_tuple(value):
        return _container(value, depth)
    if isinstance(value, Table):
        return _Seen(value, partial(table_at, value))
    if isinstance(value, partial):
        return partial(twin(value.func), *twin(value.args), **twin(value.keywords))
    if value is np.vectorize:
        return _vectorized
    if isinstance(value, np.vectorize):
        return _vectorized(twin(value.pyfunc), excluded=value.excluded, signature=value.signature)
    if isinstance(value, np.poly1d):
        return _Seen(value, partial(call, np.polyval, value.coeffs))
    if isinstance(value, np.polynomial.Polynomial):
        return _Seen(value, partial(call, np.polyval, value.convert().coef[::-1]))
    home = _home(value)
    if getattr(value, "__dict__", {}).get("_is_autograd_primitive"):
        return twin(value.fun) if _home(value.fun) in _LIBRARIES else _own_derivative
    if home in _LIBRARIES:
        return _of_library(value, home)
    if isinstance(value, SimpleNamespace):
        return _Seen(value)
    if home in sys.stdlib_module_names:
        return value
    if isinstance(value, type):
        members = vars(value).values()
        has_functions = any(isinstance(each, staticmethod | classmethod) for each in members)
        return _Seen(value, value) if has_functions and type(value) is type else value
    if isinstance(value, FunctionType):
        return lambda *arguments, **options: _rebuilt(value)(*arguments, **options)
    if isinstance(value, MethodType):
        return partial(twin(value.__func__), twin(value.__self__))
    return value if any(hasattr(type(value), name) for name in _OPERATORS) else _Seen(value)


class _Seen:
    """A module or an object whose attributes are twins. What is set on it stays here."""

    def __init__(self, original: Any, called: Callable[..., Any] | None = None) -> None:
        self.__original, self.__called = original, called

    @property  # type: ignore[misc]
    def __class__(self) -> type:  # for isinstance and super
        return type(self.__original)

    def __instancecheck__(self, instance: Any) -> bool:
        return isinstance(instance, self.__original)

    def __getattr__(self, name: str) -> Any:
        value = getattr(self.__original, name)
        if isinstance(value, MethodType) and value.__self__ is self.__original:
            is_users = _home(value) not in _LIBRARIES
            seen = partial(twin(value.__func__), self) if is_users else twin(value)
        else:
            seen = twin(value)
        setattr(self, name, seen)
        return seen

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return (self.__called or self.__getattr__("__call__"))(*arguments, **options)


def _home(value: Any) -> str:
    """The package that defines the value, or its class."""
    if isinstance(value, np.ufunc):
        return "numpy"
    name = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    if not isinstance(name, str):
        return "" if isinstance(value, FunctionType) else type(value).__module__.partition(".")[0]
    return name.partition(".")[0]


def _of_library(value: Any, home: str) -> Any:
    if isinstance(value, ModuleType):
        # Symbols need none of autograd's wrappers.
        return _Seen(sys.modules.get(value.__name__.removeprefix("autograd."), value))
    if not callable(value) or (isinstance(value, type) and home != "scipy"):
        return value
    if type(value).__module__.startswith("scipy.interpolate"):
        return _Seen(value, partial(_interpolated, value))
    if home == "autograd":  # one of its own versions, imported by name
        names = (name for name, own in vars(sys.modules["autograd.numpy"]).items() if own is value)
        value = getattr(np, next(names, ""), value)
    return _Seen(value, partial(_library_call, value))


def _library_call(function: Any, /, *arguments: Any, **options: Any) -> Any:
    if isinstance(function, np.ufunc) and "out" in options:
        return function(*arguments, **options)
    if function is np.polynomial.polynomial.polyval:
        return call(np.polyval, arguments[1][::-1], arguments[0])
    result = call(function, *arguments, **options)
    if getattr(function, "__name__", "").removesuffix("_like") in _NEW_ARRAYS:
        return _writable(result)
    return twin(result) if callable(result) else result


def _interpolated(spline: Any, /, *arguments: Any, **options: Any) -> Any:
    if first_symbol(arguments, varying=True) is None:
        return call(spline, *arguments, **options)
    return promoted(spline_at(spline, *arguments, **options))


def _own_derivative(*_: Any, **__: Any) -> Any:
    raise Untraceable("calls a function that only autograd can differentiate")


def _writable(array: Any) -> Any:
    is_floats = type(array) is np.ndarray and array.dtype == float and array.ndim
    return as_symbols(array) if is_floats else array


def _container(value: Any, depth: int) -> Any:
    if len(value) > _LARGEST_COPY or depth > _DEEPEST:
        return value
    if isinstance(value, dict):
        return {key: twin(item, depth + 1) for key, item in value.items()}
    return getattr(value, "_make", type(value))(twin(item, depth + 1) for item in value)


def _is_named_tuple(value: Any) -> bool:
    return isinstance(value, tuple) and hasattr(value, "_fields")


def _vectorized(function: Any, otypes: Any = None, **options: Any) -> Any:
    looped = np.vectorize(function, otypes=[object], **options)
    return lambda *arguments: promoted(looped(*map(np.asarray, arguments)))


def _imported(*arguments: Any, **options: Any) -> Any:
    return twin(builtins.__import__(*arguments, **options))


def _rebuilt(function: FunctionType) -> FunctionType:
    scope = function.__globals__
    seen = {name: twin(scope[name]) for name in set(_names(function.__code__)) if name in scope}
    own = {
        "max": partial(_extreme, "max"),
        "min": partial(_extreme, "min"),
        "__import__": _imported,
    }
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    copy = FunctionType(
        function.__code__,
        {**scope, **seen, "__builtins__": vars(builtins) | own},
        function.__name__,
        twin(function.__defaults__),
        tuple(cell if name == "__class__" else _cell(cell) for name, cell in cells),
    )
    copy.__kwdefaults__ = twin(function.__kwdefaults__)
    return copy


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def _cell(cell: CellType) -> CellType:
    try:
        contents = cell.cell_contents
    except ValueError:  # not yet assigned
        return cell
    return CellType(twin(contents))


def _extreme(name: str, /, *arguments: Any, **options: Any) -> Any:
    """Python's max or min. Comparing symbols one by one would double the branches each time."""
    items = list(arguments[0] if len(arguments) == 1 else arguments)
    is_flat = not any(isinstance(item, list | tuple | np.ndarray) for item in items)
    if options or not is_flat or first_symbol(items, varying=True) is None:
        return getattr(builtins, name)(items, **options)
    return reduce(partial(call, getattr(np, f"{name}imum")), items)
