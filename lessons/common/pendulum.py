"""The pendulum's drawing, and what a real one does under a computed push."""

from functools import lru_cache
from math import cos

import numpy as np
from scipy.integrate import odeint

import pbf_core as pbf
from pbf_core.arrays import Floats
from pbf_core.catalog.exact import Exact
from pbf_core.scene import Run
from pbf_core.scene.runs import REAL

TIMES = np.linspace(0, 3, 301)
SIZE = (330, 250)  # of the drawing, in pixels
DRAWING = """
view = { x = [-1.25, 1.25], y = [-1.45, 0.4] }
start = { shape = "circle", at = [1, 0], radius = 0.15, color = "red" }
end = { shape = "circle", at = [0, -1], radius = 0.15, color = "red" }
start_label = { shape = "label", at = [1, 0.24], text = "start" }
end_label = { shape = "label", at = [0, -1.33], text = "end" }
pivot = { at = [0, 0] }
beam = { shape = "rod", from = [0, 0], to = ["x", "y"] }
bob = { shape = "ball", at = "beam", size = 0.19 }
push = { shape = "arrow", at = "bob", vector = ["-u*y", "u*x"], scale = 0.16 }
"""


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


def real_run(solution: pbf.Solution) -> Run:
    motion = {**real_swing(solution), "u": solution.evaluate("u", TIMES)}
    return Run(TIMES, motion, "Real pendulum", REAL)
