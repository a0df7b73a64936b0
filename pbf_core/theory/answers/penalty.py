"""Answers of the lesson on the penalty, from solves of the pendulum."""

import pbf_core as pbf
from pbf_core.theory import penalty


def optimum() -> float:
    return penalty.exact().objective


def locked_cost() -> float:
    return optimum() + penalty.measure(24, 1e-10).gap


def lgr_cost() -> float:
    return pbf.solve(penalty.pendulum(), method="lgr", degree=4, elements=24).objective


def residual_factor() -> float:
    return penalty.measure(32, 1e-4).residual / penalty.measure(32, 1e-5).residual


def correction() -> float:
    return penalty.measure(32, 1e-4).residual / 1e-4


def corrected_cost() -> float:
    return optimum() + penalty.measure(32, 1e-4).gap + correction()


def coarsest_good_mesh() -> float:
    return next(n for n in penalty.MESHES if penalty.measure(n, 1e-8).regime == "good")
