"""A model on a grid as a program for the optimiser. All methods share this code."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.optimizer.program import Hessian, Jacobian, Sparsity, largest
from pbf_core.transcription.bound_terms import BoundTerms
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.path_terms import PathTerms
from pbf_core.transcription.point_terms import PointTerms
from pbf_core.transcription.scaling import Scaling


@dataclass(frozen=True)
class Weights:
    """ω and τ refer to the problem as written, or if named in `scaled`, to its scaled form.

    `surplus_omega`, if larger than ω, replaces it on the residual's modes from p up. `strict`
    names the functions whose bounds must hold at every instant.
    """

    omega: float
    tau: float
    surplus_omega: float = 0.0
    scaled: frozenset[str] = frozenset()
    weighted_barrier: bool = True
    strict: frozenset[str] = frozenset()
    give: float = 1.0  # see `Program`


class Transcription:
    """Rows, in order: path equations, running sums, their starts, point equations; path and point
    inequalities; bounds on functions and on parameters."""

    def __init__(self, grid: Grid, scaling: Scaling, weights: Weights) -> None:
        self.grid, self.scaling, self.weights = grid, scaling, weights
        model, space = grid.model, grid.space
        samples = grid.elements * len(grid.scheme.rule[0])
        first_start = samples * len(model.path_equations) + grid.elements * len(model.integrands)
        first_point = first_start + len(model.integrands)
        self.equations = first_point + len(model.point_equations)
        first_inequality = self.equations + samples * len(model.path_inequalities)
        self.first_bound = first_inequality + len(model.point_inequalities)
        self.path = PathTerms(grid, scaling, (0, self.equations))
        self.points = PointTerms(grid, scaling, (first_point, first_inequality))
        self.bounds = bounds = BoundTerms(grid, scaling, weights.strict)
        self.typical, self.metric = grid.sizes(scaling)

        self._start_rows = np.arange(first_start, first_point)
        self._start_columns = np.array(
            [space.columns_of(function)[0, 0] for function in grid.running_sums], dtype=np.intp
        )
        first_constant = self.first_bound + bounds.weights.size
        rows, parameters = np.nonzero(bounds.constant_matrix)
        self._constant_entries = np.concatenate(
            [1 / scaling.integrals, bounds.constant_matrix[rows, parameters]]
        )
        self.sparsity = Sparsity(
            unknowns=space.size,
            rows=first_constant + len(bounds.constant_offsets),
            border=self.points.border,
            columns=space.columns,
            stride=space.stride,
            common=len(space.constants),
            block_rows=self.path.block_rows,
            shared_rows=np.arange(self.first_bound, first_constant).reshape(bounds.weights.shape),
            shared_matrix=bounds.matrix,
            loose_rows=np.concatenate(
                [self.points.loose_rows, self._start_rows, first_constant + rows]
            ),
            loose_columns=np.concatenate(
                [self.points.loose_columns, self._start_columns, space.constants[parameters]]
            ),
            curved_slots=self.path.curved_slots,
            curved_columns=self.points.hessian_pattern,
        )
        self._weigh_rows()

    def _weigh_rows(self) -> None:
        """Converts ω and τ to the scaled rows, so that the minimiser is the one asked for."""
        grid, scaling, weights = self.grid, self.scaling, self.weights
        inequalities = self.path.inequalities.rows
        shares = grid.clock.lengths / grid.duration
        point_shares = np.outer(shares, grid.scheme.rule[1])

        self.row_sizes = np.ones(self.sparsity.rows)
        for family in (self.path.equations, self.path.sums):
            self.row_sizes[family.rows] = np.sqrt(shares)[:, None]
        self.row_sizes[inequalities] = np.sqrt(point_shares)
        self.surplus = np.zeros(self.first_bound, dtype=bool)
        self.penalties = np.zeros(self.first_bound)
        if grid.scheme.penalised:
            self.surplus[self.path.equations.rows[..., grid.scheme.state_basis.degree :]] = True
            self.penalties = np.maximum(weights.omega, weights.surplus_omega * self.surplus)
        if "omega" not in weights.scaled:
            self.penalties *= scaling.objective / self.row_units()
        self.barrier, self.give = weights.tau, weights.give
        if "tau" not in weights.scaled:
            self.barrier *= grid.duration / scaling.objective

        barrier = np.ones(self.sparsity.rows)
        barrier[inequalities] = point_shares
        barrier[self.sparsity.shared_rows] = self.bounds.weights
        if not weights.weighted_barrier:
            barrier[inequalities] = barrier[self.sparsity.shared_rows] = 1 / point_shares.size
        self.barrier_weights = barrier[self.equations :]

    def row_units(self, scaling: Scaling | None = None) -> Floats:
        """What each squared row, scaled by `scaling` or our own, is multiplied by to count in r."""
        scaling = scaling or self.scaling
        units = np.ones(self.first_bound)
        for family in (self.path.equations, self.path.sums, self.path.inequalities):
            units[family.rows] = scaling.path[family.outputs, None, None] ** 2 * self.grid.duration
        units[self._start_rows] = scaling.integrals**2
        units[self.points.rows] = scaling.static[1:] ** 2
        return units

    def omega_of(self, penalties: Floats) -> float:
        """The ω that the optimiser's present penalties amount to; zero for collocation."""
        if not (self.grid.scheme.penalised and len(penalties)):
            return self.weights.omega * self.grid.scheme.penalised
        return self.weights.omega * largest(penalties / self.penalties)

    def rows_by_line(self) -> Iterator[tuple[str, Ints]]:
        """Each line of the problem with rows that stem from it. A line may come twice."""
        model = self.grid.model
        yield from zip(model.path_equations, self.path.equations.rows, strict=True)
        yield from zip(model.path_inequalities, self.path.inequalities.rows, strict=True)
        yield from zip(
            model.point_equations + model.point_inequalities, self.points.rows, strict=True
        )
        yield from zip(self.bounds.lines, self.sparsity.shared_rows.T, strict=True)
        last = np.arange(self.sparsity.rows - len(self.bounds.constant_lines), self.sparsity.rows)
        yield from zip(self.bounds.constant_lines, last, strict=True)

    def at(self, x: Floats) -> "Evaluation":
        return Evaluation(self, x)

    def fill_rows(
        self, x: Floats, path_inputs: Floats, point_inputs: Floats, rows: Floats
    ) -> float:
        """Returns the objective."""
        self.bounds.evaluate(x, rows[self.first_bound :])
        if len(self._start_rows):
            rows[self._start_rows] = x[self._start_columns] / self.scaling.integrals
        return self.path.evaluate(x, path_inputs, rows) + self.points.evaluate(point_inputs, rows)

    def differentiate(self, path_inputs: Floats, point_inputs: Floats) -> tuple[Floats, Jacobian]:
        gradient, blocks = self.path.derivatives(path_inputs)
        loose = self.points.derivatives(point_inputs, gradient)
        loose = np.concatenate([loose, self._constant_entries])
        return gradient, Jacobian(self.sparsity, blocks, loose)


