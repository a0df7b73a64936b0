"""Answers of the lesson on convergence, from series of solves."""

import pbf_core as pbf
from lessons.common.statements import STATEMENTS
from lessons.convergence import maths
from lessons.convergence.maths import OMEGA


def _gap(name: str, method: str, degree: int, elements: int, omega: float = OMEGA) -> float:
    case = maths.case(name)
    solution = pbf.solve(case.problem, **maths.options(method, degree, elements, omega))
    return solution.objective - case.exact.objective


def kinked_order() -> float:
    return maths.measure("kinks", "pbf", 4).gap_order


def nonlinear_handicap() -> float:
    return abs(_gap("nonlinear", "pbf", 2, 64) / _gap("nonlinear", "lgr", 2, 64))


def lgr_factor() -> float:
    return _gap("linear", "lgr", 3, 16) / _gap("linear", "lgr", 3, 32)


def floor_gap() -> float:
    return _gap("linear", "pbf", 3, 64, 1e-4)


def tied_residual_order() -> float:
    return maths.measure_tied("linear", 4).residual_order


def linear() -> str:
    return STATEMENTS["linear"]


def nonlinear() -> str:
    return STATEMENTS["nonlinear"]


def kinks() -> str:
    return STATEMENTS["bryson_denham"]
