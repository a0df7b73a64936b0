"""Two small problems whose exact solutions are smooth."""

from math import pi

import numpy as np

import pbf_core as pbf
from pbf_core.arrays import Floats
from pbf_core.catalog.exact import Exact

# Both are made to fit their solutions, through the conditions of optimality.
_LINEAR = """
title = "Smooth and linear"
states = ["y"]
controls = ["u"]
time = [0, "3*pi/4"]
minimize = "integral((y^2 + u^2)/2)"
subject_to = ["y' = u - 5*cos(2*t)", "y(0) = 0"]
"""
_NONLINEAR = """
title = "Smooth and nonlinear"
states = ["y"]
controls = ["u"]
time = [0, 2]
minimize = "integral((y^2 + u^2)/2 + y^4) + y(2)^2/2"
subject_to = ["y' = u - y^3", "y(0) = 1"]
"""


def linear() -> tuple[pbf.Problem, Exact]:
    arcs = (lambda t: (-2 * np.sin(2 * t), np.cos(2 * t)),)
    return pbf.loads(_LINEAR), Exact(15 * pi / 16, ("y", "u"), (0.0, 3 * pi / 4), arcs)


def nonlinear() -> tuple[pbf.Problem, Exact]:
    arcs = (lambda t: (_decay(t), -_decay(t)),)
    return pbf.loads(_NONLINEAR), Exact(0.5, ("y", "u"), (0.0, 2.0), arcs)


def _decay(times: Floats) -> Floats:
    """Solves y' = −y − y³ from y(0) = 1."""
    return 1 / np.sqrt(2 * np.exp(2 * times) - 1)
