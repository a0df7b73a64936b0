"""Answers of the lesson on the optimiser, and the code that its text quotes."""

from math import log10

from lessons.common.statements import STATEMENTS
from lessons.optimiser import conditioning, iterates, listing, valley


def mild_iterations() -> float:
    return iterates.record(1e-4, "pbf").solution.iterations


def stiff_iterations() -> float:
    return iterates.record(1e-10, "pbf").solution.iterations


def locked_iterations() -> float:
    return iterates.record(1e-12, "pbf").solution.iterations


def rival_iterations() -> float:
    return iterates.record(1e-12, "lgr").solution.iterations


def van_der_pol() -> str:
    return STATEMENTS["van_der_pol"]


def digits_left() -> float:
    return round(-log10(conditioning.step_errors(4, 1e-12).normal))


def bandwidth() -> float:
    return iterates.patterns("pbf", 5, 12).bandwidth


def downhill_steps() -> float:
    return valley.steps(1e-6, primal_dual=False, downhill=True)


def primal_dual_steps() -> float:
    return valley.steps(1e-6, primal_dual=True)


def code_of_unknowns() -> str:
    return listing.markdown("unknowns")


def code_of_phi() -> str:
    return listing.markdown("phi")


def code_of_stages() -> str:
    return listing.markdown("stages")


def code_of_newton() -> str:
    return listing.markdown("newton")


def code_of_helpers() -> str:
    return listing.markdown("helpers")
