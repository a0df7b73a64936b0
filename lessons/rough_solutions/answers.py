"""Answers of the lesson on rough solutions."""

import numpy as np

from lessons.common.cases import error
from lessons.rough_solutions import chattering, rough


def graded_gain() -> float:
    coarse, fine = (
        rough.best_approximation(rough.NestedStep(), rough.mesh(elements, True), 0).error
        for elements in (8, 64)
    )
    return coarse / fine


def weierstrass_order() -> float:
    return rough.convergence(rough.Weierstrass(0.25), 0, graded=False)[2]


def arc_ratio() -> float:
    arcs = np.diff(chattering.switches())
    return float(arcs[0] / arcs[1])


def better_mesh() -> str:
    uniform, graded = error(chattering.case(80, 0).solve()), error(chattering.case(10, 4).solve())
    return "14 graded elements" if graded < uniform else "80 equal elements"
