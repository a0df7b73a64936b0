"""The motions that a scene can show: solutions, plain arrays, and the real system."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pbf_core.arrays import Floats
from pbf_core.plotting.styles import METHOD_LABELS, Style, StyleLike
from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.messages import listing
from pbf_core.solution import Solution
from pbf_core.solving.dynamics import dynamics_of

if TYPE_CHECKING:
    from pbf_core.catalog.exact import Exact

REAL = Style("ink", (2, 3.5))
_TOLERANCE = 1e-7  # far below a pixel, even where the system is unstable
_MOST_EVALUATIONS = 20_000
_SAMPLES = 600

Curve = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Run:
    """One motion. Each function is its values at `times`, one number, or a function of times.

    Outside `times` it holds its end values. A status other than "solved" is shown with the label.
    """

    times: ArrayLike
    functions: Mapping[str, ArrayLike | Curve]
    label: str = ""
    style: StyleLike = 0
    status: str = "solved"
    parameters: Mapping[str, float] = field(default_factory=dict)
    problem: Problem | None = None

    @staticmethod
    def of(source: "Solution | Exact | Run", **changes: Any) -> "Run":
        """A solution or an exact solution as a run, with another `label` or `style` if given."""
        if isinstance(source, Run):
            return replace(source, **changes) if changes else source
        if isinstance(source, Solution):
            path = source.trajectory
            curves: dict[str, ArrayLike | Curve] = {
                f"{name}'": partial(path.derivative, name) for name in path.names
            }
            curves |= {name: partial(path.evaluate, name) for name in path.names}
            label, method = METHOD_LABELS[source.method], source.method
            run = Run(
                source.horizon, curves, label, method, source.status, path.parameters,
                source.problem,
            )  # fmt: skip
        else:
            curves = {name: partial(source.evaluate, name) for name in source.names}
            run = Run(source.horizon, curves, "Exact", "exact", parameters=source.parameters)
        return replace(run, **changes)

    @property
    def horizon(self) -> tuple[float, float]:
        times = np.asarray(self.times, dtype=float)
        return float(times[0]), float(times[-1])

    def value(self, name: str, times: Floats) -> Floats:
        start, end = self.horizon
        times = np.clip(times, start, end)
        if name not in self.functions:
            if not name.endswith("'"):
                raise self._lacks(name)
            step = 1e-5 * (end - start)
            before, after = np.maximum(times - step, start), np.minimum(times + step, end)
            return (self.value(name[:-1], after) - self.value(name[:-1], before)) / (after - before)
        given = self.functions[name]
        if callable(given):
            return given(times)
        own = np.asarray(self.times, dtype=float)
        values = np.asarray(given, dtype=float)
        if values.shape not in ((), own.shape):
            raise ProblemError(f"{name} has {values.size} values for {own.size} times.")
        return np.interp(times, own, np.broadcast_to(values, own.shape))

    def parameter(self, name: str) -> float:
        if name not in self.parameters:
            raise self._lacks(name)
        return self.parameters[name]

    def _lacks(self, name: str) -> ProblemError:
        known = listing(each for each in [*self.functions, *self.parameters] if each[-1] != "'")
        return ProblemError(f"The scene needs {name}, and the run {self.label!r} has only {known}.")


def real_system(solution: Solution) -> Run | None:
    """What the equations do under the solution's control, from its initial state.

    None unless they are ordinary differential equations. If the integration breaks down, the run
    ends there and says so.
    """
    model, path = solution.problem.model, solution.trajectory
    points = np.linspace(0, 1, max(3, _SAMPLES // solution.elements) + 1)
    points[0] = 1e-6  # just after each node, so that a state's jump there stays sharp
    with np.errstate(all="ignore"):
        if not np.isfinite(path.coefficients).all() or not (path.lengths > 0).all():
            return None
        if (dynamics := dynamics_of(model, path)) is None:
            return None
        start = path.values(path.nodes[:1])[: len(model.states)]
        budget = _MOST_EVALUATIONS + 50 * solution.elements
        pieces = list(dynamics.integrate(start[:, 0], points, _TOLERANCE, budget))
    times = np.append(path.nodes[0], path.times_at(points)[: len(pieces)])
    curves: dict[str, ArrayLike | Curve] = {
        name: partial(path.evaluate, name) for name in model.controls
    }
    curves |= dict(zip(model.states, np.hstack([start, *pieces]), strict=True))
    status = "solved" if len(pieces) == solution.elements else f"lost after t = {times[-1]:.3g}"
    label = f"Real system under {METHOD_LABELS[solution.method]}’s control"
    return Run(times, curves, label, REAL, status, path.parameters, solution.problem)
