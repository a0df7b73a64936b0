"""The matrices of a transcription, for looking at: their patterns and their values."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from scipy import sparse

from pbf_core.arrays import Floats, Ints
from pbf_core.optimizer import Settings
from pbf_core.optimizer.derivatives import Hessian, Jacobian
from pbf_core.options import Options
from pbf_core.problem import Problem, ProblemError
from pbf_core.solution import Solution
from pbf_core.solving.attempt import WARM
from pbf_core.solving.fixed_mesh import plan_for
from pbf_core.transcription.program import Transcription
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
    s = program.sparsity
    rows = _widened(program, jacobian)
    normal = rows.T @ rows + _symmetric(Hessian(s, np.ones(len(s.curved[0]))))
    i, j = normal.nonzero()
    inside = ~(np.isin(i, s.border) | np.isin(j, s.border))
    return Structure(
        sparse.csr_array(rows[_along_time(program)]).astype(bool),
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
    regularisation = program.barrier * program.barrier_weights / multipliers[first:] ** 2
    regularisation[: program.first_bound - first] += program.penalties[first:]
    curvature = _symmetric(point.hessian(multipliers)).toarray() * np.outer(units, units)
    curvature += rows[first:].T @ (rows[first:] / regularisation[:, None])
    jacobian, omega = rows[:first], program.penalties[:first]
    return NewtonMatrices(
        curvature + jacobian.T @ (jacobian / omega[:, None]),
        np.block([[curvature, jacobian.T], [jacobian, -np.diag(omega)]]),
        jacobian,
    )


def _matrix(jacobian: Jacobian) -> sparse.csr_array:
    rows, columns, values = jacobian.entries()
    shape = jacobian.sparsity.rows, jacobian.sparsity.unknowns
    return sparse.csr_array((values, (rows, columns)), shape=shape)


def _widened(program: Transcription, jacobian: Jacobian) -> sparse.csr_array:
    """The pattern, with each path row on all of an element's unknowns of each function in it."""
    pattern = abs(_matrix(jacobian._replace(loose=np.ones(len(jacobian.loose)))))
    rows, columns = (list(np.atleast_2d(part)) for part in pattern.nonzero())
    for path in program.paths:
        part = path.group.part
        for row_set, slots in product(path.row_sets, part.slots):
            row, column = np.broadcast_arrays(row_set.rows[..., None], part.columns[:, None, slots])
            touched = pattern[row.ravel(), column.ravel()].reshape(row.shape).any(axis=-1)
            rows.append(row[touched].ravel())
            columns.append(column[touched].ravel())
    places = np.concatenate(rows), np.concatenate(columns)
    return sparse.csr_array((np.ones(len(places[0])), places), shape=pattern.shape)


def _along_time(program: Transcription) -> Ints:
    """The rows of the equations by element, point and equation, and then all others."""
    keys = np.zeros((3, program.equations), dtype=np.intp)
    keys[2] = program.grid.elements
    for path in program.paths:
        rows = path.equations.rows
        keys[0, rows], _, keys[1, rows] = np.indices(rows.shape)
        keys[2, rows] = path.group.elements[:, None]
    return np.lexsort(keys)


def _symmetric(hessian: Hessian) -> sparse.csr_array:
    (rows, columns), values = hessian.sparsity.curved, hessian.values
    halves, size = np.where(rows == columns, values / 2, values), hessian.sparsity.unknowns
    half = sparse.csr_array((halves, (rows, columns)), (size, size))
    return sparse.csr_array(half + half.T)
