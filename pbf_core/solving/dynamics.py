"""A model's differential equations as an initial value problem under a given control."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.elements import continuous_basis, gauss, legendre_values
from pbf_core.problem.model import Delay, Model
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Layout, Samples, as_dense, hair


class _GaveUp(Exception):
    pass


def dynamics_of(model: Model, trajectory: Trajectory) -> "Dynamics | None":
    """None unless the model is an ODE in each of its phases.

    It is one if as many equations hold derivatives as there are states, they can be solved for
    them, and there is no algebraic variable. Further equations without derivatives are left out.
    """
    if model.algebraic or not model.states:
        return None
    samples = Samples(model, trajectory, gauss(2))
    equations = {
        phase: _Equations(own, samples.inputs[:, samples.phases == phase])
        for phase, own in enumerate(model.phase_models or (model,))
        if phase in samples.element_phases
    }
    is_ode = all(each.is_solvable for each in equations.values())
    return Dynamics(samples, equations) if is_ode else None


class Dynamics:
    """Where a state may jump, it jumps by as much as the trajectory does.

    A delayed state is read from the integration itself, which therefore advances by at most one
    delay at a time.
    """

    def __init__(self, samples: Samples, equations: dict[int, "_Equations"]) -> None:
        model, layout = samples.model, samples.layout
        self._model, self._layout = model, layout
        self._trajectory, self._phases = samples.trajectory, samples.element_phases
        self._equations = equations
        self._rate_coefficients = samples.trajectory.rate_coefficients()[layout.rates]
        self._inputs = samples.inputs[:, 0].copy()
        self._hair = hair(samples.trajectory.nodes) if model.breaks or model.delays else 0.0
        lags = [delay.lag for delay in model.delays if delay.function < len(model.states)]
        self._longest_step = min(lags, default=np.inf)
        self._evaluations_left = 0
        self._past: list[Any] = []  # SciPy's dense output of each step

    def integrate(
        self, state: Floats, points: Floats, tolerance: float, most_evaluations: int
    ) -> Iterator[Floats]:
        """The states at `points` of each element in turn, ending early if the integration fails.

        `points` rise to one. The integrator restarts at every node, where the control may jump.
        """
        self._evaluations_left, self._past = most_evaluations, []
        nodes = self._trajectory.nodes
        sizes = np.abs(self._trajectory.coefficients[: len(state)]).max(axis=(1, 2))
        accuracy = {"rtol": tolerance, "atol": 0.01 * tolerance * np.where(sizes > 0, sizes, 1)}
        for element, times in enumerate(self._trajectory.times_at(points)):
            try:
                state = state + self._jump_into(element)
                states = self._across(element, state, nodes[element], times, accuracy)
            except _GaveUp:
                return
            state = states[:, -1]
            yield states

    def _jump_into(self, element: int) -> Floats:
        begun = self._model.phases[
            self._phases[max(element - 1, 0)] + 1 : self._phases[element] + 1
        ]
        jump = np.zeros(len(self._model.states))
        for name in {name for phase in begun for name in phase.jumps}:
            at = partial(self._trajectory.evaluate, name, self._trajectory.nodes[element])
            jump[self._model.states.index(name)] = at() - at(before=True)
        return jump

    def _across(
        self, element: int, state: Floats, start: float, times: Floats, accuracy: dict[str, Any]
    ) -> Floats:
        from scipy.integrate import solve_ivp  # slow to import, and seldom needed

        def run(span: Sequence[float], **output: Any) -> Any:
            found = solve_ivp(
                self._rates, span, state, "LSODA", args=(element, span), **accuracy, **output
            )
            if not found.success or not np.isfinite(found.y).all():
                raise _GaveUp
            return found

        if np.isinf(self._longest_step):
            return np.asarray(run((start, times[-1]), t_eval=times).y)
        steps = int(np.ceil((times[-1] - start) / self._longest_step * (1 - 1e-9)))
        if steps > self._evaluations_left:
            raise _GaveUp
        for span in pairwise(np.linspace(start, times[-1], steps + 1)):
            found = run(span, dense_output=True)
            self._past.append(found.sol)
            state = found.y[:, -1]
        return np.column_stack([self._integrated(time) for time in times])

    def _integrated(self, time: float) -> Floats:
        place = bisect(self._past, time, key=lambda piece: piece.t_min)
        return np.asarray(self._past[max(place - 1, 0)](time))

    def _delayed(self, delay: Delay, time: float) -> float:
        past = time - delay.lag
        if past < self._trajectory.nodes[0]:
            return float(delay.history(np.array([past]))[0])
        if delay.function < len(self._model.states) and self._past:
            return float(self._integrated(past)[delay.function])
        return float(self._trajectory.evaluate(self._model.functions[delay.function], past))

    def _rates(self, time: float, state: Floats, element: int, span: Sequence[float]) -> Floats:
        self._evaluations_left -= 1
        if self._evaluations_left < 0 or not np.isfinite(state).all():
            raise _GaveUp
        trajectory, layout, inputs = self._trajectory, self._layout, self._inputs
        left, right = trajectory.nodes[element : element + 2]
        basis = legendre_values(trajectory.degree, (time - left) / (right - left))
        inputs[layout.functions] = trajectory.coefficients[:, element] @ basis
        inputs[layout.functions][: len(state)] = state
        # At either end, the formulas must be on this element's side of a jump.
        inputs[layout.time] = time = min(max(time, span[0] + self._hair), span[1] - self._hair)
        inputs[layout.delayed] = [self._delayed(delay, time) for delay in self._model.delays]
        inputs[layout.rates] = self._rate_coefficients[:, element] @ basis
        return self._equations[self._phases[element]].rates(inputs)


class _Equations:
    """y' from the equations, by Newton's method unless they are linear in y' with fixed factors."""

    def __init__(self, model: Model, samples: Floats) -> None:
        self._kernel, self._layout = model.path, Layout(model)
        pattern, equations = model.path.jacobian_pattern, self._layout.equations
        rows = np.unique(pattern[pattern[:, 1] < len(model.states), 0])
        self._rows = rows[(rows >= equations.start) & (rows < equations.stop)]
        self.is_solvable = len(self._rows) == len(model.states)
        if self.is_solvable:
            masses = self._mass(samples).transpose(2, 0, 1)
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

    def rates(self, inputs: Floats) -> Floats:
        """Starts from the rates in `inputs`, and may overwrite them."""
        layout = self._layout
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
