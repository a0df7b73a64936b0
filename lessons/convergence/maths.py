"""Orders of convergence on three problems with known optima, and Theorem 3's guarantee."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import inf
from typing import Any

import numpy as np

import pbf_core as pbf
from lessons.common import cases, ringing, smooth
from pbf_core.arrays import Floats
from pbf_core.catalog.exact import Exact
from pbf_core.paper.slopes import fit_slope
from pbf_core.solution.records import CONVERGED

MESHES = (4, 8, 16, 32, 64)
OMEGA = 1e-10
RINGING_MESHES = (10, 20, 40, 80)
_TIED_COST = 0.02  # when ω is tied to h: the share of F* that it costs on the coarsest mesh
_TAU = 1e-12  # too small to show in any gap
_ROUNDING = 3e-13
_FITTED = 3  # the finest usable meshes, since an order is a statement about h → 0


@dataclass(frozen=True, eq=False)
class Example:
    """A problem with its exact solution.

    No degree fits that solution, in the paper's norm, faster than h^`smoothness`.
    """

    problem: pbf.Problem
    exact: Exact
    smoothness: float = inf

    def lengths(self, meshes: Sequence[int] = MESHES) -> Floats:
        return (self.exact.horizon[1] - self.exact.horizon[0]) / np.array(meshes)

    def guaranteed_order(self, degree: int) -> float:
        """Theorem 3's η = ℓ/2, as ζ → 0, where the best fit has the error O(h^(ℓ + ½))."""
        return (min(degree, self.smoothness) - 0.5) / 2

    def floors(self, omega: float) -> tuple[float, float]:
        """The |gap| and the r that PBF with this ω tends to as h → 0: Kω and Kω²."""
        return _multiplier_size(self) * omega, _multiplier_size(self) * omega**2


@cache
def case(name: str) -> Example:
    """The names are linear, nonlinear, kinks and ringing."""
    if name == "linear":
        return Example(*smooth.linear())
    if name == "nonlinear":
        return Example(*smooth.nonlinear())
    if name == "ringing":
        problem = ringing.case("pbf", 1).problem
        return Example(problem, cases.exact(problem))
    problem = pbf.load({"kinks": "bryson_denham"}[name])
    return Example(problem, cases.exact(problem), smoothness=1.5)


@cache
def _multiplier_size(chosen: Example) -> float:
    """K = ‖λ‖², from r = ω²‖λ‖² where ω is all that matters."""
    omega = 1e-5
    return pbf.solve(chosen.problem, **options("pbf", 5, 18, omega)).residual / omega**2


def options(method: str, degree: int, elements: int, omega: float = OMEGA) -> dict[str, Any]:
    chosen = {"method": method, "elements": elements, "omega": omega, "tau": _TAU}
    return chosen | ({"degree": degree} if method in ("pbf", "lgr") else {})


def tied_options(chosen: Example, degree: int, haste: float = 1.0) -> list[dict[str, Any]]:
    """PBF on each mesh with ω = τ ∝ h^(haste·η). Theorem 3 has `haste` = 1."""
    power = haste * chosen.guaranteed_order(degree)
    start = _TIED_COST * chosen.exact.objective / _multiplier_size(chosen)
    weights = [start * (MESHES[0] / elements) ** power for elements in MESHES]
    return [
        options("pbf", degree, elements, weight) | {"tau": weight}
        for elements, weight in zip(MESHES, weights, strict=True)
    ]


@dataclass(frozen=True)
class Series:
    """One method on ever finer meshes. An order is NaN where under two meshes can show it."""

    lengths: Floats
    gaps: Floats
    residuals: Floats
    statuses: tuple[str, ...]
    gap_order: float
    residual_order: float


def series(chosen: Example, solutions: Sequence[pbf.Solution]) -> Series:
    """Failed solves, and values near rounding or the floor of a fixed ω, are not fitted."""
    lengths = chosen.lengths([solution.elements for solution in solutions])
    gaps = np.array([solution.objective for solution in solutions]) - chosen.exact.objective
    residuals = np.array([solution.residual for solution in solutions])
    converged = np.array([solution.status in CONVERGED for solution in solutions])
    omegas = {solution.omega for solution in solutions}
    gap_floor, residual_floor = chosen.floors(omegas.pop() if len(omegas) == 1 else 0.0)

    def order(values: Floats, floor: float) -> float:
        usable = np.flatnonzero(converged & (np.abs(values) > floor))[-_FITTED:]
        return fit_slope(lengths[usable], values[usable])

    gap_order = order(gaps, max(5 * gap_floor, _ROUNDING))
    residual_order = order(residuals, max(5 * residual_floor, _ROUNDING**2))
    statuses = tuple(solution.status for solution in solutions)
    return Series(lengths, gaps, residuals, statuses, gap_order, residual_order)


def ceiling(lengths: Floats, values: Floats, order: float) -> Floats:
    """C·h^order, for a C that clears the size of every value."""
    return np.asarray(1.5 * np.max(np.abs(values) / lengths**order) * lengths**order)


def measure(name: str, method: str, degree: int, omega: float = OMEGA) -> Series:
    every = [options(method, degree, elements, omega) for elements in MESHES]
    return series(case(name), [pbf.solve(case(name).problem, **each) for each in every])


def measure_tied(name: str, degree: int, haste: float = 1.0) -> Series:
    every = tied_options(case(name), degree, haste)
    return series(case(name), [pbf.solve(case(name).problem, **each) for each in every])
