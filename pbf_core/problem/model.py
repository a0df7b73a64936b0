"""The numerical form of a problem: all that a transcription sees of it.

    minimise    ∫ f(y', y, z, p, t) dt + φ(v, I, p)
    subject to  c(y', y, z, p, t) = 0,   g(y', y, z, p, t) ≥ 0   at all times
                b(v, I, p) = 0,          d(v, I, p) ≥ 0
                simple bounds on y, z and p

y are the states, z the controls followed by the algebraic variables, p the parameters, v values
of y or z at given instants and I integrals of further integrands. A model has neither a title nor
a reference value, so the solver cannot read them.

A model may also have phases, delayed values, sums over readings, and known times of jumps.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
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
    """A point value: which of `Model.functions`, and when.

    At a jump it is the value just after, unless `is_before`.
    """

    function: int
    instant: Instant
    is_before: bool = False


@dataclass(frozen=True)
class Bound:
    """A simple bound on a function or a parameter, with the line that states it.

    It holds in the phases with these numbers, or at all times if there are none.
    """

    name: str
    value: float
    is_lower: bool
    line: str
    phases: tuple[int, ...] = ()


# Takes times (K,), the same as fractions of the horizon (K,), and all parameters; gives (K,).
GuessFunction = Callable[[Floats, Floats, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Phase:
    """All that holds from the end of the phase before until `end`, the common lines included.

    `path` is laid out as `Model.path`, with this phase's equations and inequalities. `bounds` are
    those on functions. `jumps` names the states that are free to jump as the phase begins. Its
    guesses replace the model's, and are given fractions of the phase.
    """

    name: str
    end: Instant
    path: Kernel
    path_equations: tuple[str, ...]
    path_inequalities: tuple[str, ...]
    bounds: tuple[Bound, ...]
    jumps: tuple[str, ...] = ()
    function_guesses: Mapping[str, GuessFunction] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Delay:
    """One of `Model.functions` at t − `lag`. `history` gives it at times (K,) before the start."""

    function: int
    lag: float
    history: Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Readings:
    """One term of a sum over data, with the rows in which nothing that it uses is missing.

    `kernel` takes the path kernel's inputs at `times`, with T = 1, and then the `columns`, shape
    (columns, rows). It has one output, and no derivatives by t, T or the columns. The sum is added
    to the integral with the number `integral`, or else to the cost, and is then negated to
    maximise. Where the term is a square, `misfit` takes the same inputs and gives its signed root.
    Where it compares a function with a column, `observed` holds that name and that column.
    """

    line: str
    times: Floats
    columns: Floats
    kernel: Kernel
    integral: int | None = None
    misfit: Kernel | None = None
    observed: tuple[str, Floats] | None = None


@dataclass(frozen=True, eq=False)
class Model:
    """Names, kernels and bounds. Each row is known by the text of the line that it came from.

    `path` takes (rates, y, z, p, w, t, T) and gives (T·f, T·integrands, √T·c, g), all evaluated at
    y' = rates / T. T is the stretch of time, dt/ds, and the rates are dy/ds, so T = 1 gives the
    functions in the user's own time. Unless `has_free_time`, callers pass T = 1 and the kernel has
    no derivatives by t or T. w has one value for each of the `delays`.

    `static` takes (v, I, p) and gives (φ, b, d).

    An equation is its left side minus its right side. To maximise, f and φ are negated and `sense`
    is -1.

    `breaks` are the times at which a formula jumps or has a corner, in any order; those outside
    the horizon are ignored. `phases` are set by `phases.with_phases`, which makes `path`, the lines
    and the bounds cover the whole horizon.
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
    phases: tuple[Phase, ...] = ()
    delays: tuple[Delay, ...] = ()
    readings: tuple[Readings, ...] = ()
    breaks: tuple[Instant, ...] = ()

    @property
    def functions(self) -> tuple[str, ...]:
        return self.states + self.controls + self.algebraic

    @property
    def joins(self) -> tuple[Instant, ...]:
        """Where one phase ends and the next begins."""
        return tuple(phase.end for phase in self.phases[:-1])

    @property
    def instants(self) -> tuple[Instant, ...]:
        """Every time that the model names."""
        probed = (probe.instant for probe in self.probes)
        return (self.start, self.end, *self.joins, *probed, *self.breaks)

    @cached_property
    def has_free_time(self) -> bool:
        return not all(instant.is_fixed for instant in self.instants)

    @cached_property
    def phase_outputs(self) -> tuple[Ints, ...]:
        """For each phase, the place of each output of its kernel among those of `path`."""
        first = 1 + len(self.integrands)
        return tuple(
            np.array(
                [
                    *range(first),
                    *_places(self.path_equations, phase.path_equations, first),
                    *_places(
                        self.path_inequalities,
                        phase.path_inequalities,
                        first + len(self.path_equations),
                    ),
                ]
            )
            for phase in self.phases
        )

    @cached_property
    def phase_models(self) -> tuple["Model", ...]:
        """For each phase, the model with that phase's kernel, lines and bounds on functions."""
        return tuple(
            replace(
                self,
                path=phase.path,
                path_equations=phase.path_equations,
                path_inequalities=phase.path_inequalities,
                bounds=phase.bounds,
            )
            for phase in self.phases
        )

    def phases_at(self, times: Floats, parameters: Floats) -> Ints:
        """The number of the phase at each time. A join belongs to the later phase."""
        if not self.phases:
            return np.zeros(len(times), dtype=np.intp)
        joins = np.maximum.accumulate([join.at(parameters) for join in self.joins])
        return np.searchsorted(joins, times, side="right")


def _places(lines: tuple[str, ...], own: tuple[str, ...], first: int) -> list[int]:
    """A line that gives several rows, as 0 <= g <= 1 does, takes its places in turn."""
    places = defaultdict(list)
    for place, line in enumerate(lines, first):
        places[line].append(place)
    return [places[line].pop(0) for line in own]
