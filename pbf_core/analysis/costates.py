"""Costates, the Hamiltonian and the switching functions, from the optimiser's multipliers.

The convention is that of the minimum principle. For y' = g(y, u) and a running cost f,

    H = f + λ·g,    λ' = −∂H/∂y,    λ(t_f) = ∂(terminal cost)/∂y,

and u minimises H. The switching function is ∂H/∂u: where it is positive u sits on its lower bound,
where negative on its upper, and it is zero on a singular or a free arc. A problem that maximises
is treated as the minimisation of the negative.

Implicit equations c(y', y, u) = 0 with multipliers μ give λ = −∂(f + μ·c)/∂y' and H = f + λ·y'.
Nonlinear path inequalities are adjoined directly, so λ can jump where a state meets a bound.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pbf_core.arrays import Floats
from pbf_core.solution import Solution
from pbf_core.solution.records import CONVERGED
from pbf_core.transcription.sampling import Layout, as_dense, path_inputs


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
    inputs = path_inputs(model, solution.trajectory, instants)
    # The integrands, then the equations: inequalities stay out of H, as the bounds do.
    adjoined = layout.equations.stop
    weights = np.vstack([np.ones_like(instants), solution.multipliers.values(instants)])[:adjoined]
    with np.errstate(all="ignore"):
        values = model.path.values(inputs)
        slopes = as_dense(model.path, model.path.jacobian(inputs), layout.outputs, layout.inputs)
        gradient = np.einsum("ok,oik->ik", weights, slopes[:adjoined])
        adjoint = -gradient[layout.rates]
        hamiltonian = (weights * values[:adjoined]).sum(0) + (adjoint * inputs[layout.rates]).sum(0)
    on_controls = gradient[layout.functions][len(model.states) :]
    return Costates(
        dict(zip(model.states, adjoint, strict=True)),
        hamiltonian,
        dict(zip(model.controls, on_controls, strict=False)),
    )
