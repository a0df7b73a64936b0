"""The options of a solve, and their checks."""

from dataclasses import dataclass, fields
from difflib import get_close_matches
from math import isfinite
from numbers import Integral, Real
from typing import Any

import numpy as np

from pbf_core.pickling import Restorable
from pbf_core.problem.model import ProblemError
from pbf_core.transcription.methods import METHODS

MAX_DEGREE = 20
MAX_ELEMENTS = 100_000
MAX_QUADRATURE_POINTS = 100


@dataclass(frozen=True)
class Options(Restorable):
    """What the caller asked for. None leaves the choice to the solver. See docs/solver.md."""

    method: str = "pbf"
    degree: int | None = None
    elements: int | None = None
    mesh: tuple[float, ...] | None = None
    omega: float | None = None
    tau: float | None = None
    quadrature_points: int | None = None
    continuous_controls: bool = False
    strict_bounds: bool = False
    control_penalty: float = 0.0
    weighted_barrier: bool = True
    tolerance: float = 1e-6
    max_elements: int = 1000
    max_iterations: int | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ProblemError(
                f"There is no method {self.method!r}. Choose one of: {', '.join(METHODS)}."
            )
        self._whole("degree", 1, MAX_DEGREE)
        self._whole("elements", 1, MAX_ELEMENTS)
        self._whole("quadrature_points", 1, MAX_QUADRATURE_POINTS)
        self._whole("max_elements", 4, MAX_ELEMENTS)
        self._whole("max_iterations", 0, 1_000_000)
        self._real("omega", 1e-20, 1e6)
        self._real("tau", 1e-20, 1e6)
        self._real("control_penalty", 0, 1e12)
        self._real("tolerance", 1e-12, 0.1)
        self._real("time_limit", 0, 1e9)
        for name in ("continuous_controls", "strict_bounds", "weighted_barrier"):
            if not isinstance(getattr(self, name), bool | np.bool_):
                raise ProblemError(f"{name} must be true or false, not {getattr(self, name)!r}.")
            object.__setattr__(self, name, bool(getattr(self, name)))
        if self.mesh is not None:
            self._check_mesh()

    @classmethod
    def from_keywords(cls, **keywords: Any) -> "Options":
        """Like the constructor, but a misspelt option is refused with a suggestion."""
        known = [field.name for field in fields(cls)]
        for name in keywords.keys() - known:
            close = get_close_matches(name, known, n=1)
            hint = f"Did you mean {close[0]}?" if close else f"They are: {', '.join(known)}."
            raise ProblemError(f"There is no option {name!r}. {hint}")
        return cls(**{name: value for name, value in keywords.items() if value is not None})

    @property
    def is_automatic(self) -> bool:
        return self.elements is None and self.mesh is None

    def _whole(self, name: str, low: int, high: int) -> None:
        self._store(name, int, Integral, f"a whole number from {low} to {high:,}", (low, high))

    def _real(self, name: str, low: float, high: float) -> None:
        self._store(name, float, Real, f"a number from {low:g} to {high:g}", (low, high))

    def _store(
        self, name: str, plain: type, kind: type, wanted: str, limits: tuple[float, float]
    ) -> None:
        value: Any = getattr(self, name)
        if value is None and getattr(Options, name) is None:
            return
        is_number = isinstance(value, kind) and not isinstance(value, bool)
        if not (is_number and limits[0] <= value <= limits[1]):
            raise ProblemError(f"{name} must be {wanted}, not {value!r}.")
        object.__setattr__(self, name, plain(value))

    def _check_mesh(self) -> None:
        if self.elements is not None:
            raise ProblemError("Give either elements or mesh, not both.")
        try:
            nodes = tuple(float(node) for node in np.asarray(self.mesh, dtype=float))
        except (TypeError, ValueError):
            nodes = ()
        if not (2 <= len(nodes) <= MAX_ELEMENTS + 1 and all(map(isfinite, nodes))):
            raise ProblemError(f"mesh must be a list of 2 to {MAX_ELEMENTS + 1:,} finite numbers.")
        if np.diff(nodes).min() <= 1e-12 * (nodes[-1] - nodes[0]) or nodes[-1] <= nodes[0]:
            raise ProblemError("The nodes of the mesh must rise strictly, such as [0, 0.2, 1].")
        object.__setattr__(self, "mesh", nodes)
