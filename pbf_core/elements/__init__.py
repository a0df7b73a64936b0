"""Quadrature rules, polynomial bases and the finite element space."""

from pbf_core.elements.basis import Basis, continuous_basis, discontinuous_basis, legendre_values
from pbf_core.elements.quadrature import gauss, lobatto, radau
from pbf_core.elements.space import Space

__all__ = [
    "Basis",
    "Space",
    "continuous_basis",
    "discontinuous_basis",
    "gauss",
    "legendre_values",
    "lobatto",
    "radau",
]
