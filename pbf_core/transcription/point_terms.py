"""The terminal cost and the conditions on point values, integrals and parameters."""

from copy import copy

import numpy as np

from pbf_core.arrays import Floats, Ints, add_up
from pbf_core.elements import Basis
from pbf_core.problem.model import Kernel
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.sampling import Layout
from pbf_core.transcription.scaling import Scaling


class PointTerms:
    """The static kernel as a function of the unknowns, of which each input is a short sum."""

    def __init__(self, grid: Grid, scaling: Scaling, first_rows: tuple[int, int]) -> None:
        """`first_rows` are where this part's equations and its inequalities begin."""
        model = grid.model
        self._kernel = model.static
        self._unknowns = grid.space.size
        self.gains = 1 / scaling.static
        self.gains[0] = 1 / scaling.objective
        self.equations = first_rows[0] + np.arange(len(model.point_equations))
        self.inequalities = first_rows[1] + np.arange(len(model.point_inequalities))
        self.rows = np.concatenate([self.equations, self.inequalities])
        self.layout = Layout(model)

        sums = _input_sums(grid)
        self._input_count = len(sums)
        self._inputs, self._columns, self._factors = _table(
            [(index, *term) for index, terms in enumerate(sums) for term in terms], 2
        )

        self._slope_entries, outputs, columns, factors = _table(
            [
                (entry, output, column, factor)
                for entry, (output, argument) in enumerate(self._kernel.jacobian_pattern.tolist())
                for column, factor in sums[argument]
            ],
            3,
        )
        self._slope_factors = factors * self.gains[outputs]
        keys, self._slope_places = np.unique(
            outputs * self._unknowns + columns, return_inverse=True
        )
        outputs, columns = np.divmod(keys, self._unknowns)
        self._slope_count, self._cost_slopes = len(keys), int((outputs == 0).sum())
        self._cost_columns = columns[: self._cost_slopes]
        self.loose_rows = self.rows[outputs[self._cost_slopes :] - 1]
        self.loose_columns = columns[self._cost_slopes :]

        self._curvature_entries, one, other, self._curvature_factors = _table(
            [
                # An entry stands for itself and its mirror image, which coincide on the diagonal.
                (entry, a, b, first * second * (0.5 if i == j else 1) * (2 if a == b else 1))
                for entry, (i, j) in enumerate(self._kernel.hessian_pattern.tolist())
                for a, first in sums[i]
                for b, second in sums[j]
            ],
            3,
        )
        self.hessian_pattern = one, other
        self.border = self._far_columns(grid)

    def with_kernel(self, kernel: Kernel) -> "PointTerms":
        """For the same formulas under other constants."""
        terms = copy(self)
        terms._kernel = kernel
        return terms

    def _far_columns(self, grid: Grid) -> Ints:
        """Parameters, and unknowns that a condition joins to much earlier ones (x(1) = x(0))."""
        space = grid.space
        timed = space.size - len(space.constants)
        earliest = np.full(self.rows.max(initial=0) + 1, space.size)
        np.minimum.at(earliest, self.loose_rows, self.loose_columns)
        one, other = self.hessian_pattern
        late = np.concatenate([self.loose_columns, np.maximum(one, other)])
        early = np.concatenate([earliest[self.loose_rows], np.minimum(one, other)])
        far = late[(late - early >= space.span) & (late < timed)]
        return np.union1d(far, space.constants)

    def inputs(self, x: Floats) -> Floats:
        return add_up(self._inputs, x[self._columns] * self._factors, self._input_count)

    def evaluate(self, inputs: Floats, rows: Floats) -> float:
        """Fills in this part's `rows`, and returns the terminal cost."""
        values = self._kernel.values(inputs) * self.gains
        rows[self.rows] = values[1:]
        return float(values[0])

    def derivatives(self, inputs: Floats, gradient: Floats) -> Floats:
        """Adds to `gradient`, and returns the Jacobian's entries."""
        terms = self._kernel.jacobian(inputs)[self._slope_entries] * self._slope_factors
        entries = add_up(self._slope_places, terms, self._slope_count)
        if self._cost_slopes:
            gradient[self._cost_columns] += entries[: self._cost_slopes]
        return entries[self._cost_slopes :]

    def kernel_hessian(self, inputs: Floats, multipliers: Floats) -> Floats:
        """The Lagrangian's second derivatives by the inputs."""
        if not len(self._kernel.hessian_pattern):
            return np.empty(0)
        weights = np.concatenate([[1.0], multipliers[self.rows]]) * self.gains
        return self._kernel.hessian(inputs, weights)

    def hessian(self, kernel_hessian: Floats) -> Floats:
        """The values at `hessian_pattern`."""
        return kernel_hessian[self._curvature_entries] * self._curvature_factors


def _input_sums(grid: Grid) -> list[list[tuple[int, float]]]:
    """For each input of the static kernel, the columns and the factors that make it."""
    space, clock = grid.space, grid.clock
    tables: dict[Basis, Floats] = {}
    sums = []
    for index, probe in enumerate(grid.model.probes):
        basis, columns = space.on_element(probe.function, clock.probe_elements[index])
        if basis not in tables:
            tables[basis] = basis.values(clock.probe_points)
        terms = zip(columns.tolist(), tables[basis][index].tolist(), strict=True)
        sums.append([(column, factor) for column, factor in terms if abs(factor) > 1e-14])
    for function in grid.running_sums:
        sums.append([(int(space.on_element(function, grid.elements - 1)[1][1]), 1.0)])
    return sums + [[(int(column), 1.0)] for column in space.constants]


def _table(records: list[tuple[float, ...]], indices: int) -> list[np.ndarray]:
    """The columns of records that hold `indices` whole numbers and then one real number."""
    columns = np.array(records, dtype=float).reshape(-1, indices + 1).T
    return [*columns[:-1].astype(np.intp), columns[-1].copy()]
