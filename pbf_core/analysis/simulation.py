"""An independent check: the computed control, fed to an ODE solver."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.integrate import solve_ivp

from pbf_core.arrays import Floats, Ints
from pbf_core.elements import gauss
from pbf_core.solution import Solution
from pbf_core.transcription.sampling import Layout, Samples, as_dense

POINTS_PER_ELEMENT = 6
MOST_EVALUATIONS = 200_000


@dataclass(frozen=True, eq=False)
class Simulation:
    """`drift` is each state's largest distance from the solution. `times` end where it did."""

    times: Floats
    states: dict[str, Floats]
    drift: dict[str, float]
    message: str


class _GaveUp(Exception):
    pass


def simulate(solution: Solution) -> Simulation | None:
    """Integrates from the solution's own initial state. None unless the model is an ODE.

    It is one if as many equations hold derivatives as there are states, they can be solved for
    them, and there is no algebraic variable. Further equations without derivatives are left out.
    """
    model, trajectory = solution.problem.model, solution.trajectory
    pattern = model.path.jacobian_pattern
    layout = Layout(model)
    rows = np.unique(pattern[pattern[:, 1] < layout.rates.stop, 0])
    rows = rows[(rows >= layout.equations.start) & (rows < layout.equations.stop)]
    if model.algebraic or not model.states or len(rows) != len(model.states):
        return None
    with np.errstate(all="ignore"):
        dynamics = _Dynamics(solution, rows)
        if not dynamics.is_solvable:
            return None
        times, states, message = _integrate(dynamics, solution)
    drift = np.abs(states - trajectory.values(times)[: len(states)]).max(axis=1)
    return Simulation(
        times,
        dict(zip(model.states, states, strict=True)),
        dict(zip(model.states, drift.tolist(), strict=True)),
        message,
    )


def _integrate(dynamics: "_Dynamics", solution: Solution) -> tuple[Floats, Floats, str]:
    """Restarts at every node, where the control may jump."""
    trajectory, count = solution.trajectory, len(solution.problem.model.states)
    sizes = np.abs(trajectory.coefficients[:count]).max(axis=(1, 2))
    times = [trajectory.nodes[:1]]
    states = [trajectory.values(times[0])[:count]]
    grids = trajectory.times_at(np.linspace(0, 1, POINTS_PER_ELEMENT + 1))
    message = "The control was integrated by SciPy's LSODA to a relative tolerance of 1e-10."
    for element, grid in enumerate(grids):
        try:
            run = solve_ivp(
                dynamics.rates,
                (grid[0], grid[-1]),
                states[-1][:, -1],
                method="LSODA",
                t_eval=grid[1:],
                args=(element,),
                rtol=1e-10,
                atol=1e-12 * np.where(sizes > 0, sizes, 1),
            )
        except _GaveUp:
            run = None
        if run is None or not run.success or not np.isfinite(run.y).all():
            message = (
                f"The integration broke down after t = {grid[0]:.6g}: under this control the "
                "state runs away or leaves the domain of the equations."
            )
            break
        times.append(run.t)
        states.append(run.y)
    return np.concatenate(times), np.hstack(states), message


class _Dynamics:
    """y' from the equations, by Newton's method unless they are linear in y' with fixed factors."""

    def __init__(self, solution: Solution, rows: Ints) -> None:
        model, self._trajectory = solution.problem.model, solution.trajectory
        self._kernel, self._layout, self._rows = model.path, Layout(model), rows
        self._rate_coefficients = self._trajectory.rate_coefficients()[: len(rows)]
        self._evaluations = 0
        samples = Samples(model, self._trajectory, gauss(2))
        self._inputs = samples.inputs[:, 0].copy()
        masses = self._mass(samples.inputs).transpose(2, 0, 1)
        balanced = masses / np.abs(masses).max(axis=2, keepdims=True)
        balanced /= np.abs(balanced).max(axis=1, keepdims=True)
        self.is_solvable = bool(
            np.isfinite(balanced).all() and np.median(np.linalg.cond(balanced)) < 1e10
        )
        is_constant = self.is_solvable and (masses == masses[0]).all()
        self._inverse = np.linalg.inv(masses[0]) if is_constant else None

    def _mass(self, inputs: Floats) -> Floats:
        layout = self._layout
        slopes = as_dense(
            self._kernel, self._kernel.jacobian(inputs), layout.outputs, layout.inputs
        )
        return slopes[self._rows, layout.rates]

    def rates(self, time: float, state: Floats, element: int) -> Floats:
        self._evaluations += 1
        if self._evaluations > MOST_EVALUATIONS or not np.isfinite(state).all():
            raise _GaveUp
        trajectory, layout, inputs = self._trajectory, self._layout, self._inputs
        left, right = trajectory.nodes[element : element + 2]
        basis = legvander(2 * (time - left) / (right - left) - 1, trajectory.degree)[0]
        inputs[layout.functions] = trajectory.coefficients[:, element] @ basis
        inputs[layout.functions][: len(state)] = state
        inputs[layout.time] = time
        inputs[layout.rates] = self._rate_coefficients[:, element] @ basis
        if self._inverse is not None:
            return inputs[layout.rates] - self._inverse @ self._kernel.values(inputs)[self._rows]
        for _ in range(20):
            try:
                step = np.linalg.solve(self._mass(inputs), self._kernel.values(inputs)[self._rows])
            except np.linalg.LinAlgError:
                break
            inputs[layout.rates] -= step
            if np.abs(step).max() <= 1e-9 * np.abs(inputs[layout.rates]).max() + 1e-300:
                return inputs[layout.rates].copy()
        raise _GaveUp
