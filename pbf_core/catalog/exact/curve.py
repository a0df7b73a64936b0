"""An exact solution: formulas joined arc by arc."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import OdeSolution, solve_ivp

from pbf_core.arrays import Floats
from pbf_core.elements import discontinuous_basis, gauss
from pbf_core.problem.model import ProblemError
from pbf_core.trajectory import Trajectory

# Takes times (K,) and gives, for each name in order, values (K,) or one number.
Arc = Callable[[Floats], Sequence[Any]]

_DENSE_DEGREE = 7  # of DOP853's dense output


@dataclass(frozen=True, eq=False)
class Exact:
    """The optimal states and controls of a problem, in the user's own time.

    Arc k holds from `edges[k]` up to, but not at, `edges[k + 1]`. `layers` are further times at
    which to cut a quadrature, where the solution is smooth but changes fast.
    """

    objective: float
    names: tuple[str, ...]
    edges: tuple[float, ...]
    arcs: tuple[Arc, ...] = field(repr=False)
    parameters: Mapping[str, float] = field(default_factory=dict)
    layers: tuple[float, ...] = field(default=(), repr=False)

    @property
    def horizon(self) -> tuple[float, float]:
        return self.edges[0], self.edges[-1]

    @property
    def breaks(self) -> tuple[float, ...]:
        """The times inside the horizon at which a control may jump or kink."""
        return self.edges[1:-1]

    def evaluate(self, name: str, times: ArrayLike) -> Floats:
        """Values in the shape of `times`. Beyond the horizon, the end values are held."""
        return self.values([name], times)[0, ...]

    def values(self, names: Sequence[str], times: ArrayLike) -> Floats:
        """Several functions for the cost of one: shape (names, times)."""
        if unknown := [name for name in names if name not in self.names]:
            known = ", ".join(self.names)
            raise ProblemError(f"No function is named {unknown[0]!r}. There are {known}.")
        flat = np.clip(np.asarray(times, dtype=float).ravel(), *self.horizon)
        owners = np.searchsorted(self.breaks, flat, side="right")
        values = np.empty((len(names), len(flat)))
        for owner in np.unique(owners):
            inside = owners == owner
            functions = self.arcs[owner](flat[inside])
            for row, name in zip(values, names, strict=True):
                row[inside] = functions[self.names.index(name)]
        return values.reshape(len(names), *np.shape(times))

    def sample_times(self, count: int = 200) -> Floats:
        """Times to draw at: `count` even ones, the layers, and both sides of every break."""
        before = np.nextafter(self.breaks, -np.inf)
        even = np.linspace(*self.horizon, count)
        return np.unique(np.concatenate([even, before, self.breaks, self.layers]))


def integrate_arcs(
    rates: Callable[[Floats, Any], Sequence[float]],
    start: Sequence[float],
    edges: Sequence[float],
    controls: Sequence[Any],
) -> list[Callable[[Floats], Floats]]:
    """The states on each arc of y' = rates(y, control), to about 1e-12, under constant controls."""
    state = np.array(start, dtype=float)
    pieces: list[Callable[[Floats], Floats]] = []
    for begin, end, control in zip(edges[:-1], edges[1:], controls, strict=True):
        result = solve_ivp(
            lambda _, y, held: rates(y, held),
            (begin, end),
            state,
            method="DOP853",
            args=(control,),
            rtol=1e-13,
            atol=1e-14,
            dense_output=True,
        )
        assert result.sol is not None
        state = result.y[:, -1]
        pieces.append(_tabulated(result.sol).values)
    return pieces


def _tabulated(dense: OdeSolution) -> Trajectory:
    """The same polynomials. SciPy evaluates them step by step, far too slowly for a live page."""
    points = gauss(_DENSE_DEGREE + 1)[0]
    times = dense.ts[:-1, None] + np.diff(dense.ts)[:, None] * points
    samples = dense(times.ravel()).reshape(-1, *times.shape)
    coefficients = samples @ discontinuous_basis(_DENSE_DEGREE).interpolation
    return Trajectory((), dense.ts, coefficients, {})
