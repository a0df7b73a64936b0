"""The result of a solve."""

from dataclasses import dataclass
from html import escape
from os import PathLike
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from pbf_core.arrays import Floats
from pbf_core.options import Options
from pbf_core.pickling import Restorable
from pbf_core.problem import Problem
from pbf_core.solution.fit import Fit, fit_of
from pbf_core.solution.measures import Measures
from pbf_core.solution.optimum import Optimum
from pbf_core.solution.records import CONVERGED, Iteration, PhaseSpan, Refinement, describe_mesh
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.methods import scheme_for
from pbf_core.transcription.sampling import Layout, on_nodes, path_inputs
from pbf_core.transcription.scheme import Request

# Kept apart from the solutions, so that pickles hold none.
_FITS: "WeakKeyDictionary[Solution, Fit]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Restorable):
    """A trajectory with its verdict and its measurements, whatever the `status`.

    `degree`, `omega` and `tau` are those that were used, and `options` those that were asked for.
    Where the elements differ in degree, `degree` is the highest and `degrees` has them all.
    `multipliers` holds one function for each integrand, path equation and path inequality.
    """

    problem: Problem
    options: Options
    status: str
    message: str
    trajectory: Trajectory
    multipliers: Trajectory
    measures: Measures
    degree: int
    omega: float
    tau: float
    sample_points: Floats
    unknowns: int
    iterations: int
    seconds: float
    history: tuple[Iteration, ...]
    refinements: tuple[Refinement, ...]
    mixed_degrees: tuple[int, ...] = ()  # empty if every element has `degree`
    optimum: Optimum | None = None  # None if the solve failed, and in a result from a file

    @property
    def objective(self) -> float:
        """F, without penalty or barrier."""
        return self.measures.objective

    @property
    def residual(self) -> float:
        """The paper's r = ∫‖c‖² dt + ‖b‖²."""
        return self.measures.residual

    @property
    def element_residuals(self) -> Floats:
        """Shape (path equations, elements): each one's part of r."""
        return self.measures.element_residuals

    @property
    def bound_violations(self) -> dict[str, float]:
        """The worst violation of each inequality, by its line. Exact for simple bounds."""
        return self.measures.bound_violations

    @property
    def bound_violation(self) -> float:
        return float(np.max([0.0, *self.bound_violations.values()]))

    @property
    def method(self) -> str:
        return self.options.method

    @property
    def mesh(self) -> Floats:
        """The times of the nodes."""
        return self.trajectory.nodes

    @property
    def elements(self) -> int:
        return len(self.mesh) - 1

    @property
    def degrees(self) -> tuple[int, ...]:
        """The degree of each element."""
        return self.mixed_degrees or (self.degree,) * self.elements

    @property
    def mesh_summary(self) -> str:
        """Such as "24 elements of degree 3 to 7"."""
        return describe_mesh(self.degrees)

    @property
    def horizon(self) -> tuple[float, float]:
        return float(self.mesh[0]), float(self.mesh[-1])

    @property
    def parameters(self) -> dict[str, float]:
        return {name: self.trajectory.parameters[name] for name in self.problem.parameters}

    @property
    def sample_times(self) -> Floats:
        """The quadrature or collocation points: all that the solver saw of the constraints."""
        if not self.mixed_degrees:
            return self.trajectory.times_at(self.sample_points).ravel()
        degrees, times = np.array(self.mixed_degrees), []
        for degree in set(self.mixed_degrees):
            points = self.options.quadrature_points
            is_clustered = not points and len(self.sample_points) > 2 * self.degree
            scheme = scheme_for(self.method, Request(degree, points, clustered=is_clustered))
            times.append(self.trajectory.times_at(scheme.rule[0])[degrees == degree].ravel())
        return np.sort(np.concatenate(times))

    @property
    def phases(self) -> tuple[PhaseSpan, ...]:
        """The name, start and end of each phase; empty if the problem has none."""
        model, values = self.problem.model, self.trajectory.parameter_values
        joins = on_nodes(self.mesh, np.array([join.at(values) for join in model.joins]))
        times = [self.horizon[0], *joins.tolist(), self.horizon[1]]
        return tuple(PhaseSpan(p.name, *times[k : k + 2]) for k, p in enumerate(model.phases))

    @property
    def fit(self) -> Fit | None:
        """The misfit of each reading and the parameters' standard errors; None without data."""
        if not self.problem.model.readings:
            return None
        if self not in _FITS:
            _FITS[self] = fit_of(self.problem.model, self.trajectory, self.status in CONVERGED)
        return _FITS[self]

    def evaluate(self, name: str, times: ArrayLike, before: bool = False) -> Floats:
        """A state, control or algebraic variable, in the user's own time and units.

        At a jump this is the value just after it, or with `before` the value just before.
        """
        return self.trajectory.evaluate(name, times, before)

    def residuals(self, times: ArrayLike) -> dict[str, Floats]:
        """Left side minus right side of each path equation, by its line."""
        model, shaped = self.problem.model, np.asarray(times, dtype=float)
        with np.errstate(all="ignore"):
            outputs = model.path.values(path_inputs(model, self.trajectory, shaped.ravel()))
        rows = zip(model.path_equations, outputs[Layout(model).equations], strict=True)
        return {line: row.reshape(shaped.shape) for line, row in rows}

    def sensitivities(self, *names: str) -> dict[str, float]:
        """The slope of the optimal objective by these constants, or by all. Nothing is solved."""
        from pbf_core.sharing import notebook

        return notebook.sensitivities(self, names or None)

    def plot(self, *names: str) -> Any:
        """An Altair chart, as the app draws it, of these functions and families, or of all."""
        from pbf_core.sharing import notebook

        return notebook.plot(self, names)

    def table(self, times: ArrayLike | None = None) -> list[dict[str, Any]]:
        """A row for each time, which `pandas.DataFrame` accepts."""
        from pbf_core.sharing import notebook

        return notebook.table(self, times)

    def to_csv(
        self, path: str | PathLike[str] | None = None, times: ArrayLike | None = None
    ) -> str:
        """The table as CSV, also written to `path` if one is given."""
        from pbf_core.sharing import notebook

        return notebook.to_csv(self, path, times)

    def describe_parameter(self, name: str) -> str:
        """Its value, with its standard error if it was fitted: "0.08591893 ± 0.0022"."""
        error = self.fit.standard_errors.get(name) if self.fit else None
        return f"{self.parameters[name]:.8g}" + ("" if error is None else f" ± {error:.2g}")

    def _summary(self) -> dict[str, str]:
        return {
            "status": self.status,
            "method": f"{self.method}, {self.mesh_summary}",
            "objective": f"{self.objective:.10g}",
            "residual": f"{self.residual:.2g}",
            "bound violation": f"{self.bound_violation:.2g}",
            **{f"parameter {name}": self.describe_parameter(name) for name in self.parameters},
            **{f'phase "{p.name}"': f"{p.start:.8g} to {p.end:.8g}" for p in self.phases},
            "iterations": f"{self.iterations} in {self.seconds:.3g} s",
        }

    def __repr__(self) -> str:
        summary = "; ".join(f"{name}: {value}" for name, value in self._summary().items())
        return f"<Solution of {self.problem.title!r}; {summary}>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{escape(name)}</th><td>{escape(value)}</td></tr>"
            for name, value in {**self._summary(), "message": self.message}.items()
        )
        return f"<table><caption>{escape(self.problem.title)}</caption>{rows}</table>"
