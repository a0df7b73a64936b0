"""Answers of the lesson on the norm bound, measured on the polynomials themselves."""

import numpy as np
from scipy.optimize import brentq

from lessons.norm_bound import maths


def middle_reach() -> float:
    return float(maths.reach(3, 1.0, np.array([0.5]))[0])


def tallest_quartic() -> float:
    return maths.sup_norm(maths.extremal(4, 0.25))


def tallest_on_mesh() -> float:
    return max(
        maths.sup_norm(maths.extremal(3, h)) for h in np.diff(maths.squeezed_mesh(1.0, 0.04))
    )


def breaking_width() -> float:
    return float(
        brentq(lambda width: maths.Spike(width, 1.0).height - maths.bound(3, 1.0), 1e-3, 1)
    )


def safe_dent() -> float:
    dent = maths.extremal(4, 1.0)
    return float(brentq(lambda size: maths.barrier_after_dent(dent, size)[0], 0.01, 1))
