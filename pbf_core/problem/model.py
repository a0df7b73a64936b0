"""The numerical form of a problem: all that a transcription sees of it.

    minimise    ∫ f(y', y, z, p, t) dt + φ(v, I, p)
    subject to  c(y', y, z, p, t) = 0,   g(y', y, z, p, t) ≥ 0   at all times
                b(v, I, p) = 0,          d(v, I, p) ≥ 0
                simple bounds on y, z and p

y are the states, z the controls followed by the algebraic variables, p the parameters, v values
of y or z at given instants and I integrals of further integrands. A model has neither a title nor
a reference value, so the solver cannot read them.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pbf_core.arrays import Floats, Ints


class ProblemError(ValueError):
    """Bad input. The message names the cause and, where it can, the fix."""


class Kernel(Protocol):
    """A function of n inputs and m outputs with its sparse first and second derivatives.

    `inputs` has shape (n, K) for K points at once, or (n,) for one; results have the same trailing
    shape and are new arrays. Outside the domain they hold NaN or infinity: nothing is raised, and
    the caller silences NumPy's warnings.
    """

    @property
    def jacobian_pattern(self) -> Ints:
        """Shape (entries, 2): the output and the input of each entry."""

    @property
    def hessian_pattern(self) -> Ints:
        """Shape (entries, 2): the two inputs i ≥ j of each entry."""

    def values(self, inputs: Floats) -> Floats:
        """Shape (m, K)."""

    def jacobian(self, inputs: Floats) -> Floats:
        """Shape (entries, K)."""

    def hessian(self, inputs: Floats, weights: Floats) -> Floats:
        """Shape (entries, K), of the sum of the outputs times `weights`, shape (m, K)."""


@dataclass(frozen=True)
class Instant:
    """The time offset + slopes · p, with one slope per parameter."""

    offset: float
    slopes: tuple[float, ...]

    @property
    def is_fixed(self) -> bool:
        return not any(self.slopes)

    def at(self, parameters: Floats) -> float:
        return self.offset + float(np.dot(self.slopes, parameters))


@dataclass(frozen=True)
class Probe:
    """A point value: which of `Model.functions`, and when."""

    function: int
    instant: Instant


@dataclass(frozen=True)
class Bound:
    """A simple bound on a function or a parameter, with the line that states it."""

    name: str
    value: float
    is_lower: bool
    line: str


# Takes times (K,), the same as fractions of the horizon (K,), and all parameters; gives (K,).
GuessFunction = Callable[[Floats, Floats, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Model:
    """Names, kernels and bounds. Each row is known by the text of the line that it came from.

    `path` takes (rates, y, z, p, t, T) and gives (T·f, T·integrands, √T·c, g), all evaluated at
    y' = rates / T. T is the stretch of time, dt/ds, and the rates are dy/ds, so T = 1 gives the
    functions in the user's own time. Unless `has_free_time`, callers pass T = 1 and the kernel has
    no derivatives by t or T.

    `static` takes (v, I, p) and gives (φ, b, d).

    An equation is its left side minus its right side. To maximise, f and φ are negated and `sense`
    is -1.
    """

    states: tuple[str, ...]
    controls: tuple[str, ...]
    algebraic: tuple[str, ...]
    parameters: tuple[str, ...]
    start: Instant
    end: Instant
    path: Kernel
    static: Kernel
    probes: tuple[Probe, ...]
    bounds: tuple[Bound, ...]
    objective: str
    sense: float
    integrands: tuple[str, ...]
    path_equations: tuple[str, ...]
    path_inequalities: tuple[str, ...]
    point_equations: tuple[str, ...]
    point_inequalities: tuple[str, ...]
    function_guesses: Mapping[str, GuessFunction]
    parameter_guesses: Mapping[str, float]

    @property
    def functions(self) -> tuple[str, ...]:
        return self.states + self.controls + self.algebraic

    @property
    def has_free_time(self) -> bool:
        instants = (self.start, self.end, *(probe.instant for probe in self.probes))
        return not all(instant.is_fixed for instant in instants)
