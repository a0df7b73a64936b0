"""What a real pendulum does under a computed push."""

from functools import lru_cache
from math import cos

import numpy as np
from scipy.integrate import odeint

import pbf_core as pbf
from pbf_core.arrays import Floats
from pbf_core.catalog.exact import Exact

TIMES = np.linspace(0, 3, 301)


@lru_cache(maxsize=64)
def real_swing(motion: pbf.Solution | Exact, gravity: float = 9.81) -> dict[str, Floats]:
    """Position and velocity at `TIMES`, from rest at (1, 0).

    Written in the beam's angle, the pendulum is an ordinary differential equation whose beam
    cannot stretch.
    """
    fine = np.linspace(0, 3, 1501)
    push = motion.evaluate("u", fine)

    def rates(state: Floats, time: float) -> tuple[float, float]:
        return state[1], float(np.interp(time, fine, push)) - gravity * cos(state[0])

    angle, turning = odeint(rates, [0.0, 0.0], TIMES, rtol=1e-6, atol=1e-6).T
    x, y = np.cos(angle), np.sin(angle)
    return {"x": x, "y": y, "vx": -turning * y, "vy": turning * x}