class Evaluation:
    """A transcription at one x. It keeps the kernels' inputs for the derivatives."""

    def __init__(self, program: Transcription, x: Floats) -> None:
        self._program = program
        self.x = x
        self._derivatives: tuple[Floats, Jacobian] | None = None
        self._path_inputs = program.path.inputs.at(x)
        self._point_inputs = program.points.inputs(x)
        self.rows = np.empty(program.sparsity.rows)
        self.objective = program.fill_rows(x, self._path_inputs, self._point_inputs, self.rows)

    def is_finite(self) -> bool:
        """Whether the values and the first derivatives all are."""
        gradient, jacobian = self.derivatives()
        slopes = gradient.sum() + jacobian.blocks.sum() + jacobian.loose.sum()
        return bool(np.isfinite(self.objective + self.rows.sum() + slopes))

    def derivatives(self) -> tuple[Floats, Jacobian]:
        if self._derivatives is None:
            self._derivatives = self._program.differentiate(self._path_inputs, self._point_inputs)
        return self._derivatives

    def hessian(self, multipliers: Floats) -> Hessian:
        program = self._program
        blocks = program.path.hessian(self._path_inputs, multipliers)
        loose = program.points.hessian(self._point_inputs, multipliers)
        return Hessian(program.sparsity, blocks, loose)
