"""The steps that one factorisation of the Newton system gives."""

from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.optimizer.normal import Solver
from pbf_core.optimizer.program import Jacobian


class StepSolver(NamedTuple):
    """`solve` gives a solution: dx, then dλ for the equations that were `kept` in the matrix.

    The other rows were eliminated with their `weights`, 1/D. `inequalities` are the last rows of
    `jacobian`: corrections that concern them alone are much cheaper than a whole step.
    """

    solve: Solver
    jacobian: Jacobian
    inequalities: Jacobian
    weights: Floats
    kept: Ints | None = None

    def __call__(self, dual: Floats, primal: Floats) -> tuple[Floats, Floats]:
        """dx and dλ for these residuals."""
        return self.unpack(self.solution(dual, primal), primal)

    def solution(self, dual: Floats, primal: Floats) -> Floats:
        right = dual + self.jacobian.transposed_times(primal * self.weights)
        if self.kept is not None:
            right = np.concatenate([right, primal[self.kept]])
        return self.solve(-right)

    def unpack(self, solution: Floats, primal: Floats) -> tuple[Floats, Floats]:
        dx = solution[: self.jacobian.sparsity.unknowns]
        multipliers = (self.jacobian.times(dx) + primal) * self.weights
        if self.kept is not None:
            multipliers[self.kept] = solution[len(dx) :]
        return dx, multipliers

    def response(self, relief: Floats) -> tuple[Floats, Floats]:
        """How the solution and the inequalities' dλ change if their residual falls by `relief`."""
        weights = self.weights[len(self.weights) - len(relief) :]
        right = self.inequalities.transposed_times(relief * weights)
        if self.kept is not None:
            right = np.concatenate([right, np.zeros(len(self.kept))])
        solution = self.solve(right)
        return solution, (self.inequalities.times(solution) - relief) * weights
