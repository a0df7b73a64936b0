"""What tells one method from another: its polynomials and the points at which it looks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.elements import Basis
from pbf_core.elements.basis import legendre_table
from pbf_core.elements.quadrature import Rule


@dataclass(frozen=True)
class Request:
    """The options that can shape a scheme. A method ignores those that it does not have."""

    degree: int
    quadrature_points: int | None = None
    continuous_controls: bool = False
    bounds_at_nodes: bool = False  # where a state often has its corners, and so its extremes
    clustered: bool = False  # for an integrand that is infinite at a node


@dataclass(frozen=True, eq=False)
class Scheme:
    """A method on the reference element.

    The cost is integrated by `rule`, and the path constraints are looked at in its points: their
    residuals are penalised there if `penalised`, and must vanish otherwise. `control_basis` also
    serves the algebraic variables. `state_bound_rule` places and weights the barrier on a state.
    """

    state_basis: Basis
    control_basis: Basis
    rule: Rule
    state_bound_rule: Rule
    penalised: bool

    @cached_property
    def equation_mix(self) -> Floats:
        """From an equation's samples to its rows, whose squares add up to the rule's ∫ c²."""
        points, weights = self.rule
        if not self.penalised:
            return np.diag(np.sqrt(weights))
        # The polynomials that are orthonormal under the rule: Legendre's, as far as it is exact.
        roots = np.sqrt(weights)
        modes, triangle = np.linalg.qr(roots[:, None] * legendre_table(len(points) - 1, self.rule))
        return np.asarray((modes * np.copysign(1, triangle.diagonal())).T * roots)

    @cached_property
    def low_modes(self) -> Floats:
        """From samples at the rule's points to the Legendre modes below the states' degree."""
        count = min(self.state_basis.degree, len(self.rule[0]))
        table, roots = legendre_table(count - 1, self.rule), np.sqrt(self.rule[1])
        return np.asarray((np.linalg.pinv(roots[:, None] * table) * roots).T)
