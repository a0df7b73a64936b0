"""From an estimate of the error to the next mesh. The constants were chosen on the catalogue."""

from collections.abc import Iterator

import numpy as np

from pbf_core.arrays import Flags, Floats, Ints
from pbf_core.solving.estimate import Estimate
from pbf_core.solving.hamiltonian import NOISE
from pbf_core.solving.meshes import among, split, with_node
from pbf_core.solving.switches import Switch

MOST_PIECES = 3  # into which one round cuts an element, since the estimate is only asymptotic
SAFETY = 0.3  # of the squared tolerance, which refinement aims at
ECHO = 1e-4  # a squared error under this share of the worst is often only its echo
POOR = 0.05  # a change in F above this says little about where elements are needed,
LAYER = 0.95  # unless this share of the change is in a few elements
LOPSIDED = 10  # a change this much larger in one half of an element marks a layer
NOTABLE_RESIDUAL, NOTABLE_CHANGE, LARGE_CHANGE = 0.03, 0.01, 0.1  # as shares of the largest
RATIONS = (1, 1 / 2, 1 / 4, 1 / 8)  # of the elements that want refining
NEGLIGIBLE_GAIN = 0.1  # of the tolerance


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
    if found.objective > tolerance and residual_matters:
        keep(found.residuals > NOTABLE_RESIDUAL * found.residuals.max())
    if found.objective > tolerance or found.changes.sum() > tolerance / 2:
        changes = _changes_apart_from_switches(found, tolerance)
        least = 0.0 if found.objective > tolerance else 0.1 * tolerance / count
        keep(changes > max(least, NOTABLE_CHANGE * found.changes.max()))
        pairs = changes.reshape(-1, 2)
        lopsided = (pairs > LOPSIDED * pairs[:, ::-1]).ravel()
        keep(2 * (lopsided & (changes > LARGE_CHANGE * found.changes.max())))
        if is_layer and found.objective > 100 * tolerance:
            keep(3 * (changes > LARGE_CHANGE * found.changes.max()))
    for switch in found.switches:
        if switch.jump**2 * switch.doubt > 0.2 * tolerance:
            node = int(np.abs(found.fractions - switch.time).argmin())
            keep(np.abs(np.arange(count) + 0.5 - node) < 3)
    return pieces


def _changes_apart_from_switches(found: Estimate, tolerance: float) -> Floats:
    """Moving the node removes a switch's change; splitting only resolves the barrier's layer."""
    changes = found.changes.copy()
    for switch in found.switches:
        if switch.doubt < 0.1 * max(found.offset(switch), tolerance):
            pair = int(np.searchsorted(found.fractions, switch.time) - 1) // 2
            changes[max(2 * pair - 2, 0) : 2 * pair + 4] = 0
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
