"""Leave out the points of a curve that nobody could see, and keep every peak of its ringing."""

import numpy as np

from pbf_core.arrays import Flags, Floats, Ints
from pbf_core.cache import Cache

MOST_POINTS = 1200
# Of a curve's range: a third of a pixel on the tallest chart.
_INVISIBLE = 7e-4
# Most curves, such as the exact one and the rivals', outlast a move of a slider.
_known: Cache[Ints] = Cache(capacity=2**20)


def thin(x: Floats, y: Floats, breaks: Ints, simplify: bool = True) -> Ints:
    """The points worth drawing. Every peak stays, and both sides of the gaps after `breaks`."""
    if len(x) <= (32 if simplify else MOST_POINTS):
        return np.arange(len(x))
    key = len(x), hash(x.tobytes()), hash(y.tobytes()), hash(breaks.tobytes()), simplify
    if (rows := _known.get(key)) is None:
        rows = _thinned(x, y, breaks, simplify)
        _known.put(key, rows, rows.nbytes + 500)
    return rows


def _thinned(x: Floats, y: Floats, breaks: Ints, simplify: bool) -> Ints:
    keep = np.zeros(len(x), bool)
    keep[[0, -1]] = keep[breaks] = keep[breaks + 1] = True
    x, y = ((values - values.min()) / (np.ptp(values) or 1.0) for values in (x, y))
    is_rising = bool(np.all(x[1:] >= x[:-1]))
    if is_rising and len(x) > 2 * MOST_POINTS:
        rows = _extremes(x, y, keep)
        return rows[_corners(x[rows], y[rows], keep[rows])] if simplify else rows
    if simplify and len(rows := _corners(x, y, keep)) <= MOST_POINTS:
        return rows
    return _extremes(x if is_rising else np.arange(len(x)) / len(x), y, keep)


def _extremes(x: Floats, y: Floats, keep: Flags) -> Ints:
    """For more wiggles than pixels: the lowest and highest point of each narrow column."""
    firsts = np.flatnonzero(np.diff(np.floor(x * (MOST_POINTS // 2)), prepend=-1))
    counts, keep = np.diff(firsts, append=len(x)), keep.copy()
    for extreme in (np.minimum, np.maximum):
        found = np.flatnonzero(y == extreme.reduceat(y, firsts).repeat(counts))
        keep[found[found.searchsorted(firsts)]] = True
    return np.flatnonzero(keep)


def _corners(x: Floats, y: Floats, keep: Flags) -> Ints:
    """Douglas and Peucker's simplification, splitting all chords at once.

    It starts from sixteen chords, and splits a long one at its middle as well as at its farthest
    point, which bounds the passes.
    """
    points, keep = x + 1j * y, keep.copy()
    keep[:: max(len(x) // 16, 1)] = True
    while True:
        rows = keep.nonzero()[0]
        counts, ends = rows[1:] - rows[:-1], points[rows]
        chords = ends[1:] - ends[:-1] + 1e-150
        # Seen from its chord, which then runs from 0 to 1, a point's distance is easy.
        seen = (points[:-1] - ends[:-1].repeat(counts)) * (1 / chords).repeat(counts)
        beyond = np.maximum(np.abs(seen.real - 0.5) - 0.5, 0)
        distance = np.abs(seen.imag) + beyond
        farthest = np.maximum.reduceat(distance, rows[:-1])
        split = farthest * np.abs(chords) > _INVISIBLE
        if not split.any() or len(rows) > MOST_POINTS:
            return rows
        keep[:-1] |= distance == np.where(split, farthest, -1).repeat(counts)
        keep[(rows[:-1] + counts // 2)[split & (counts > 16)]] = True
