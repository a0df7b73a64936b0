"""Refinement from one solution alone, with no second mesh to compare it with."""

from dataclasses import replace

import numpy as np

from pbf_core.solving import meshes, refinement
from pbf_core.solving.attempt import Attempt, Plan
from pbf_core.solving.degrees import SMOOTH, decay, next_degrees
from pbf_core.solving.estimate import switches_of

HALVING_GAIN = 30  # by which halving a mesh can be expected to cut its residual
RESIDUAL_AIM = 8  # times the tolerance: what a mesh is refined to before it is halved
MOST_LOCAL_PIECES = 4
SLACK = 0.1  # of a piece, which is not worth another
LAYER = 3  # how much larger the squared residual beside a fixed node is, if it holds a layer
# A squared residual under these shares of the worst is left alone. A layer's echo carries far.
ECHO, ECHO_OF_A_LAYER = 1e-6, 1e-2
MISPLACED = 3  # times the tolerance on the shape: what a switch that misses its node may cost
CERTAIN = 0.1  # a switch whose doubt is under this share of its offset needs its node, not pieces


def is_plainly_coarse(attempt: Attempt, at_switches: bool) -> bool:
    """Whether even its halves would miss the tolerance, in the residual or `at_switches`."""
    tolerance, mesh = attempt.plan.options.tolerance, meshes.fractions_of(attempt.trajectory)
    if (is_coarse := attempt.relative_residual > HALVING_GAIN * tolerance) or not at_switches:
        return is_coarse
    offsets = ((each, np.abs(mesh - each.time).min()) for each in switches_of(attempt))
    allowed = MISPLACED * refinement.shape_tolerance(tolerance)
    return any(s.doubt < CERTAIN * off and s.jump**2 * off > allowed for s, off in offsets)


def where_the_residual_is(attempt: Attempt) -> Plan | None:
    """A higher degree where the solution is smooth, and shorter elements where it is not."""
    plan, trajectory = attempt.plan, attempt.trajectory
    squares = attempt.residual_squares.max(axis=0, initial=0)
    if not squares.any():
        return None
    mesh, fixed = meshes.fractions_of(trajectory), meshes.fixed_nodes(plan.model, trajectory)
    rate = decay(attempt)
    # A layer shows in the element beside it far more than in the next.
    beside = np.concatenate([[0, 0], squares * (rate > SMOOTH), [0, 0]])
    rough = meshes.among(mesh, fixed)
    rough &= np.maximum(beside[1:-2], beside[2:-1]) > LAYER * np.maximum(beside[3:], beside[:-3])
    worst = squares.argmax()
    echo = ECHO_OF_A_LAYER if rough[worst : worst + 2].any() else ECHO
    enough = (RESIDUAL_AIM * plan.options.tolerance) ** 2 / len(squares)
    wanted = (squares / max(enough, echo * squares.max())) ** (0.5 / attempt.program.grid.degrees)
    in_layer = (rough[1:] | rough[:-1]) & (wanted > 1)
    wanted[in_layer] = ((squares / enough) ** (0.5 / attempt.program.grid.degrees))[in_layer]
    switches = [s for s in switches_of(attempt) if np.abs(fixed - s.time).min() > 3 * s.doubt]
    for switch in switches:
        element = mesh.searchsorted(switch.time) - 1
        if switch.doubt < CERTAIN * np.abs(mesh - switch.time).min():
            wanted[element] = min(wanted[element], 1)
    degrees, wanted = next_degrees(attempt, wanted)
    pieces = np.ceil(wanted - SLACK).clip(1, MOST_LOCAL_PIECES).astype(np.intp)
    finer = np.union1d(mesh, meshes.split(mesh, pieces, rough, trajectory.nodes[0]))
    finer = refinement.onto_switches(finer, switches, fixed, plan.options.tolerance)
    if 2 * (len(finer) - 1) > plan.options.max_elements:
        return None
    return replace(plan, fractions=mesh, degrees=degrees).on_mesh(finer)
