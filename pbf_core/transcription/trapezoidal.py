"""Trapezoidal collocation."""

from pbf_core.elements import continuous_basis, lobatto
from pbf_core.transcription.scheme import Request, Scheme


def scheme(_: Request) -> Scheme:
    """Quadratic states and continuous linear controls, collocated at both ends.

    For y' = f this is the textbook's y₁ − y₀ = h(f₀ + f₁)/2, in a form that also covers implicit
    equations.
    """
    return Scheme(continuous_basis(2), continuous_basis(1), lobatto(2), lobatto(2), penalised=False)
