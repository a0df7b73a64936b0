"""Curves in which each point is the outcome of one solve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pbf_core.plotting.marks import Mark, line, points
from pbf_core.plotting.styles import StyleLike
from pbf_core.plotting.styles import style as resolve


def measured(
    x: ArrayLike, y: ArrayLike, statuses: Sequence[str], label: str = "", style: StyleLike = "pbf"
) -> list[Mark]:
    """|y| for a log axis, hollow where y < 0. Inaccurate solves are ringed, failed ones crossed."""
    x, y, look = np.asarray(x, float), np.asarray(y, float), resolve(style)
    inaccurate = np.array(statuses) == "inaccurate"
    failed = (np.array(statuses) != "solved") & ~inaccurate
    size = np.abs(y)
    return [
        line(x, np.where(failed, np.nan, size), label, look),
        points(x[y > 0], size[y > 0], style=look),
        points(x[y < 0], size[y < 0], style=replace(look, filled=False, size=100)),
        points(x[inaccurate], size[inaccurate], style="inaccurate"),
        points(x[failed], size[failed], style="failed"),
    ]
