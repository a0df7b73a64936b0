"""How a user's function is called: what it is given, and what it may return."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.messages import did_you_mean, listing
from pbf_core.problem.model import ProblemError


class Values:
    """The argument of a user's function: `at.x`, or `at["lambda"]` where Python forbids that."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.__dict__.update(values)

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)

    def __getattribute__(self, name: str) -> Any:
        """A copy of an array, so that `force = at.u; force += 1` leaves at.u as it was."""
        value = object.__getattribute__(self, name)
        return value.copy() if isinstance(value, np.ndarray) else value

    def __getattr__(self, name: str) -> Any:
        advice = did_you_mean(name, self.__dict__) or f" It has: {listing(self.__dict__)}."
        raise AttributeError(f'its argument has no "{name}".{advice}')


class UserFunction:
    """One argument of `from_functions`, whose results become rows of a kernel."""

    def __init__(self, role: str, function: Callable[[Values], Any], single: bool = False) -> None:
        if not callable(function):
            raise ProblemError(f"{role} must be a function, not {type(function).__name__}.")
        self.role = getattr(function, "role", role)
        name = getattr(function, "__name__", "<lambda>")
        self.title = self.role if name in ("<lambda>", self.role) else f"{self.role} ({name})"
        self.function, self.single = function, single

    @property
    def mixing(self) -> str:
        """What to say if the result at one point depends on the other points."""
        if self.role in ("misfits", "data_cost"):
            return (
                f"{self.title} mixes the rows of the data. Return one value for each row: the "
                "solver adds them up."
            )
        return (
            f"{self.title} mixes the points in time that it is given. Work on each point by "
            "itself. For a sum over time use running_cost or integrals, and for a rate at.dot."
        )

    def rows(self, at: Values, shape: tuple[int, ...]) -> dict[str, Any]:
        """The results by label, each of the given shape: (K,) for K points, () for one."""
        with self.blamed():
            result = self.function(Values(vars(at)))
        rows = self.labelled(result, shape)
        return {label: self._checked(row, shape) for label, row in rows.items()}

    def labelled(self, result: Any, shape: tuple[int, ...]) -> dict[str, Any]:
        if isinstance(result, Mapping):
            rows = {str(label): row for label, row in result.items()}
        elif isinstance(result, list | tuple) or getattr(result, "ndim", 0) > len(shape):
            rows = {f"{self.role}[{index}]": result[index] for index in range(len(result))}
        else:
            rows = {self.role: result}
        if not shape:  # An entry may be a vector, such as at.x(times) - 1.
            rows = {
                label + suffix: entry
                for label, row in rows.items()
                for suffix, entry in _entries(row)
            }
        if self.single and len(rows) != 1:
            raise ProblemError(f"{self.title} must return one value, but it returns {len(rows)}.")
        return rows

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turns whatever goes wrong inside into a message that names this function."""
        try:
            yield
        except ProblemError:
            raise
        except Exception as error:
            raise ProblemError(self._explain(error)) from error

    def _checked(self, row: Any, shape: tuple[int, ...]) -> Any:
        value = unboxed(row)
        is_numeric = isinstance(value, int | float | np.ndarray | np.generic)
        if not is_numeric or np.asarray(value).dtype.kind not in "fiu":
            raise ProblemError(
                f"{self.title} must return real numbers, but it returns "
                f"{getattr(value, 'dtype', type(value).__name__)}. Return residuals such as "
                "at.x - 1, and not comparisons such as at.x >= 1."
            )
        if np.shape(value) == shape:
            return row
        if np.shape(value) != ():
            raise ProblemError(
                f"{self.title} returns a row of shape {np.shape(value)} where {shape} is needed. "
                "Return one value for each point, and several rows as a list."
            )
        return row + np.zeros(shape)

    def _explain(self, error: Exception) -> str:
        said = f"{self.title} raised {type(error).__name__}: {str(error).rstrip('.')}"
        said += "" if said.endswith("?") else "."
        if "functools.partial" in said:
            return f"{said} Here a state is a function of time: write at.x(0) for a point value."
        if "'numpy.float64' object is not callable" in said:
            return f"{said} Here at.x is the value at at.t. Use at.x(0) in point_equations."
        return said


def _entries(row: Any) -> list[tuple[str, Any]]:
    shape = getattr(row, "shape", ())
    if not shape:
        return [("", row)]
    return [("".join(f"[{k}]" for k in place), row[place]) for place in np.ndindex(shape)]


def unboxed(value: Any) -> Any:
    """The numbers inside what autograd passes around. Spares traced problems its import."""
    while type(value).__name__ == "ArrayBox":
        value = value._value
    return value


def sample_inputs(count: int, points: int) -> Floats:
    """Inside the domain of most formulas. It does no harm to be outside."""
    return np.random.default_rng(0).uniform(0.2, 0.6, (count, points))


def is_pointwise(function: Callable[[Floats], Any], count: int) -> bool:
    """Whether each point's result is the same in any company, unlike a sum over all points."""
    inputs = sample_inputs(count, 13)
    together, apart = function(inputs)[..., 9:2:-1], function(inputs[:, 9:2:-1])
    return together.shape == apart.shape and np.allclose(
        together, apart, rtol=1e-9, atol=1e-12, equal_nan=True
    )
