"""A metric along one axis, and the straight line that fits it."""

from dataclasses import dataclass
from math import nan

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.studies.axes import Value

# Metrics that span decades, and are drawn and fitted by their logarithm.
ERRORS = ("gap", "residual", "control_error", "bound_violation")


@dataclass(frozen=True)
class Trend:
    """The ends of the fitted line. On log-log axes its slope is the k of |y| ≈ C·x^k."""

    slope: float
    x: Floats
    y: Floats


@dataclass(frozen=True)
class Curve:
    """`y` is NaN where a point failed or is not finished; the status of the latter is ""."""

    member: Value | None
    x: Floats
    y: Floats
    statuses: tuple[str, ...]

    def trend(self, log_x: bool, log_y: bool) -> Trend:
        """Least squares on the given scales. The slope is NaN with fewer than two usable points."""
        with np.errstate(all="ignore"):
            x = np.log10(self.x) if log_x else self.x
            y = np.log10(np.abs(self.y)) if log_y else self.y
            usable = np.isfinite(x) & np.isfinite(y)
            x, y = x[usable], y[usable]
            if len(x) < 2:
                return Trend(nan, np.empty(0), np.empty(0))
            centred, ends = x - x.mean(), np.array([x.min(), x.max()])
            slope = float(centred @ (y - y.mean()) / (centred @ centred))
            fitted = y.mean() + slope * (ends - x.mean())
            return Trend(slope, 10**ends if log_x else ends, 10**fitted if log_y else fitted)
