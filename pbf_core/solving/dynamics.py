"""A model's differential equations as an initial value problem under a given control."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.integrate import solve_ivp

from pbf_core.arrays import Floats, Ints
from pbf_core.elements import continuous_basis, gauss, legendre_values
from pbf_core.problem.model import Model
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Layout, Samples, as_dense


class _GaveUp(Exception):
    pass


def dynamics_of(model: Model, trajectory: Trajectory) -> "Dynamics | None":
    """None unless the model is an ODE.

    It is one if as many equations hold derivatives as there are states, they can be solved for
    them, and there is no algebraic variable. Further equations without derivatives are left out.
    """
    pattern, layout = model.path.jacobian_pattern, Layout(model)
    rows = np.unique(pattern[pattern[:, 1] < layout.rates.stop, 0])
    rows = rows[(rows >= layout.equations.start) & (rows < layout.equations.stop)]
    if model.algebraic or not model.states or len(rows) != len(model.states):
        return None
    dynamics = Dynamics(model, trajectory, rows)
    return dynamics if dynamics.is_solvable else None


class Dynamics:
    """y' from the equations, by Newton's method unless they are linear in y' with fixed factors."""

    def __init__(self, model: Model, trajectory: Trajectory, rows: Ints) -> None:
        self._kernel, self._layout, self._rows = model.path, Layout(model), rows
        self._trajectory = trajectory
        self._rate_coefficients = trajectory.rate_coefficients()[: len(rows)]
        self._evaluations_left = 0
        samples = Samples(model, trajectory, gauss(2))
        self._inputs = samples.inputs[:, 0].copy()
        masses = self._mass(samples.inputs).transpose(2, 0, 1)
        balanced = masses / np.abs(masses).max(axis=2, keepdims=True)
        balanced /= np.abs(balanced).max(axis=1, keepdims=True)
        self.is_solvable = bool(
            np.isfinite(balanced).all() and np.median(np.linalg.cond(balanced)) < 1e10
        )
        is_constant = self.is_solvable and (masses == masses[0]).all()
        self._inverse = np.linalg.inv(masses[0]) if is_constant else None

    def integrate(
        self, state: Floats, points: Floats, tolerance: float, most_evaluations: int
    ) -> Iterator[Floats]:
        """The states at `points` of each element in turn, ending early if the integration fails.

        `points` rise to one. The integrator restarts at every node, where the control may jump.
        """
        self._evaluations_left = most_evaluations
        nodes = self._trajectory.nodes
        sizes = np.abs(self._trajectory.coefficients[: len(state)]).max(axis=(1, 2))
        for element, times in enumerate(self._trajectory.times_at(points)):
            try:
                run = solve_ivp(
                    self._rates,
                    (nodes[element], times[-1]),
                    state,
                    method="LSODA",
                    t_eval=times,
                    args=(element,),
                    rtol=tolerance,
                    atol=0.01 * tolerance * np.where(sizes > 0, sizes, 1),
                )
            except _GaveUp:
                return
            if not run.success or not np.isfinite(run.y).all():
                return
            state = run.y[:, -1]
            yield run.y

    def _mass(self, inputs: Floats) -> Floats:
        layout = self._layout
        slopes = as_dense(
            self._kernel, self._kernel.jacobian(inputs), layout.outputs, layout.inputs
        )
        return slopes[self._rows, layout.rates]

    def _rates(self, time: float, state: Floats, element: int) -> Floats:
        self._evaluations_left -= 1
        if self._evaluations_left < 0 or not np.isfinite(state).all():
            raise _GaveUp
        trajectory, layout, inputs = self._trajectory, self._layout, self._inputs
        left, right = trajectory.nodes[element : element + 2]
        basis = legendre_values(trajectory.degree, (time - left) / (right - left))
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


def simulated_guess(model: Model, guess: Trajectory) -> Trajectory | None:
    """The guess with its states replaced by what its controls produce; None if that fails."""
    dynamics, count = dynamics_of(model, guess), len(model.states)
    if dynamics is None:
        return None
    basis = continuous_basis(guess.degree)
    pieces = list(
        dynamics.integrate(guess.values(guess.nodes[0])[:count], basis.nodes, 1e-5, 20_000)
    )
    if len(pieces) < len(guess.lengths):
        return None
    coefficients = guess.coefficients.copy()
    coefficients[:count] = np.stack(pieces, axis=1) @ basis.interpolation @ basis.legendre
    return replace(guess, coefficients=coefficients)
