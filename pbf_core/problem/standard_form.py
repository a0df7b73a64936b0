"""The paper's own form of a problem, as a case of `from_functions`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pbf_core.problem.files import fields
from pbf_core.problem.from_python import from_functions
from pbf_core.problem.model import ProblemError
from pbf_core.problem.problem import Problem
from pbf_core.problem.python.calls import unboxed


def from_standard_form(
    f: Callable[..., Any],
    c: Callable[..., Any] | None,
    b: Callable[..., Any] | None,
    *,
    y: int | Sequence[str],
    z: int | Sequence[str],
    time: Sequence[float],
    instants: Sequence[float] | None = None,
    guess: Mapping[str, Any] | None = None,
    title: str = "Untitled problem",
) -> Problem:
    """Minimise ∫ f(dy, y, z, t) dt with c(dy, y, z, t) = 0, b(y(t1), …, y(tM)) = 0 and z ≥ 0.

    `y` and `z` are names, or counts for y1, y2, … and z1, z2, …. In f and c each has one row for
    each component and one column for each point. The `instants` t1, …, tM default to both ends.
    """
    states, controls = _names(y, "y"), _names(z, "z")
    times = time if instants is None else instants
    for role, function in {"f": f, "c": c, "b": b}.items():
        if not callable(function) and (function is not None or role == "f"):
            raise ProblemError(f"{role} must be a function, not {type(function).__name__}.")
    if not isinstance(times, Sequence | np.ndarray):
        raise fields.wrong("time" if instants is None else "instants", times, "a list of times")
    return from_functions(
        title=title,
        states=states,
        controls=controls,
        time=time,
        running_cost=_OverTime("f", f, states, controls),
        equations=_OverTime("c", c, states, controls) if c else None,
        point_equations=_AtInstants("b", b, states, tuple(times)) if b else None,
        bounds=dict.fromkeys(controls, (0, None)),
        guess=guess or {},
    )


def _names(given: int | Sequence[str], letter: str) -> tuple[str, ...]:
    if isinstance(given, int | np.integer) and given >= 0:
        return tuple(f"{letter}{index + 1}" for index in range(given))
    return fields.names(given, letter)


def _vector(rows: list[Any], shape: tuple[int, ...]) -> Any:
    if any(unboxed(row) is not row for row in rows):
        import autograd.numpy as anp  # Slow to import.

        return anp.stack(rows)
    return np.array(rows) if rows else np.empty((0, *shape))


# Classes and not closures, so that a problem pickles whenever the user's functions do.
@dataclass(frozen=True)
class _OverTime:
    role: str
    function: Callable[..., Any]
    states: tuple[str, ...]
    controls: tuple[str, ...]

    def __call__(self, at: Any) -> Any:
        groups = ((at.dot, self.states), (at, self.states), (at, self.controls))
        vectors = (
            _vector([source[name] for name in names], at.t.shape) for source, names in groups
        )
        return self.function(*vectors, at.t)


@dataclass(frozen=True)
class _AtInstants:
    role: str
    function: Callable[..., Any]
    states: tuple[str, ...]
    times: tuple[float, ...]

    def __call__(self, at: Any) -> Any:
        return self.function(
            *(_vector([at[name](time) for name in self.states], ()) for time in self.times)
        )
