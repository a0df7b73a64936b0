"""A model on a grid as a program for the optimiser. All methods share this code.

The program's objective is F, its rows are the terms of r, and its slacks are those of Γ in

    Φ = F + r/(2ω) + τΓ,      r = ∫‖c‖² dt + ‖b‖²,      Γ = −∫ Σ log g dt.

Unlike the paper, everything is scaled to about one. ω and τ are converted row by row, so that the
minimiser is still the one asked for. The paper's analysis needs τ ≤ ω; any τ is accepted here.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats, Ints, largest
from pbf_core.optimizer.derivatives import Hessian, Jacobian, Sparsity
from pbf_core.problem.model import Model
from pbf_core.transcription.bound_terms import BoundTerms
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.links import Links
from pbf_core.transcription.path_terms import PathTerms
from pbf_core.transcription.point_terms import PointTerms
from pbf_core.transcription.scaling import Scaling


@dataclass(frozen=True)
class Weights:
    """ω and τ refer to the problem as written, or if named in `scaled`, to its scaled form.

    `high_mode_omega`, if larger than ω, replaces it on the residual's modes from p up. `strict`
    names the functions whose bounds must hold at every instant.
    """

    omega: float
    tau: float
    high_mode_omega: float = 0.0
    scaled: frozenset[str] = frozenset()
    weighted_barrier: bool = True
    strict: frozenset[str] = frozenset()
    pinned: frozenset[tuple[str, int]] = frozenset()  # see `BoundTerms.loosen`
    penalty_scale: float = 1.0  # see `Program`


class Transcription:
    """Rows, in order: each group's path equations and running sums, the starts of those sums, any
    links, point equations; path and point inequalities; bounds on functions and on parameters."""

    def __init__(self, grid: Grid, scaling: Scaling, weights: Weights) -> None:
        self.grid, self.scaling, self.weights = grid, scaling, weights
        model, space = grid.model, grid.space
        counts = [PathTerms.row_counts(group) for group in grid.groups]
        first_start = sum(equations for equations, _ in counts)
        first_link = first_start + len(model.integrands)
        self.links = Links(grid, scaling, first_link) if model.delays or grid.seams else None
        first_point = self.links.rows.stop if self.links else first_link
        self.equations = first_point + len(model.point_equations)
        self.paths = []
        next_equation, next_inequality = 0, self.equations
        for group, (equations, inequalities) in zip(grid.groups, counts, strict=True):
            self.paths.append(PathTerms(grid, group, scaling, (next_equation, next_inequality)))
            next_equation += equations
            next_inequality += inequalities
        self.first_bound = next_inequality + len(model.point_inequalities)
        self.points = PointTerms(grid, scaling, (first_point, next_inequality))
        self._lay_bounds()
        self.typical, self.metric = grid.sizes(scaling)

        self._start_rows = np.arange(first_start, first_link)
        self._start_columns = np.array(
            [space.on_element(function, 0)[1][0] for function in grid.running_sums], dtype=np.intp
        )
        self._list_entries()
        self._weigh_rows()

    def with_model(self, model: Model, weights: Weights) -> "Transcription":
        """Shares all that the constants, ω and τ have no part in. `strict` must be the same."""
        program = copy(self)
        program.grid, program.weights = self.grid.with_model(model), weights
        program.paths = list(map(PathTerms.with_group, self.paths, program.grid.groups))
        program.points = self.points.with_kernel(model.static)
        program._lay_bounds()
        if weights != self.weights:
            program._weigh_rows()
        return program

    def _lay_bounds(self) -> None:
        self.bounds = BoundTerms(self.grid, self.scaling, self.weights.strict, self.first_bound)
        if self.weights.pinned:
            self.bounds.loosen(self.weights.pinned, self.grid.elements)

    def _list_entries(self) -> None:
        space, bounds, points = self.grid.space, self.bounds, self.points
        rows, parameters = np.nonzero(bounds.constant_matrix)
        constant = [
            (self._start_rows, self._start_columns, 1 / self.scaling.integrals),
            (
                bounds.constant_rows.start + rows,
                space.constants[parameters],
                bounds.constant_matrix[rows, parameters],
            ),
        ]
        if self.links:
            constant.append((self.links.loose_rows, self.links.loose_columns, self.links.entries))
        rows, columns, self._constant_entries = map(np.concatenate, zip(*constant, strict=True))
        stacks = [stack for path in self.paths for stack in path.pattern.stacks]
        stacks += [each.stack for each in bounds.sets]
        self._stack_order = sorted(range(len(stacks)), key=lambda index: stacks[index].first_row)
        curved = [*(path.curved for path in self.paths), points.hessian_pattern]
        curved += [each.curved for path in self.paths for each in path.readings]
        one, other = map(np.concatenate, zip(*curved, strict=True))
        self.sparsity = Sparsity(
            unknowns=space.size,
            rows=bounds.constant_rows.stop,
            border=points.border,
            stacks=tuple(stacks[index] for index in self._stack_order),
            loose_rows=np.concatenate([points.loose_rows, rows]),
            loose_columns=np.concatenate([points.loose_columns, columns]),
            curved=(one, other),
        )

    def _weigh_rows(self) -> None:
        """Converts ω and τ to the scaled rows."""
        grid, scaling, weights = self.grid, self.scaling, self.weights
        self.row_sizes, barrier = np.ones((2, self.sparsity.rows))
        self.overdetermined = np.zeros(self.first_bound, dtype=bool)
        alike = 1 / sum(len(group.elements) * len(group.scheme.rule[0]) for group in grid.groups)
        for path in self.paths:
            group = path.group
            for row_set in (path.equations, path.sums):
                self.row_sizes[row_set.rows] = np.sqrt(group.shares)[:, None]
            if path.inequalities.rows.size:
                shares = np.outer(group.shares, group.scheme.rule[1])
                self.row_sizes[path.inequalities.rows] = np.sqrt(shares)
                barrier[path.inequalities.rows] = shares if weights.weighted_barrier else alike
            if grid.penalised:
                high_modes = path.equations.rows[..., group.scheme.state_basis.degree :]
                self.overdetermined[high_modes] = True
        if self.links:
            self.row_sizes[self.links.rows] = self.links.sizes
        for each in self.bounds.sets:
            barrier[each.stack.rows] = each.weights.ravel() if weights.weighted_barrier else alike
        if grid.model.phases or grid.model.breaks:
            # Many short parts must not push on the horizon harder than one long one.
            first, parts = self.bounds.constant_rows.start, len(grid.clock.moving_parts)
            barrier[first : first + parts] = 1 / max(parts, 1)
        self.barrier_weights = barrier[self.equations :]

        self.penalties = np.zeros(self.first_bound)
        if grid.penalised:
            self.penalties = np.maximum(
                weights.omega, weights.high_mode_omega * self.overdetermined
            )
        if "omega" not in weights.scaled:
            self.penalties *= scaling.objective / self.row_units()
        self.barrier, self.penalty_scale = weights.tau, weights.penalty_scale
        self.is_damped = "tau" in weights.scaled  # a τ that was asked for is the paper's exactly
        if "tau" not in weights.scaled:
            self.barrier *= grid.duration / scaling.objective

    def row_units(self, scaling: Scaling | None = None) -> Floats:
        """What each squared row, scaled by `scaling` or our own, is multiplied by to count in r."""
        scaling = scaling or self.scaling
        units, squares = np.ones(self.first_bound), scaling.path**2 * self.grid.duration
        for path in self.paths:
            for row_set in path.row_sets:
                units[row_set.rows] = squares[path.group.outputs[row_set.outputs], None, None]
        if self.links:
            units[self.links.rows] = self.links.units(scaling)
        units[self._start_rows] = scaling.integrals**2
        units[self.points.rows] = scaling.static[1:] ** 2
        return units

    def converted(self, multipliers: Floats, scaling: Scaling) -> Floats:
        """Multipliers of the same rows under that `scaling`, in the units of our own."""
        if scaling is self.scaling:
            return multipliers
        factors = np.ones(len(multipliers))
        factors[: self.first_bound] = np.sqrt(self.row_units() / self.row_units(scaling))
        names, model = self.grid.model.functions + self.grid.model.parameters, self.grid.model
        growth = dict(zip(names, self.scaling.unknowns / scaling.unknowns, strict=True))
        for each in self.bounds.sets:
            factors[each.stack.row_numbers] = [[[growth[bound.name]]] for bound in each.bounds]
        last = [growth[bound.name] for bound in model.bounds if bound.name in model.parameters]
        factors[len(factors) - len(last) :] = last
        return multipliers * factors * (scaling.objective / self.scaling.objective)

    def omega_of(self, penalties: Floats) -> float:
        """The ω that the optimiser's present penalties amount to; zero for collocation."""
        if not (self.grid.penalised and len(penalties)):
            return self.weights.omega * self.grid.penalised
        return self.weights.omega * largest(penalties / self.penalties)

    def path_multipliers(self, multipliers: Floats, lengths: Floats) -> Floats:
        """Legendre coefficients of the functions μ(t) in ∫ f + μ·(integrands, c, g) dt.

        Shape (rows, elements, modes), for the scaled objective and elements of these `lengths`.
        """
        grid = self.grid
        rows, modes = len(self.scaling.path) - 1, grid.scheme.low_modes.shape[1]
        coefficients = np.zeros((rows, grid.elements, modes))
        for path in self.paths:
            group, own = path.group, lengths[path.group.elements]
            weights, stretch = path.point_multipliers(multipliers), own / group.lengths
            weights[path.layout.equations] *= np.sqrt(stretch)[:, None]
            weights[path.layout.integrands] *= stretch[:, None]
            values = weights[1:] / np.outer(own, group.scheme.rule[1])
            # The high modes hold the residual that the mesh cannot remove, not the costates.
            low = values @ group.scheme.low_modes
            coefficients[group.outputs[1:, None] - 1, group.elements, : low.shape[2]] = low
        return coefficients

    def rows_by_line(self) -> Iterator[tuple[str, Ints]]:
        """Each line of the problem with rows that stem from it. A line may come several times."""
        for path in self.paths:
            model = path.group.model
            yield from zip(model.path_equations, path.equations.rows, strict=True)
            yield from zip(model.path_inequalities, path.inequalities.rows, strict=True)
        model = self.grid.model
        yield from zip(
            model.point_equations + model.point_inequalities, self.points.rows, strict=True
        )
        for each in self.bounds.sets:
            yield from zip((b.line for b in each.bounds), each.stack.row_numbers, strict=True)
        last = np.arange(self.sparsity.rows - len(self.bounds.constant_lines), self.sparsity.rows)
        yield from zip(self.bounds.constant_lines, last, strict=True)

    def at(self, x: Floats) -> "Evaluation":
        return Evaluation(self, x)

    def fill_rows(
        self, x: Floats, path_inputs: list[Floats], point_inputs: Floats, rows: Floats
    ) -> float:
        """Returns the objective."""
        self.bounds.evaluate(x, rows)
        if len(self._start_rows):
            rows[self._start_rows] = x[self._start_columns] / self.scaling.integrals
        if self.links:
            self.links.evaluate(x, rows)
        objective = self.points.evaluate(point_inputs, rows)
        for path, inputs in zip(self.paths, path_inputs, strict=True):
            objective += path.evaluate(x, inputs, rows)
        return objective

    def differentiate(
        self, x: Floats, path_inputs: list[Floats], point_inputs: Floats
    ) -> tuple[Floats, Jacobian]:
        gradient, first = self.paths[0].derivatives(x, path_inputs[0])
        blocks = list(first)
        for path, inputs in zip(self.paths[1:], path_inputs[1:], strict=True):
            share, own = path.derivatives(x, inputs)
            gradient += share
            blocks += own
        blocks += [each.matrices for each in self.bounds.sets]
        loose = self.points.derivatives(point_inputs, gradient)
        loose = np.concatenate([loose, self._constant_entries])
        return gradient, Jacobian(self.sparsity, tuple(blocks[i] for i in self._stack_order), loose)


