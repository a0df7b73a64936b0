"""A warm start that goes on from the optimiser's own last point, with its multipliers.

After a small change Newton's method needs two or three steps from there, under the final ω and τ.
If the change moves the places where bounds are active, its steps are cut short. It then gives up,
and the caller starts as it would from any trajectory.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer import Progress, Settings, minimise
from pbf_core.options import Options
from pbf_core.problem import Problem
from pbf_core.solution import Solution
from pbf_core.solution.optimum import Optimum
from pbf_core.solving.attempt import WARM, Attempt, Plan
from pbf_core.solving.monitor import Monitor
from pbf_core.solving.search import FIRST_ELEMENTS
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.required import SAME, are_in_order, nearest

NEAR = 0.2  # the share by which each constant may move before the problem is scaled anew
MOST_GROWTH = 1.5  # of a mesh that is handed on, since refinement never takes a node away
PATIENCE, SECOND_PATIENCE = 15, 40  # iterations with the multipliers, and then without
OFF_CENTRE = 1e3  # times τ, for a bound's slack times its multiplier
SHORT_FIRST_STEP, SHORT_STEP = 0.2, 0.1


class Earlier(NamedTuple):
    """It `is_near` if the formulas are the same and the constants close, so its scaling serves."""

    optimum: Optimum
    is_near: bool


def earlier_optimum(
    problem: Problem, options: Options, solution: Solution | None
) -> Earlier | None:
    if solution is None or solution.optimum is None or solution.optimum.relaxation:
        return None
    optimum, ours = solution.optimum, problem.model
    scaled_for, constants = optimum.scaled_for, problem.constants
    is_near = (
        options == solution.options
        and len(optimum.degrees) <= MOST_GROWTH * optimum.first_elements
        and _have_the_same_formulas(problem, solution.problem)
        and not (ours.readings or problem.tables)
        and scaled_for is not None
        and scaled_for.keys() == constants.keys()
        and all(abs(constants[name] - old) <= NEAR * abs(old) for name, old in scaled_for.items())
        and are_in_order(ours, optimum.parameters)
    )
    return Earlier(optimum, is_near)


def _have_the_same_formulas(one: Problem, other: Problem) -> bool:
    """Those of Python functions cannot be compared."""
    formulas = getattr(one, "formulas", None)
    return formulas is not None and formulas == getattr(other, "formulas", None)


def resumed(
    plan: Plan, layout: Floats, optimum: Optimum, settings: Settings, monitor: Monitor
) -> Attempt | None:
    """None if `optimum` is of another shape or Newton's method gives up, unless interrupted.

    `layout` are the parameters at which to lay the mesh out.
    """
    if not np.array_equal(plan.degrees, optimum.degrees):
        return None
    if plan.scaling is optimum.scaling and not (plan.model.phases or plan.model.breaks):
        layout = optimum.parameters  # as before, so that the set-up may be known
    program = plan.transcribe(layout)
    sparsity = program.sparsity
    if (len(optimum.x), len(optimum.multipliers)) != (sparsity.unknowns, sparsity.rows):
        return None
    multipliers = program.converted(optimum.multipliers, optimum.scaling)
    point = program.at(optimum.x)
    bounds = slice(program.first_bound, None)
    weights = program.barrier_weights[program.first_bound - program.equations :]
    products = -multipliers[bounds] * point.rows[bounds] / weights
    if not ((products > 0) & (products < OFF_CENTRE * max(program.barrier, settings.pause))).all():
        return None  # an active bound has moved

    def observe(progress: Progress) -> bool:
        least = SHORT_STEP if progress.iterations > 1 else SHORT_FIRST_STEP * progress.iterations
        return monitor.observe(program, progress) or progress.step < least

    settings = replace(settings, max_iterations=PATIENCE, is_warm=True, multipliers=multipliers)
    attempt = Attempt(plan, program, minimise(program, point, settings, observe))
    return attempt if attempt.is_usable or monitor.interruption else None


def on_the_earlier_mesh(
    first: Plan, source: Trajectory, earlier: Earlier | None, monitor: Monitor
) -> Attempt | None:
    """For automatic mode: a solution on the coarse mesh of the earlier answer's last round.

    `first` is the plan that a search would begin with. Its nodes at jumps and pulses must be there.
    """
    coarse = earlier.optimum.coarse if earlier and earlier.is_near else None
    if coarse is None or not are_in_order(first.model, coarse.parameters):
        return None
    steps, mesh = first.fractions * FIRST_ELEMENTS, coarse.fractions
    special = first.fractions[np.abs(steps - steps.round()) > FIRST_ELEMENTS * SAME]
    has_known_times = bool(first.model.phases or first.model.breaks or first.model.delays)
    wanted = first.fractions if has_known_times else special
    if (np.abs(mesh[nearest(mesh, wanted)] - wanted) > SAME).any():
        return None
    plan = Plan(
        first.model,
        first.options,
        mesh,
        coarse.degrees,
        coarse.weights,
        coarse.scaling,
        coarse.clustered,
    )
    settings = Settings(coarse.barrier, SECOND_PATIENCE, is_warm=True, pause=coarse.barrier)
    attempt = resumed(plan, source.parameter_values, coarse, settings, monitor)
    attempt = attempt or plan.run(source, replace(settings, mu=WARM), monitor.observe)
    is_sound = attempt.is_usable and not attempt.program.grid.clock.crossable.any()
    return attempt if is_sound or monitor.interruption else None
