"""Costates, the Hamiltonian and the switching functions, from the optimiser's multipliers.

The convention is that of the minimum principle. For y' = g(y, u) and a running cost f,

    H = f + λ·g,    λ' = −∂H/∂y,    λ(t_f) = ∂(terminal cost)/∂y,

and u minimises H. The switching function is ∂H/∂u: where it is positive u sits on its lower bound,
where negative on its upper, and it is zero on a singular or a free arc. A problem that maximises
is treated as the minimisation of the negative.

Implicit equations c(y', y, u) = 0 with multipliers μ give λ = −∂(f + μ·c)/∂y' and H = f + λ·y'.
Nonlinear path inequalities are adjoined directly, so λ can jump where a state meets a bound.
It also jumps at a reading and where a state does. A control that acts again after a delay d has
the switching function ∂H/∂u at t plus ∂H/∂u(t − d) at t + d.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pbf_core.arrays import Floats
from pbf_core.solution import Solution
from pbf_core.solution.records import CONVERGED
from pbf_core.transcription.sampling import Layout, on_nodes, path_inputs


@dataclass(frozen=True, eq=False)
class Costates:
    costates: dict[str, Floats]  # by state
    hamiltonian: Floats
    switching: dict[str, Floats]  # by control


def costates(solution: Solution, times: ArrayLike) -> Costates | None:
    """None unless the optimiser converged to a feasible point, where multipliers mean something."""
    if solution.status not in CONVERGED:
        return None
    model, instants = solution.problem.model, np.atleast_1d(np.asarray(times, dtype=float))
    layout = Layout(model)
    with np.errstate(all="ignore"):
        inputs, lagrangian, gradient = _lagrangian(solution, instants)
        adjoint = -gradient[layout.rates]
        hamiltonian = lagrangian + (adjoint * inputs[layout.rates]).sum(0)
        on_functions = gradient[layout.functions]
        for row, delay in enumerate(model.delays, layout.delayed.start):
            later = on_nodes(solution.mesh, instants + delay.lag)
            effect = _lagrangian(solution, later)[2][row]
            on_functions[delay.function] += np.where(later < solution.mesh[-1], effect, 0)
    on_controls = on_functions[len(model.states) :]
    return Costates(
        dict(zip(model.states, adjoint, strict=True)),
        hamiltonian,
        dict(zip(model.controls, on_controls, strict=False)),
    )


def _lagrangian(solution: Solution, times: Floats) -> tuple[Floats, Floats, Floats]:
    """The path kernel's inputs, and f + μ·(integrands, c) with its gradient by them.

    Inequalities stay out of it, as the bounds do.
    """
    model = solution.problem.model
    inputs, adjoined = path_inputs(model, solution.trajectory, times), Layout(model).equations.stop
    weights = np.vstack([np.ones_like(times), solution.multipliers.values(times)])[:adjoined]
    outputs, arguments = model.path.jacobian_pattern.T
    own = outputs < adjoined
    gradient = np.zeros(inputs.shape)
    np.add.at(gradient, arguments[own], weights[outputs[own]] * model.path.jacobian(inputs)[own])
    return inputs, (weights * model.path.values(inputs)[:adjoined]).sum(0), gradient
