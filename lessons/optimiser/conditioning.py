"""What rounding does to one Newton step of PBF, through S and through the primal-dual system."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

import pbf_core as pbf
from lessons.common import smooth
from pbf_core.analysis.structure import newton_matrices
from pbf_core.arrays import Floats

DEGREE, ELEMENTS = 3, 5
OMEGAS = tuple(float(f"1e{power}") for power in range(-14, 0))
_GRADIENTS = 8  # errors are averaged over so many, since rounding is erratic


@dataclass(frozen=True)
class Pair:
    """One figure for each way to take the step."""

    normal: float
    primal_dual: float


@dataclass(frozen=True, eq=False)
class NewtonStep:
    """Solves (H + JᵀJ/ω) dx = g for each column g of `gradients`."""

    hessian: Floats
    jacobian: Floats
    gradients: Floats

    def normal(self, omega: float) -> Floats:
        return self.hessian + self.jacobian.T @ self.jacobian / omega

    def primal_dual(self, omega: float) -> Floats:
        corner = -omega * np.eye(len(self.jacobian))
        return np.block([[self.hessian, self.jacobian.T], [self.jacobian, corner]])

    def exact(self, omega: float) -> Floats:
        """In J's singular vectors the huge terms lie on the diagonal, and swallow nothing."""
        _, singular, basis = np.linalg.svd(self.jacobian)
        matrix = basis @ self.hessian @ basis.T
        matrix[np.diag_indices(len(singular))] += singular**2 / omega
        scale = np.abs(np.diag(matrix))[:, None] ** -0.5
        scaled = np.linalg.solve(scale * matrix * scale.T, scale * (basis @ self.gradients))
        return np.asarray(basis.T @ (scale * scaled))


@cache
def newton_step(points: int) -> NewtonStep:
    """H and J at a solution of a small nonlinear problem, with so many quadrature points."""
    problem, _ = smooth.nonlinear()
    matrices = newton_matrices(
        pbf.solve(problem, degree=DEGREE, elements=ELEMENTS, quadrature_points=points, omega=1e-3)
    )
    size = len(matrices.normal)
    gradients = np.random.default_rng(0).standard_normal((size, _GRADIENTS))
    return NewtonStep(matrices.primal_dual[:size, :size], matrices.jacobian, gradients)


@lru_cache(maxsize=256)
def condition_numbers(points: int, omega: float) -> Pair:
    step = newton_step(points)
    return Pair(*(float(np.linalg.cond(m)) for m in (step.normal(omega), step.primal_dual(omega))))


@lru_cache(maxsize=256)
def step_errors(points: int, omega: float) -> Pair:
    """The relative error of dx, when both systems are solved by Gaussian elimination."""
    step = newton_step(points)
    exact = step.exact(omega)
    padded = np.vstack([step.gradients, np.zeros((len(step.jacobian), _GRADIENTS))])
    found = (
        np.linalg.solve(step.normal(omega), step.gradients),
        np.linalg.solve(step.primal_dual(omega), padded)[: len(exact)],
    )
    return Pair(*(float(np.linalg.norm(dx - exact) / np.linalg.norm(exact)) for dx in found))
