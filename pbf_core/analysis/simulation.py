"""An independent check: the computed control, fed to an ODE solver."""

from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.solution import Solution
from pbf_core.solving.dynamics import dynamics_of
from pbf_core.transcription.sampling import on_nodes

POINTS = np.linspace(0, 1, 7)[1:]
TOLERANCE = 1e-10
MOST_EVALUATIONS = 200_000


@dataclass(frozen=True, eq=False)
class Simulation:
    """`drift` is each state's largest distance from the solution. `times` end where it did."""

    times: Floats
    states: dict[str, Floats]
    drift: dict[str, float]
    message: str


def simulate(solution: Solution) -> Simulation | None:
    """Integrates from the solution's own initial state. None unless the model is an ODE."""
    model, trajectory = solution.problem.model, solution.trajectory
    with np.errstate(all="ignore"):
        dynamics = dynamics_of(model, trajectory)
        if dynamics is None:
            return None
        start = trajectory.values(trajectory.nodes[:1])[: len(model.states)]
        pieces = list(dynamics.integrate(start[:, 0], POINTS, TOLERANCE, MOST_EVALUATIONS))
    times = np.append(trajectory.nodes[0], trajectory.times_at(POINTS)[: len(pieces)])
    states = np.hstack([start, *pieces])
    if model.phases:
        times = on_nodes(trajectory.nodes, times)
    drift = np.abs(states - trajectory.values(times, before=True)[: len(states)]).max(axis=1)
    message = f"The control was integrated by SciPy's LSODA to a tolerance of {TOLERANCE:g}."
    if any(phase.jumps for phase in model.phases):
        message += " Where a state jumps, it was given the jump of the solution."
    if len(pieces) < solution.elements:
        message = (
            f"The integration broke down after t = {times[-1]:.6g}: under this control the state "
            "runs away or leaves the domain of the equations."
        )
    return Simulation(
        times,
        dict(zip(model.states, states, strict=True)),
        dict(zip(model.states, drift.tolist(), strict=True)),
        message,
    )
