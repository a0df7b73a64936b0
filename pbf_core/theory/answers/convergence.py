"""Answers of the lesson on convergence, from series of solves."""

import pbf_core as pbf
from pbf_core.theory import convergence
from pbf_core.theory.convergence import OMEGA


def _gap(name: str, method: str, degree: int, elements: int, omega: float = OMEGA) -> float:
    case = convergence.case(name)
    solution = pbf.solve(case.problem, **convergence.options(method, degree, elements, omega))
    return solution.objective - case.exact.objective


def kinked_order() -> float:
    return convergence.measure("kinks", "pbf", 4).gap_order


def nonlinear_handicap() -> float:
    return abs(_gap("nonlinear", "pbf", 2, 64) / _gap("nonlinear", "lgr", 2, 64))


def lgr_factor() -> float:
    return _gap("linear", "lgr", 3, 16) / _gap("linear", "lgr", 3, 32)


def floor_gap() -> float:
    return _gap("linear", "pbf", 3, 64, 1e-4)


def tied_residual_order() -> float:
    return convergence.measure_tied("linear", 4).residual_order