class Evaluation:
    """A transcription at one x. It keeps the kernels' inputs for the derivatives."""

    def __init__(self, program: Transcription, x: Floats) -> None:
        self._program = program
        self.x = x
        self._derivatives: tuple[Floats, Jacobian] | None = None
        self._is_finite: bool | None = None
        self.path_inputs = [path.inputs.at(x) for path in program.paths]
        self._point_inputs = program.points.inputs(x)
        self.rows = np.empty(program.sparsity.rows)
        self.objective = program.fill_rows(x, self.path_inputs, self._point_inputs, self.rows)

    def is_finite(self) -> bool:
        """Whether the values and the first derivatives all are."""
        if self._is_finite is None:
            gradient, jacobian = self.derivatives()
            slopes = gradient.sum() + jacobian.loose.sum() + sum(b.sum() for b in jacobian.blocks)
            self._is_finite = bool(np.isfinite(self.objective + self.rows.sum() + slopes))
        return self._is_finite

    def derivatives(self) -> tuple[Floats, Jacobian]:
        if self._derivatives is None:
            self._derivatives = self._program.differentiate(
                self.x, self.path_inputs, self._point_inputs
            )
        return self._derivatives

    def hessian(self, multipliers: Floats) -> Hessian:
        program = self._program
        on_paths = [
            (path, path.kernel_hessian(inputs, multipliers))
            for path, inputs in zip(program.paths, self.path_inputs, strict=True)
        ]
        on_points = program.points.kernel_hessian(self._point_inputs, multipliers)
        values = [path.hessian(entries) for path, entries in on_paths]
        values.append(program.points.hessian(on_points))
        on_readings = [
            (each, each.kernel_hessian(self.x, path.reading_weights(each, multipliers)))
            for path in program.paths
            for each in path.readings
        ]
        values += [each.hessian(entries) for each, entries in on_readings]

        def is_convex() -> bool:
            # The kernels' inputs are affine in the unknowns, so it is enough that the kernels are.
            kernels = [
                (program.grid.model.static, on_points),
                *((path.group.model.path, entries) for path, entries in on_paths),
                *((each.readings.kernel, entries) for each, entries in on_readings),
            ]
            return all(_dominant(kernel.hessian_pattern, entries) for kernel, entries in kernels)

        return Hessian(program.sparsity, np.concatenate(values), is_convex)


def _dominant(pattern: Ints, entries: Floats) -> bool:
    """Gershgorin's test, at every point: each diagonal entry outweighs the rest of its row."""
    if not len(pattern):
        return True
    rows, columns = pattern.T
    on_diagonal = rows == columns
    if not (entries[on_diagonal] >= 0).all():
        return False
    margins = np.zeros((pattern.max() + 1, *entries.shape[1:]))
    margins[rows[on_diagonal]] = entries[on_diagonal]
    for side in (rows, columns):
        np.subtract.at(margins, side[~on_diagonal], np.abs(entries[~on_diagonal]))
    return bool((margins >= 0).all())
