"""Hermite-Simpson collocation."""

from pbf_core.elements import continuous_basis, lobatto
from pbf_core.transcription.scheme import Request, Scheme


def scheme(_: Request) -> Scheme:
    """Cubic states and continuous quadratic controls, collocated at both ends and the midpoint.

    For y' = f these are the textbook's two conditions, y₁ − y₀ = h(f₀ + 4f½ + f₁)/6 and
    y½ = (y₀ + y₁)/2 + h(f₀ − f₁)/8, in a form that also covers implicit equations.
    """
    return Scheme(continuous_basis(3), continuous_basis(2), lobatto(3), lobatto(3), penalised=False)
