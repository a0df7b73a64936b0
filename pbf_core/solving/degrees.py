"""The degree of each element: high where the solution is smooth, low beside a kink.

The Legendre coefficients of a smooth function fall geometrically, and those of a kink only like a
power. So their decay on an element tells which it holds, as in the hp-adaptive methods of Mavriplis
(1994) and of Liu, Hager and Rao (2018).
"""

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.solving.attempt import DEFAULT_DEGREE, Attempt

HIGHEST, STEP = 9, 2  # few distinct degrees, since each is a group to evaluate
SMOOTH = 0.1  # two more modes are worth their cost where they are this much smaller than the last
ROUGH = 0.3  # and a decay slower than this is a kink's
RAMP = 0.3  # a linear mode of this share of the range: it crosses most of that in one element
WIDESPREAD = 0.3  # the share of the elements that must gain, for a further group to pay


def decay(attempt: Attempt) -> Floats:
    """For each element, the size of the two highest modes over that of the two before."""
    sizes = np.abs(attempt.trajectory.coefficients) / attempt.extents[:, None, None]
    elements, top = np.arange(sizes.shape[1]), attempt.program.grid.degrees
    last, before = (
        np.maximum(sizes[:, elements, top - back], sizes[:, elements, top - back - 1])
        for back in (0, 2)
    )
    rate = last.max(axis=0) / np.maximum(before.max(axis=0), np.finfo(float).tiny)
    # A control that must stay within bounds makes a gentle ramp of a jump, which looks smooth.
    model = attempt.plan.model
    bounded = {bound.name for bound in model.bounds}.intersection(model.controls)
    slopes = sizes[[model.functions.index(name) for name in bounded], :, 1]
    return np.where((slopes > RAMP).any(axis=0), 1.0, rate)


def next_degrees(attempt: Attempt, pieces: Floats) -> tuple[Ints, Floats]:
    """New degrees, and into how many `pieces` each element must still be cut if it has them."""
    degrees, options = attempt.plan.degrees, attempt.plan.options
    if options.degree is not None or options.method not in ("pbf", "lgr"):
        return degrees, pieces
    rate = decay(attempt)
    gains = (pieces > 1) & (rate < SMOOTH)
    is_worth_it = gains.sum() > WIDESPREAD * len(gains) and gains[pieces.argmax()]
    rises = is_worth_it & (rate < ROUGH) & (degrees < HIGHEST)
    falls = (pieces > 1) & (rate > ROUGH) & (degrees > DEFAULT_DEGREE)
    raised = (pieces**degrees * rate) ** (1 / (degrees + STEP))
    return degrees + STEP * rises - STEP * falls, np.where(rises, raised, pieces)
