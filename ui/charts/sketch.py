"""Lighter curves for the passing pictures of a drag.

The browser's time for a chart grows with its points. A lasting chart keeps enough of them for the
full screen, but a passing one needs only those that show at its own height.
"""

from dataclasses import replace

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.plotting.marks import Axis, Chart, Mark, as_axis
from pbf_core.plotting.thinning import thin

_SIDE = 900  # pixels of a square plot in which `thin` moves a curve by two thirds of one
_FEW = 40  # points


def sketch(chart: Chart) -> Chart:
    """The chart without the points that would move a line by less than about a pixel."""
    marks = [_lightened(mark, chart) if mark.kind == "line" else mark for mark in chart.marks]
    return replace(chart, marks=marks)


def _lightened(mark: Mark, chart: Chart) -> Mark:
    across, up = as_axis(chart.x), as_axis(chart.y)
    x, y = _scaled(mark.columns["x"], across), _scaled(mark.columns["y"], up)
    is_gap = ~(np.abs(x) + np.abs(y) < np.inf)
    rows = np.flatnonzero(~is_gap)
    if len(rows) <= _FEW:
        return mark
    x, y = x[rows], y[rows]
    width, height = _span(x, across), _span(y, up) * max(_SIDE / chart.height, 1)
    if np.ptp(x) > 1.5 * width or np.ptp(y) > 1.5 * height:
        return mark  # a fixed domain magnifies a part of it
    # `thin` measures by a curve's own range, which a last point beyond a gap makes square.
    x, y = np.append(x, x.min() + width), np.append(y, y.min() + height)
    breaks = np.append(np.flatnonzero(np.diff(rows) > 1), len(rows) - 1)
    kept = is_gap.copy()
    kept[rows[thin(x, y, breaks)[:-1]]] = True
    return replace(mark, columns={name: values[kept] for name, values in mark.columns.items()})


def _scaled(values: Floats, axis: Axis) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(values) if axis.log else values


def _span(scaled: Floats, axis: Axis) -> float:
    """The least that the axis can show, if it shows this curve."""
    return float(np.ptp(_scaled(np.array(axis.domain), axis) if axis.domain else scaled))
