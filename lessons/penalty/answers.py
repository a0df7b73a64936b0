"""Answers of the lesson on the penalty, from solves of the pendulum."""

import pbf_core as pbf
from lessons.penalty import maths


def optimum() -> float:
    return maths.exact().objective


def locked_cost() -> float:
    return optimum() + maths.measure(24, 1e-10).gap


def lgr_cost() -> float:
    return pbf.solve(maths.pendulum(), method="lgr", degree=4, elements=24).objective


def residual_factor() -> float:
    return maths.measure(32, 1e-4).residual / maths.measure(32, 1e-5).residual


def correction() -> float:
    return maths.measure(32, 1e-4).residual / 1e-4


def corrected_cost() -> float:
    return optimum() + maths.measure(32, 1e-4).gap + correction()


def coarsest_good_mesh() -> float:
    return next(n for n in maths.MESHES if maths.measure(n, 1e-8).regime == "good")
