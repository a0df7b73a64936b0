"""The Penalty-Barrier Finite element method of Neuenhofen and Kerrigan."""

from pbf_core.elements import continuous_basis, discontinuous_basis, gauss
from pbf_core.transcription.scheme import Request, Scheme


def scheme(request: Request) -> Scheme:
    """States and controls of degree p; the squared residual integrated with 2p Gauss points."""
    controls = continuous_basis if request.continuous_controls else discontinuous_basis
    rule = gauss(request.quadrature_points or 2 * request.degree)
    return Scheme(
        continuous_basis(request.degree), controls(request.degree), rule, rule, penalised=True
    )
