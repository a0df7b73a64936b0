"""The Penalty-Barrier Finite element method of Neuenhofen and Kerrigan."""

from pbf_core.elements import continuous_basis, discontinuous_basis, gauss
from pbf_core.elements.quadrature import clustered, with_ends
from pbf_core.transcription.scheme import Request, Scheme

CLUSTERED_POINTS = 6  # for each degree: three times as many, since the substitution is cubic


def scheme(request: Request) -> Scheme:
    """States and controls of degree p; the squared residual integrated with 2p Gauss points."""
    controls = continuous_basis if request.continuous_controls else discontinuous_basis
    rule = gauss(request.quadrature_points or 2 * request.degree)
    if request.clustered:
        rule = clustered(CLUSTERED_POINTS * request.degree)
    on_states = with_ends(rule) if request.bounds_at_nodes else rule
    return Scheme(
        continuous_basis(request.degree), controls(request.degree), rule, on_states, penalised=True
    )
