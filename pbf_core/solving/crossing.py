"""Lets a free time move past a break or another instant.

A mesh keeps its instants in the order that they started in, which the problem may not ask for.
Where the optimiser presses two together, they are swapped and it runs again.
"""

from dataclasses import replace

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer import Settings
from pbf_core.solving.attempt import Attempt
from pbf_core.solving.monitor import Monitor
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.guess import retimed
from pbf_core.transcription.required import are_in_order, required_fractions, with_nodes
from pbf_core.transcription.sampling import limits

FIRST_STEP = 0.01  # of the horizon
MOST_CROSSINGS = 60
SETTINGS = Settings(1e-2, 150, acceptable=1e-6)


def across_instants(first: Attempt, monitor: Monitor) -> Attempt:
    """The best attempt over the orders that pressure leads to.

    Among many breaks the step doubles until the pressure turns, and then halves, as in bisection.
    """
    best = latest = first
    step, growth, last, seen = FIRST_STEP, 2.0, None, set()
    for _ in range(MOST_CROSSINGS):
        direction = _pressure(latest)
        if direction is None or monitor.interruption or _order(latest) in seen:
            break
        seen.add(_order(latest))
        if last is not None:
            growth = 0.5 if direction @ last < 0 else growth
            step = min(step * growth, 0.5)
        source = _moved(latest, direction, step)
        if source is None:
            break
        wanted = required_fractions(first.plan.model, source.parameter_values)
        plan = first.plan.on_mesh(with_nodes(_without_slivers(first.plan.fractions), wanted))
        latest = replace(plan, scaling=latest.plan.scaling).run(source, SETTINGS, monitor.observe)
        best, last = min(best, latest, key=_rank), direction
    return best


def _pressure(attempt: Attempt) -> Floats | None:
    """The change of the parameters that takes each pressed pair one unit of time further."""
    clock, program = attempt.program.grid.clock, attempt.program
    if not clock.crossable.any():
        return None
    parts = clock.moving_parts
    shares = parts @ np.append(1, attempt.trajectory.parameter_values) / clock.duration
    # On the central path a slack times its multiplier is τ, and here the multiplier is the larger.
    is_pressed = shares < np.clip(np.sqrt(program.barrier), 1e-5, 1e-3)
    if not (is_pressed & clock.crossable).any():
        return None
    direction = np.linalg.lstsq(parts[is_pressed, 1:], -1.0 * clock.crossable[is_pressed])[0]
    return direction if np.abs(direction).max() > 1e-9 else None


def _order(attempt: Attempt) -> bytes:
    values = attempt.trajectory.parameter_values
    times = [instant.at(values) for instant in attempt.plan.model.instants]
    return np.argsort(times, kind="stable").tobytes()


def _moved(attempt: Attempt, direction: Floats, step: float) -> Trajectory | None:
    """Each phase stretched to its new length, by the longest step that the problem allows."""
    model, old = attempt.plan.model, attempt.trajectory
    lower, upper = limits(model, model.parameters)
    # An uneven share, so that the time does not land on another break.
    for share in 1.0137 * step * 0.25 ** np.arange(8):
        values = old.parameter_values + share * (old.nodes[-1] - old.nodes[0]) * direction
        if (lower <= values).all() and (values <= upper).all() and are_in_order(model, values):
            return retimed(model, old, values)
    return None


def _without_slivers(fractions: Floats) -> Floats:
    inner = fractions[1:-1]
    return np.concatenate([[0], inner[(np.diff(fractions[:-1]) > 1e-5) & (inner < 1 - 1e-5)], [1]])


def _rank(attempt: Attempt) -> tuple[bool, float]:
    if attempt.converged and not attempt.multipliers_diverge:
        return False, attempt.plan.model.sense * attempt.measures.objective
    return True, attempt.measures.residual
