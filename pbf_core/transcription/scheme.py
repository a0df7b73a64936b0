"""What tells one method from another: its polynomials and the points at which it looks."""

from dataclasses import dataclass

from pbf_core.elements import Basis
from pbf_core.elements.quadrature import Rule


@dataclass(frozen=True)
class Request:
    """The options that can shape a scheme. A method ignores those that it does not have."""

    degree: int
    quadrature_points: int | None = None
    continuous_controls: bool = False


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
