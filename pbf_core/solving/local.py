"""Refinement from one solution alone, with no second mesh to compare it with."""

from dataclasses import replace

import numpy as np

from pbf_core.solving import meshes, refinement
from pbf_core.solving.attempt import Attempt, Plan
from pbf_core.solving.degrees import SMOOTH, decay, next_degrees
from pbf_core.solving.estimate import Estimate, switches_of

RESIDUAL_AIM = 8  # times the tolerance: what a mesh is refined to before it is halved
MOST_LOCAL_PIECES = 4
SLACK = 0.1  # of a piece, which is not worth another
LAYER = 3  # how much larger the squared residual beside a fixed node is, if it holds a layer
# A squared residual under these shares of the worst is left alone. A layer's echo carries far.
ECHO, ECHO_OF_A_LAYER = 1e-6, 1e-2
CERTAIN = 0.1  # a switch whose doubt is under this share of its offset needs its node, not pieces
QUADRATURE_SHARE, STEEP = 0.1, 1.3  # of the error; and between the two points nearest a node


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


def misses_a_singularity(fine: Attempt, found: Estimate) -> bool:
    """Whether the cost is infinite at a fixed node, and the quadrature is much of the error."""
    plan, trajectory = fine.plan, fine.trajectory
    if plan.clustered or plan.options.method != "pbf" or plan.options.quadrature_points:
        return False
    quadrature = abs(fine.seen_objective - fine.measures.objective) / fine.objective_size
    if quadrature < max(plan.options.tolerance, QUADRATURE_SHARE * found.objective):
        return False
    costs = np.abs(fine.samples.outputs[0]).reshape(len(trajectory.lengths), -1)
    ends = meshes.among(meshes.fractions_of(trajectory), meshes.fixed_nodes(plan.model, trajectory))
    inward = np.concatenate([costs[ends[:-1], :2], costs[ends[1:], :-3:-1]])
    return bool((inward[:, 0] > STEEP * inward[:, 1]).any())
