"""The kind of program that the optimiser solves.

    minimise  F(x) + Σᵢ ξᵢ² / (2ωᵢ) − τ Σⱼ wⱼ log sⱼ     where  V(x) = ξ + s

This is the paper's Φ with two sets of further unknowns: the elastic variables ξ, which are the
residuals that the penalty pays for, and the slacks s. The rows of V are equations (s = 0), then
inequalities, then linear bounds (ξ = 0). A row with ωᵢ = 0 must hold exactly, which is how
collocation is solved. F and V are expected to be scaled to about one.

The paper has one slack *function* for each inequality, in the finite element space. Here each
sample of an inequality has a slack of its own, which drops out of the Newton system.
"""

from typing import Protocol

from pbf_core.arrays import Flags, Floats
from pbf_core.optimizer.derivatives import Hessian, Jacobian, Sparsity


class Point(Protocol):
    """A program evaluated at some x. Derivatives are computed on request, and only to be read."""

    x: Floats
    objective: float
    rows: Floats

    def is_finite(self) -> bool:
        """Whether the values and the first derivatives all are."""

    def derivatives(self) -> tuple[Floats, Jacobian]:
        """The gradient of F and the Jacobian of V."""

    def hessian(self, multipliers: Floats) -> Hessian:
        """That of the Lagrangian F + λ·V. The paper's λ has the opposite sign."""


class Program(Protocol):
    sparsity: Sparsity
    equations: int  # how many rows are equations
    first_bound: int  # the row at which the linear bounds begin
    penalties: Floats  # ω for each row before the bounds
    overdetermined: Flags  # which of those rows can be met only in the least-squares sense
    penalty_scale: float  # up to one: a factor on the larger ω of the early stages
    barrier: float  # τ
    is_damped: bool  # whether slacks are held back from infinity to the very end
    barrier_weights: Floats  # w for each row after the equations
    row_sizes: Floats  # what counts as large, for each row
    typical: Floats  # what counts as large, for each unknown
    metric: Floats  # a diagonal norm in which a step of typical size has length one

    def at(self, x: Floats) -> Point: ...
