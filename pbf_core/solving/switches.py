"""Finds where a control jumps, to within a small part of an element.

The integral of a control has a kink at each jump, and its values at the nodes are accurate even
where the control itself wiggles. Continuing that integral from both sides and intersecting the two
curves gives the time: Harten's subcell resolution (1989).
"""

from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats

Polynomial = list[float]  # by rising power; NumPy's class costs a millisecond for each switch

SMALLEST_JUMP = 0.04  # as a share of the control's range
STENCIL = 6


@dataclass(frozen=True)
class Switch:
    """`jump` is a share of the control's range, and `doubt` the likely error in `time`."""

    time: float
    jump: float
    doubt: float


def find_switches(nodes: Floats, means: Floats, extent: float) -> list[Switch]:
    """`means` are the control's means over the elements, and `extent` is its range."""
    integral = np.concatenate([[0.0], np.cumsum(means * np.diff(nodes))]) / extent
    steps = np.abs(np.diff(means, prepend=means[0], append=means[-1])) / extent
    inner = np.arange(2, len(nodes) - 2)
    peaks = (steps[inner] > steps[inner - 1]) & (steps[inner] >= steps[inner + 1])
    candidates = inner[peaks & (steps[inner] > SMALLEST_JUMP / 2)]
    found = (_locate(nodes, integral, int(node)) for node in candidates)
    return [switch for switch in found if switch]


def _locate(nodes: Floats, integral: Floats, node: int) -> Switch | None:
    """Looks for a jump in the two elements that meet at `node`."""
    width = nodes[node + 1] - nodes[node - 1]
    local, areas = (nodes - nodes[node]) / width, (integral - integral[node]) / width
    left, left_doubt = _arc(local[node - 1 :: -1], areas[node - 1 :: -1])
    right, right_doubt = _arc(local[node + 1 :], areas[node + 1 :])
    gap = [b - a for a, b in zip(left, right, strict=True)]
    place = 0.0
    for _ in range(4):
        value, slope = _at(gap, place)
        if abs(slope) < SMALLEST_JUMP:
            return None
        place -= value / slope
        if not local[node - 1] < place < local[node + 1]:
            return None
    jump = abs(_at(gap, place)[1])
    doubt = (left_doubt + right_doubt) / jump
    if doubt > 0.1:
        return None  # a steep but smooth rise continues into itself
    return Switch(float(nodes[node] + place * width), jump, doubt * width)


def _at(curve: Polynomial, place: float) -> tuple[float, float]:
    """Its value and its slope, by Horner's rule."""
    value = slope = 0.0
    for coefficient in reversed(curve):
        value, slope = value * place + coefficient, slope * place + value
    return value, slope


def _arc(points: Floats, values: Floats) -> tuple[Polynomial, float]:
    """One side's integral, continued to the jump, and its likely error there.

    A misplaced node disturbs a singular arc for an element or two, so those may be passed over.
    """
    curve, doubt = _continued(points[:STENCIL], values[:STENCIL])
    for skipped in range(1, min(3, len(points) - 3)):
        chosen = slice(skipped, skipped + STENCIL)
        farther, less = _continued(points[chosen], values[chosen])
        if less < doubt and abs(farther[0] - curve[0]) < 30 * doubt:
            curve, doubt = farther, less
    return curve, doubt


def _continued(points: Floats, values: Floats) -> tuple[Polynomial, float]:
    """Newton's interpolant from the first point on, for as long as its terms shrink at zero.

    A term that grows has met another switch. Also returns the size of the last term weighed.
    """
    times, differences, size = points.tolist(), values.tolist(), 1.0
    curve, factor = ([first] + [0.0] * (STENCIL - 1) for first in (differences[0], 1.0))
    for order in range(1, len(points)):
        differences = [
            (differences[k + 1] - differences[k]) / (times[k + order] - times[k])
            for k in range(len(differences) - 1)
        ]
        root = times[order - 1]
        factor = [lower - root * own for lower, own in zip([0.0, *factor], factor, strict=False)]
        term = abs(differences[0] * factor[0])
        if order == 2 and term > 0.1 * abs(points[0]):
            return curve, min(term, 0.04)
        if order > 2 and term > 0.5 * size:
            break
        curve = [own + differences[0] * new for own, new in zip(curve, factor, strict=True)]
        size = term
    return curve, size if len(points) > 2 else 0.02
