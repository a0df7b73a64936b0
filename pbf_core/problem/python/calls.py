"""How a user's function is called: what it is given, and what it may return."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import autograd.numpy as anp
import numpy as np
from autograd.tracer import getval

from pbf_core.problem.messages import did_you_mean, listing
from pbf_core.problem.model import ProblemError


class Values:
    """The argument of a user's function: `at.x`, or `at["lambda"]` where Python forbids that."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.__dict__.update(values)

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)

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

    def rows(self, at: Values, shape: tuple[int, ...]) -> dict[str, Any]:
        """The results by label, each of the given shape: (K,) for K points, () for one."""
        with self.blamed():
            result = self.function(at)
        if isinstance(result, Mapping):
            rows = {str(label): row for label, row in result.items()}
        elif isinstance(result, list | tuple) or np.ndim(getval(result)) > len(shape):
            rows = {f"{self.role}[{index}]": result[index] for index in range(len(result))}
        else:
            rows = {self.role: result}
        if self.single and len(rows) != 1:
            raise ProblemError(f"{self.title} must return one value, but it returns {len(rows)}.")
        return {label: self._checked(row, shape) for label, row in rows.items()}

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
        value = getval(row)
        is_numeric = isinstance(value, int | float | np.ndarray | np.generic)
        if not is_numeric or np.asarray(value).dtype.kind not in "fiu":
            raise ProblemError(
                f"{self.title} must return real numbers, but it returns "
                f"{getattr(value, 'dtype', type(value).__name__)}. Return residuals such as "
                "at.x - 1, in a plain list, and use autograd.numpy in place of numpy."
            )
        if np.shape(value) == shape:
            return row
        if np.shape(value) != ():
            raise ProblemError(
                f"{self.title} returns a row of shape {np.shape(value)} where {shape} is needed. "
                "Return one value for each point, and several rows as a list."
            )
        return row + anp.zeros(shape)

    def _explain(self, error: Exception) -> str:
        said = f"{self.title} raised {type(error).__name__}: {str(error).rstrip('.')}"
        said += "" if said.endswith("?") else "."
        if "Box" in said or "sequence" in said or "scalar" in said:
            return f"{said} Use autograd.numpy in place of numpy and math."
        if "truth value" in said:
            return f"{said} It gets many points at once: use autograd.numpy.where in place of if."
        if "functools.partial" in said:
            return f"{said} Here a state is a function of time: write at.x(0) for a point value."
        return said
