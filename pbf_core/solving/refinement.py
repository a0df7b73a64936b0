"""From an estimate of the error to the next mesh. The constants were chosen on the catalogue."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pbf_core.arrays import Flags, Floats, Ints
from pbf_core.options import Options
from pbf_core.solving.attempt import Attempt, Plan
from pbf_core.solving.degrees import next_degrees
from pbf_core.solving.estimate import SWITCH_WEIGHT, Estimate
from pbf_core.solving.meshes import among, fixed_nodes, fractions_of, split, with_node
from pbf_core.solving.moves import NOISE
from pbf_core.solving.switches import Switch
from pbf_core.solving.weights import is_balanced

MOST_PIECES = 3  # into which one round cuts an element, since the estimate is only asymptotic
SAFETY = 0.3  # of the squared tolerance, which refinement aims at
ECHO = 1e-4  # a squared error under this share of the worst is often only its echo
POOR = 0.05  # a change in F above this says little about where elements are needed,
LAYER = 0.95  # unless this share of the change is in a few elements
LOPSIDED = 10  # a change this much larger in one half of an element marks a layer
NOTABLE_RESIDUAL, NOTABLE_CHANGE, LARGE_CHANGE = 0.03, 0.01, 0.1  # as shares of the largest
RATIONS = (1, 1 / 2, 1 / 4, 1 / 8)  # of the elements that want refining
SHAPE = 1.5  # times the tolerance
FAST = 0.4  # the share of 2ᵖ by which halving must cut the residual before a degree rises
SHARP = 1e-3  # of the horizon: a switch that is located less well may be a steep rise
QUADRATURE_SHARE, STEEP = 0.1, 1.3  # of the error; and between the two points nearest a node
EXPLAINED = 0.1  # of the change around a switch: what its misplacement must account for
NEGLIGIBLE_GAIN = 0.1  # of the tolerance


def shape_tolerance(tolerance: float) -> float:
    """For the mean square change in the functions. Its root follows a looser tolerance."""
    return SHAPE * tolerance * max(tolerance / Options.tolerance, 1)


def next_plan(coarse: Attempt, fine: Attempt, found: Estimate) -> Plan | None:
    """The mesh and the degrees of the next round; None if it would have too many elements."""
    options, tolerance = fine.plan.options, fine.plan.options.tolerance
    plan = replace(fine.plan, fractions=found.fractions[::2], degrees=coarse.plan.degrees)
    if _misses_a_singularity(fine, found):
        return replace(plan, clustered=True)
    if not is_balanced(fine):
        tolerance = min(tolerance, max(found.residual / 3, tolerance / 100))
    unresolved = coarse.penalty_terms[1] + fine.penalty_terms[1]
    residual_matters = (
        not fine.program.overdetermined.any()
        or unresolved > NOTABLE_CHANGE * found.objective * fine.objective_size
    )
    orders = coarse.program.grid.degrees.repeat(2)
    pieces = pieces_wanted(found, tolerance, orders, residual_matters)

    if plan.clustered and found.objective > tolerance:
        steep = among(found.fractions, _steep_ends(fine))
        pieces[steep[1:] | steep[:-1]] = MOST_PIECES

    is_fast = coarse.relative_residual > FAST * 2.0 ** orders.min() * fine.relative_residual
    # Where switches are the error, a higher degree only widens the band.
    if is_fast and not any(switch.doubt < SHARP for switch in found.switches):
        degrees, wanted = next_degrees(coarse, 2.0 * pieces.reshape(-1, 2).max(axis=1))
        still = np.minimum(pieces, wanted.repeat(2) // 2).astype(np.intp)
        pieces = np.where((degrees > plan.degrees).repeat(2), still, pieces)
        plan = replace(plan, degrees=degrees)
    fixed, start = fixed_nodes(plan.model, fine.trajectory), fine.trajectory.nodes[0]
    for fewer in ever_fewer(pieces, found):
        mesh = next_mesh(found, fewer, fixed, start, options.tolerance)
        if 2 * (len(mesh) - 1) <= options.max_elements:
            return plan.on_mesh(mesh)
    return None


def pieces_for(errors: Floats, enough: float, exponent: Floats | float, most: int) -> Ints:
    """How many pieces bring each squared error down to `enough`; none if it is there already.

    The error of an element falls with its length to the power 1/`exponent`.
    """
    level = max(enough, ECHO * errors.max())
    wanted = np.ceil(np.clip((errors / level) ** exponent, 1, most)).astype(np.intp)
    return np.where(errors > level, wanted, 0)


def pieces_wanted(found: Estimate, tolerance: float, orders: Ints, residual_matters: bool) -> Ints:
    """For each half of a coarse element: 0 if it need not become an element, else how many pieces.

    If `residual_matters`, the residual may be what changed the objective, through locking or
    through cheating; the changes in the functions would not show where.
    """
    count, enough = len(found.residuals), SAFETY * tolerance**2
    shape = shape_tolerance(tolerance) / SHAPE
    pieces = np.zeros(count, dtype=np.intp)

    def keep(wanted: Flags | Ints) -> None:
        np.maximum(pieces, wanted, out=pieces)

    if found.residual > tolerance:
        keep(pieces_for(found.residuals, enough / count, 1 / (2 * orders), MOST_PIECES))
    if found.excesses.max() > tolerance:
        keep(pieces_for(found.excesses**2, enough, 1 / 4, MOST_PIECES))
    if found.quadrature.sum() > SAFETY * tolerance:
        keep(
            pieces_for(
                found.quadrature**2,
                (SAFETY * tolerance / count) ** 2,
                1 / (6 * orders),
                MOST_PIECES,
            )
        )
    is_layer = np.sort(found.changes)[-4:].sum() > LAYER * found.changes.sum()
    if found.objective > POOR and not is_layer:
        keep(found.changes > ECHO**2 * found.changes.max())
        return pieces
    if found.objective > tolerance:
        gaps = _apart_from_switches(found.gaps, found, tolerance)
        keep(gaps > max(SAFETY * tolerance / count, NOTABLE_CHANGE * found.gaps.max()))
    if found.objective > tolerance and residual_matters:
        keep(found.residuals > NOTABLE_RESIDUAL * found.residuals.max())
    if found.objective > tolerance or found.changes.sum() > shape / 2:
        changes = _apart_from_switches(found.changes, found, tolerance)
        least = 0.0 if found.objective > tolerance else 0.1 * shape / count
        keep(changes > max(least, NOTABLE_CHANGE * found.changes.max()))
        pairs = changes.reshape(-1, 2)
        lopsided = (pairs > LOPSIDED * pairs[:, ::-1]).ravel()
        keep(2 * (lopsided & (changes > LARGE_CHANGE * found.changes.max())))
        if is_layer and found.objective > 100 * tolerance:
            keep(3 * (changes > LARGE_CHANGE * found.changes.max()))
    for switch in found.switches:
        if switch.jump**2 * switch.doubt * SWITCH_WEIGHT > shape:
            node = int(np.abs(found.fractions - switch.time).argmin())
            keep(np.abs(np.arange(count) + 0.5 - node) < 3)
    return pieces


def _apart_from_switches(changes: Floats, found: Estimate, tolerance: float) -> Floats:
    """Moving the node removes a switch's change; splitting only resolves the barrier's layer."""
    changes = changes.copy()
    for switch in found.switches:
        if switch.doubt < 0.1 * max(found.offset(switch), tolerance):
            pair = int(np.searchsorted(found.fractions, switch.time) - 1) // 2
            near = slice(max(2 * pair - 2, 0), 2 * pair + 4)
            explains = found.misplacement(switch) > EXPLAINED * found.changes[near].sum()
            if explains or found.objective <= tolerance:
                changes[near] = 0
    return changes


def ever_fewer(pieces: Ints, found: Estimate) -> Iterator[Ints]:
    """`pieces`, and in case that makes too many elements, only halves, and only the worst ones."""
    yield pieces
    harm = np.maximum(found.changes / found.changes.sum(), found.residuals / found.residuals.sum())
    worst_first = np.argsort(-np.nan_to_num(harm) * (pieces > 0), kind="stable")
    for share in RATIONS:
        fewer, kept = np.zeros_like(pieces), worst_first[: int(share * np.count_nonzero(pieces))]
        fewer[kept] = pieces[kept] > 0
        if fewer.any():
            yield fewer


def next_mesh(
    found: Estimate, pieces: Ints, fixed: Floats, start: float, tolerance: float
) -> Floats:
    """The coarse mesh, split as `pieces` asks, with nodes moved onto the switches."""
    halves = found.fractions
    mesh = np.union1d(halves[::2], split(halves, pieces, among(halves, fixed), start))
    mesh = onto_switches(mesh, found.switches, fixed, tolerance)
    is_polishing = found.error <= tolerance
    for target in found.moves.worth(NOISE if is_polishing else NEGLIGIBLE_GAIN * tolerance):
        mesh = with_node(mesh, target, mesh)
    return mesh


def onto_switches(mesh: Floats, switches: list[Switch], held: Floats, tolerance: float) -> Floats:
    """The mesh with a node on each switch. The `held` nodes stay."""
    for switch in sorted(switches, key=lambda switch: switch.doubt):
        if np.abs(held - switch.time).min() > max(3 * switch.doubt, 0.01 * tolerance):
            mesh = with_node(mesh, switch.time, held)
            held = np.append(held, switch.time)
    return mesh


def _misses_a_singularity(fine: Attempt, found: Estimate) -> bool:
    """Whether the cost is infinite at a fixed node, and the quadrature is much of the error."""
    plan = fine.plan
    if plan.clustered or plan.options.method != "pbf" or plan.options.quadrature_points:
        return False
    quadrature = abs(fine.seen_objective - fine.measures.objective) / fine.objective_size
    if quadrature < max(plan.options.tolerance, QUADRATURE_SHARE * found.objective):
        return False
    return bool(_steep_ends(fine).size)


def _steep_ends(attempt: Attempt) -> Floats:
    """The fixed nodes towards which the running cost rises as if to infinity."""
    mesh = fractions_of(attempt.trajectory)
    costs = np.abs(attempt.samples.outputs[0]).reshape(len(mesh) - 1, -1)
    is_steep = np.append(costs[:, 0] > STEEP * costs[:, 1], False)
    is_steep[1:] |= costs[:, -1] > STEEP * costs[:, -2]
    return mesh[is_steep & among(mesh, fixed_nodes(attempt.plan.model, attempt.trajectory))]
