"""The degree of each element: high where the solution is smooth, low beside a kink.

Halving an element of degree p divides its residual by about 2ᵖ if the solution is smooth there, and
by 2 or 3 if it holds a kink. So the two meshes of a round tell which it is, as in the hp-adaptive
method of Liu, Hager and Rao (2015).
"""

import numpy as np

from pbf_core.arrays import Ints
from pbf_core.solving.attempt import DEFAULT_DEGREE
from pbf_core.solving.defects import Defects
from pbf_core.solving.refinement import Estimate

HIGHEST, STEP = 9, 2  # few distinct degrees, since each is a group to evaluate
SMOOTH = 0.4  # the share of 2ᵖ by which the residual must fall
KINKED = 4  # a residual that falls by less than this holds a kink
NOTABLE = 1e-4  # a squared residual under this share of the largest is only its echo
WIDESPREAD = 0.5  # the share of the elements that must want refining before any degree rises


def next_degrees(
    degrees: Ints, pieces: Ints, coarse: Defects, found: Estimate
) -> tuple[Ints, Ints]:
    """New degrees for the coarse mesh, and the `pieces` that its halves still need with them."""
    before = coarse.by_element.max(axis=0, initial=0)
    after = found.residuals.reshape(-1, 2).sum(axis=1)
    fall = np.sqrt(before / np.maximum(after, np.finfo(float).tiny))
    wanted = pieces.reshape(-1, 2).max(axis=1)
    is_notable = (wanted > 0) & (before > NOTABLE * before.max())
    is_smooth = fall > SMOOTH * 2.0**degrees
    is_widespread = (pieces > 0).mean() > WIDESPREAD and is_smooth[before.argmax()]
    rises = is_widespread & (fall >= KINKED) & (degrees < HIGHEST)
    falls = is_notable & (fall < KINKED) & (degrees > DEFAULT_DEGREE)
    return degrees + STEP * rises - STEP * falls, np.where(rises.repeat(2), 0, pieces)
