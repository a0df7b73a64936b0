"""States that grow from a tiny start, as an epidemic does.

A penalty can wipe such a seed out for next to nothing, and a guess that holds it still says nothing
of how large it gets. So these problems are simulated first, and their equations are held as firmly
as the seed is small.
"""

from dataclasses import replace

import numpy as np

from pbf_core.problem.model import Model
from pbf_core.solving.attempt import LEAST_PENALTY_SCALE, Plan
from pbf_core.solving.dynamics import simulated_guess
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Layout, as_dense, path_inputs

GROWTH = 300  # from which on a start counts as a seed
MOST_GROWTH = 1e8  # beyond which the simulation has blown up, and is no guess
LEEWAY = 10  # the penalty's scale over the square of the seed's share of its state's size


def grown_from_seeds(model: Model, guess: Trajectory) -> Trajectory | None:
    """What the guessed controls produce, if some state then grows from a seed."""
    if not _is_unstable_at_the_start(model, guess):
        return None
    simulated = simulated_guess(model, guess)
    if simulated is None:
        return None
    starts, peaks = _starts_and_peaks(model, simulated)
    growth = (peaks[starts > 0] / starts[starts > 0]).max(initial=0)
    return simulated if GROWTH < growth < MOST_GROWTH else None


def holding_seeds(plan: Plan, grown: Trajectory) -> Plan:
    """With an ω so small that no seed can be wiped out at a profit."""
    starts, peaks = _starts_and_peaks(plan.model, grown)
    seeds = (starts > 0) & (peaks > GROWTH * starts)
    share = (starts / plan.scaling.functions[: len(starts)])[seeds].min()
    scale = float(np.clip(LEEWAY * share**2, LEAST_PENALTY_SCALE, 1))
    omega = plan.weights.omega * scale / plan.weights.penalty_scale
    return replace(plan, weights=replace(plan.weights, omega=omega, penalty_scale=scale))


def _starts_and_peaks(model: Model, trajectory: Trajectory) -> tuple[np.ndarray, np.ndarray]:
    states = len(model.states)
    peaks = np.abs(trajectory.coefficients[:states, :, 0]).max(axis=1)
    starts = np.abs(trajectory.values(trajectory.nodes[0])[:states])
    return np.where(starts > 1e-13 * peaks, starts, 0), peaks  # zero, but for rounding


def _is_unstable_at_the_start(model: Model, guess: Trajectory) -> bool:
    """Whether the equations are nonlinear, and their linearisation would grow a seed in time."""
    layout, states = Layout(model), len(model.states)
    if not (len(model.path_equations) == states > 0 and len(model.path.hessian_pattern)):
        return False
    inputs = path_inputs(model, guess, guess.nodes[:1]).repeat(2, axis=1)
    inputs[layout.functions, 1] = 1.1 * inputs[layout.functions, 1] + 0.1
    slopes = as_dense(model.path, model.path.jacobian(inputs), layout.outputs, layout.inputs)
    here, elsewhere = slopes[layout.equations].transpose(2, 0, 1)
    if not np.isfinite(here).all() or (here == elsewhere).all():
        return False
    try:
        linear = -np.linalg.solve(here[:, layout.rates], here[:, layout.functions][:, :states])
        fastest = np.linalg.eigvals(linear).real.max()
    except np.linalg.LinAlgError:
        return False
    return bool(fastest * np.ptp(guess.nodes) > np.log(GROWTH))
