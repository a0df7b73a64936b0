"""Legendre-Gauss-Radau collocation."""

import numpy as np

from pbf_core.elements import continuous_basis, discontinuous_basis, radau
from pbf_core.transcription.scheme import Request, Scheme


def scheme(request: Request) -> Scheme:
    """States of degree p and controls of degree p − 1, collocated at the p left Radau points."""
    points, weights = radau(request.degree)
    # States are bounded at the final time too, so each node's weight is shared by its two sides.
    shared = np.concatenate([[weights[0] / 2], weights[1:], [weights[0] / 2]])
    return Scheme(
        continuous_basis(request.degree),
        discontinuous_basis(request.degree - 1),
        (points, weights),
        (np.append(points, 1.0), shared),
        penalised=False,
    )
