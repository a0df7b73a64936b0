"""Answers of the lesson on the norm bound, measured on the polynomials themselves."""

import numpy as np
from scipy.optimize import brentq

from pbf_core.theory import norm_bound as nb


def middle_reach() -> float:
    return float(nb.reach(3, 1.0, np.array([0.5]))[0])


def tallest_quartic() -> float:
    return nb.sup_norm(nb.extremal(4, 0.25))


def tallest_on_mesh() -> float:
    return max(nb.sup_norm(nb.extremal(3, h)) for h in np.diff(nb.squeezed_mesh(1.0, 0.04)))


def breaking_width() -> float:
    return float(brentq(lambda width: nb.Spike(width, 1.0).height - nb.bound(3, 1.0), 1e-3, 1))


def safe_dent() -> float:
    dent = nb.extremal(4, 1.0)
    return float(brentq(lambda size: nb.barrier_after_dent(dent, size)[0], 0.01, 1))
