"""The times that must be nodes of a mesh, because the solution may jump or bend there."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.problem.model import Instant, Model

SAME = 1e-12  # fractions closer than this are one node
SHORTEST = 1e-9  # the share of the horizon that is left of a phase that shrinks to nothing
MOST_CARRIED = 120  # nodes for delays: each further delay smooths a kink by one derivative
MOST_OPTIONAL = 60


def required_fractions(model: Model, parameters: Floats) -> Floats:
    """Rising fractions strictly inside the horizon: `break_fractions`, and the point values.

    Readings count as point values if a control can answer to them. Where there are many of
    either, each matters little, and they are left to refinement.
    """
    found = break_fractions(model, parameters)
    probed = _times(held_instants(model), parameters)
    read = [each.times for each in model.readings if model.controls]
    for times in (probed, np.concatenate([[], *read])):
        fractions = _inside(_fractions(model, parameters, times))
        if len(_joined(found, fractions)) <= len(found) + MOST_OPTIONAL:
            found = _joined(found, fractions)
    return found


def held_instants(model: Model) -> list[Instant]:
    """What the horizon must hold: each point value, and where an end is free, the data too."""
    instants = [probe.instant for probe in model.probes]
    if model.readings and model.has_free_time:
        times = np.concatenate([each.times for each in model.readings])
        still = (0.0,) * len(model.parameters)
        instants += [Instant(float(time), still) for time in np.sort(times)[[0, -1]]]
    return instants


def are_in_order(model: Model, parameters: Floats) -> bool:
    """Whether a mesh can be laid out: the phases follow each other, and hold what they must."""
    return all(
        late.at(parameters) > early.at(parameters)
        for early, late in ordered_pairs(model)
        if early.slopes != late.slopes
    )


def ordered_pairs(model: Model) -> list[tuple[Instant, Instant]]:
    """Instants of which the first may not come after the second."""
    pairs = list(pairwise((model.start, *model.joins, model.end)))
    held = set(held_instants(model)) - {model.start, *model.joins, model.end}
    return pairs + [(model.start, each) for each in held] + [(each, model.end) for each in held]


def break_fractions(model: Model, parameters: Floats) -> Floats:
    """Joins, breaks, and the times to which delays carry them and the ends of the horizon."""
    if not (model.phases or model.breaks or model.delays):
        return np.empty(0)
    joins, breaks = (
        _inside(_fractions(model, parameters, _times(instants, parameters)))
        for instants in (model.joins, model.breaks)
    )
    found = _joined(joins, breaks)
    if model.delays:
        lags = np.unique([delay.lag for delay in model.delays])
        found = _carried(found, lags / (model.end.offset - model.start.offset))
    return found


def with_nodes(fractions: Floats, wanted: Floats) -> Floats:
    """The mesh with each of the rising `wanted`: a node close by moves there, or one is added."""
    if not len(wanted):
        return fractions
    lengths = np.diff(fractions)
    reach = 0.3 * np.minimum(lengths[:-1], lengths[1:])
    inner = fractions[1:-1]
    kept = inner[_distance(inner, wanted) > np.maximum(reach, SAME)]
    return np.concatenate([[0.0], np.sort(np.concatenate([kept, wanted])), [1.0]])


def nearest(rising: Floats, points: Floats) -> Ints:
    """For each point, the place of the closest of `rising`, which has at least two."""
    above = rising[1:-1].searchsorted(points) + 1
    return above - (points - rising[above - 1] <= rising[above] - points)


def _carried(sources: Floats, lags: Floats) -> Floats:
    """A kink travels forwards with the states, and backwards with the costates."""
    found = sources
    ahead, behind = np.append(sources, 0.0), np.append(sources, 1.0)
    while len(ahead) + len(behind):
        ahead, behind = _inside(ahead[:, None] + lags), _inside(behind[:, None] - lags)
        more = _joined(_joined(found, ahead), behind)
        if len(found) > len(sources) and len(more) > len(sources) + MOST_CARRIED:
            break
        if len(more) == len(found):
            break
        found = more
    return found


def _times(instants: Sequence[Instant], parameters: Floats) -> Floats:
    return np.array([each.offset if each.is_fixed else each.at(parameters) for each in instants])


def _fractions(model: Model, parameters: Floats, times: Floats) -> Floats:
    start, end = model.start.at(parameters), model.end.at(parameters)
    return (times - start) / (end - start)


def _inside(fractions: Floats) -> Floats:
    rising = np.sort(fractions[(fractions > SAME) & (fractions < 1 - SAME)])
    return rising[np.diff(rising, prepend=0) > SAME]


def _joined(first: Floats, second: Floats) -> Floats:
    """Both, with the first's value where they differ by rounding alone."""
    return np.sort(np.concatenate([first, second[_distance(second, first) > SAME]]))


def _distance(points: Floats, rising: Floats) -> Floats:
    padded = np.concatenate([[-np.inf], rising, [np.inf]])
    above = rising.searchsorted(points) + 1
    return np.minimum(padded[above] - points, points - padded[above - 1])
