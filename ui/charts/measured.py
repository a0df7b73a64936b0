"""Curves in which each point is the outcome of one solve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ui.charts.marks import Mark, line, points
from ui.charts.styles import StyleLike
from ui.charts.styles import style as resolve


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


def key(signed: bool = True) -> str:
    """What the symbols of `measured` mean, as a caption."""
    below = "Hollow: below the optimum. " if signed else ""
    return below + ":orange[◯] The solver calls it inaccurate. :red[✕] It failed."
