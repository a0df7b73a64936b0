"""The four bang-bang optima of the reorientation problem, which symmetry turns into each other."""

from functools import partial
from math import radians

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.catalog.exact.curve import Exact, integrate_arcs

INERTIA = (5621.0, 4547.0, 2364.0)
ANGLE = radians(150)
# Five switches and the final time: the roots of the six end conditions.
TIMES = (6.931089842, 13.2664466024, 14.0402352003, 19.6869429442, 25.6543179222, 28.630406535)
SIGNS = ((1, -1, 1), (1, -1, -1), (1, 1, -1), (-1, 1, -1), (-1, 1, 1), (-1, -1, 1))
NAMES = ("q1", "q2", "q3", "q4", "w1", "w2", "w3", "u1", "u2", "u3")


def reorientation(Ix: float, Iy: float, Iz: float, phi: float) -> tuple[Exact, ...]:
    """One optimum, its reverse in time, and both turned half round the first axis."""
    if (Ix, Iy, Iz, phi) != (*INERTIA, ANGLE):
        return ()
    edges, torques = np.array((0.0, *TIMES)), 50.0 * np.array(SIGNS)
    plans = (edges, torques), (edges[-1] - edges[::-1], torques[::-1] * (-1, 1, -1))
    return tuple(
        _manoeuvre(times, plan * turn) for times, plan in plans for turn in (1, (1, -1, -1))
    )


def _manoeuvre(times: Floats, torques: Floats) -> Exact:
    edges = tuple(times.tolist())
    pieces = integrate_arcs(_rates, (0, 0, 0, 1, 0, 0, 0), edges, list(torques))

    def arc(index: int, t: Floats) -> tuple[Floats, ...]:
        return (*pieces[index](t), *torques[index])

    arcs = tuple(partial(arc, index) for index in range(len(pieces)))
    return Exact(edges[-1], NAMES, edges, arcs, {"tf": edges[-1]})


def _rates(state: Floats, torque: Floats) -> tuple[float, ...]:
    q1, q2, q3, q4, w1, w2, w3 = state
    Ix, Iy, Iz = INERTIA
    return (
        (w1 * q4 - w2 * q3 + w3 * q2) / 2,
        (w1 * q3 + w2 * q4 - w3 * q1) / 2,
        (-w1 * q2 + w2 * q1 + w3 * q4) / 2,
        -(w1 * q1 + w2 * q2 + w3 * q3) / 2,
        (torque[0] - (Iz - Iy) * w2 * w3) / Ix,
        (torque[1] - (Ix - Iz) * w1 * w3) / Iy,
        (torque[2] - (Iy - Ix) * w1 * w2) / Iz,
    )
