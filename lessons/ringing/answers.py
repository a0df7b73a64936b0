"""Answers of the lesson on ringing."""

from lessons.common import ringing
from lessons.common.cases import error, gap
from lessons.common.statements import STATEMENTS
from lessons.ringing import maths


def lgr_error_20() -> float:
    return error(ringing.case("lgr", 20).solve())


def lgr_error_80() -> float:
    return error(ringing.case("lgr", 80).solve())


def pbf_gain() -> float:
    coarse, fine = (error(ringing.case("pbf", elements).solve()) for elements in (20, 80))
    return coarse / fine


def lgr_cost() -> str:
    undercuts = gap(ringing.case("lgr", 20).solve()) < 0
    return "Below the optimum" if undercuts else "Above the optimum"


def best_penalty() -> float:
    return min(
        maths.PENALTIES,
        key=lambda size: error(maths.penalised("trapezoidal", 40, size).solve()),
    )


def lgr_advantage() -> float:
    lgr, pbf = (ringing.case(method, 20, 4, "state_constrained") for method in ("lgr", "pbf"))
    return error(pbf.solve()) / error(lgr.solve())


def state_constrained() -> str:
    return STATEMENTS["state_constrained"]


def bryson_denham() -> str:
    return STATEMENTS["bryson_denham"]


def van_der_pol() -> str:
    return STATEMENTS["van_der_pol"]
