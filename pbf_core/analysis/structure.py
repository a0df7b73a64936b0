"""The matrices of a transcription, for looking at: their patterns and their values."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from pbf_core.arrays import Floats
from pbf_core.optimizer import Settings
from pbf_core.optimizer.program import Hessian, Jacobian
from pbf_core.options import Options
from pbf_core.problem import Problem, ProblemError
from pbf_core.solution import Solution
from pbf_core.solving.attempt import WARM
from pbf_core.solving.fixed_mesh import plan_for
from pbf_core.transcription.start import finite_starting_point

MOST_DENSE_UNKNOWNS = 3000


@dataclass(frozen=True, eq=False)
class Structure:
    """The patterns of the equations' Jacobian and of the paper's S = H + JᵀJ/ω.

    As in the paper, a row of the Jacobian is one equation at one point and touches every unknown
    of each function in it on that element. Rows run along time, with the point conditions last.
    `bandwidth` is the largest |i − j| in S, leaving out the `border` unknowns, such as a free time.
    """

    jacobian: sparse.csr_array
    normal: sparse.csr_array
    bandwidth: int
    border: int

    @property
    def nonzeros(self) -> int:
        return int(self.normal.nnz)


def structure(problem: Problem, method: str = "pbf", **options: Any) -> Structure:
    asked = Options.from_keywords(method=method, **options)
    if asked.is_automatic:
        raise ProblemError("The structure belongs to a given mesh: pass elements or mesh.")
    with np.errstate(all="ignore"):
        plan, guess = plan_for(problem.model, asked)
        program = plan.transcribe(guess.parameter_values)
        # Generic values, so that nothing is zero by chance.
        random = np.random.default_rng(0)
        x = finite_starting_point(program, guess, 1e-2).x
        x += 1e-3 * program.typical * random.standard_normal(len(x))
        jacobian = program.at(x).derivatives()[1]
    blocks = jacobian.blocks != 0
    for slot in program.grid.space.slots:
        blocks[:, :, slot] = blocks[:, :, slot].any(axis=2, keepdims=True)
    s = program.sparsity
    rows = abs(_matrix(Jacobian(s, blocks.astype(float), np.ones(len(s.loose_rows)))))
    rows.eliminate_zeros()
    ones = np.ones((len(s.columns), len(s.curved_slots[0]))), np.ones(len(s.curved_columns[0]))
    normal = rows.T @ rows + _symmetric(Hessian(s, *ones))
    i, j = normal.nonzero()
    inside = ~(np.isin(i, s.border) | np.isin(j, s.border))
    return Structure(
        sparse.csr_array(rows[: program.equations]).astype(bool),
        sparse.csr_array(normal).astype(bool),
        int(np.abs(i - j)[inside].max(initial=0)),
        len(s.border),
    )


@dataclass(frozen=True, eq=False)
class NewtonMatrices:
    """S = W + JᵀJ/ω and [[W, Jᵀ], [J, −ωI]], with W the Hessian of Lagrangian and barrier.

    Both are in the scaled unknowns and equations that the optimiser works with. `jacobian` is J.
    """

    normal: Floats
    primal_dual: Floats
    jacobian: Floats


def newton_matrices(solution: Solution) -> NewtonMatrices:
    """Dense, at the solution of a PBF solve on a small, given mesh."""
    asked = solution.options
    if asked.is_automatic or asked.method != "pbf" or solution.unknowns > MOST_DENSE_UNKNOWNS:
        raise ProblemError(
            f"The Newton matrices need a PBF solve on a given mesh, with at most "
            f"{MOST_DENSE_UNKNOWNS} unknowns."
        )
    with np.errstate(all="ignore"):
        plan = plan_for(solution.problem.model, asked)[0]
        # A solution does not keep every multiplier, so they are found again from it.
        attempt = plan.run(solution.trajectory, Settings(WARM), lambda *_: False)
    program, point, multipliers = attempt.program, attempt.result.point, attempt.result.multipliers
    first, units = program.equations, program.metric**-0.5
    rows = _matrix(point.derivatives()[1]).toarray() * units
    softness = program.barrier * program.barrier_weights / multipliers[first:] ** 2
    softness[: program.first_bound - first] += program.penalties[first:]
    curvature = _symmetric(point.hessian(multipliers)).toarray() * np.outer(units, units)
    curvature += rows[first:].T @ (rows[first:] / softness[:, None])
    jacobian, omega = rows[:first], program.penalties[:first]
    return NewtonMatrices(
        curvature + jacobian.T @ (jacobian / omega[:, None]),
        np.block([[curvature, jacobian.T], [jacobian, -np.diag(omega)]]),
        jacobian,
    )


def _matrix(jacobian: Jacobian) -> sparse.csr_array:
    s = jacobian.sparsity
    parts = [
        np.broadcast_arrays(values, rows[:, :, None], s.columns[:, None, :])
        for values, rows in ((jacobian.blocks, s.block_rows), (s.shared_matrix, s.shared_rows))
    ]
    loose = (jacobian.loose, s.loose_rows, s.loose_columns)
    values, rows, columns = (
        np.concatenate([array.ravel() for array in arrays])
        for arrays in zip(*parts, loose, strict=True)
    )
    return sparse.csr_array((values, (rows, columns)), shape=(s.rows, s.unknowns))


def _symmetric(hessian: Hessian) -> sparse.csr_array:
    rows, columns, values = hessian.entries()
    halves, size = np.where(rows == columns, values / 2, values), hessian.sparsity.unknowns
    half = sparse.csr_array((halves, (rows, columns)), (size, size))
    return sparse.csr_array(half + half.T)
