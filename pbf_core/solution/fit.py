"""What a fit to data found: the misfit of each reading, and how well the parameters are known.

The standard errors are those of linearised least squares, the roots of the diagonal of s²(JᵀJ)⁻¹.
J holds the slopes of the misfits along the solutions of the equations, and s² is the sum of the
squared misfits over the degrees of freedom. Any other cost counts as prior knowledge, and
inequalities other than the bounds on parameters are left out.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pbf_core.arrays import Flags, Floats, Ints
from pbf_core.elements import gauss
from pbf_core.problem.model import Model
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.methods import scheme_for
from pbf_core.transcription.program import Transcription, Weights
from pbf_core.transcription.sampling import Samples, limits
from pbf_core.transcription.scaling import scaling_along
from pbf_core.transcription.scheme import Request
from pbf_core.transcription.start import starting_point

RIDGE = 1e-13  # of the largest curvature: keeps the matrix regular where the data say nothing
AT_BOUND = 1e-5  # in typical sizes
PROBES = 100


@dataclass(frozen=True, eq=False)
class Misfit:
    """One term of the sum, at each reading that it uses.

    `values` are signed if the term `is_square`, and otherwise the term itself. Where the term
    compares a function with a column, `function` names it and `observed` is the column.
    """

    line: str
    times: Floats
    values: Floats
    is_square: bool
    function: str | None
    observed: Floats | None


@dataclass(frozen=True, eq=False)
class Fit:
    """`standard_errors` leaves out a parameter that has none, and `message` says why.

    One that the data do not determine has an infinite error. `scatter` is s, the typical misfit.
    """

    misfits: tuple[Misfit, ...]
    standard_errors: dict[str, float]
    scatter: float | None
    message: str


def fit_of(model: Model, trajectory: Trajectory, converged: bool) -> Fit:
    with np.errstate(all="ignore"):
        samples = Samples(model, trajectory, gauss(2))
        misfits = tuple(
            Misfit(
                each.line,
                each.times,
                each.misfit.values(at)[0]
                if each.misfit
                else model.sense * each.kernel.values(at)[0],
                each.misfit is not None,
                *(each.observed or (None, None)),
            )
            for each, at in zip(model.readings, samples.reading_inputs, strict=True)
        )
        if not converged:
            return Fit(misfits, {}, None, "The solve failed, so there are no standard errors.")
        if not all(each.is_square for each in misfits):
            return Fit(misfits, {}, None, "Standard errors need a sum of squares.")
        return _with_errors(model, trajectory, misfits)


def _with_errors(model: Model, trajectory: Trajectory, misfits: tuple[Misfit, ...]) -> Fit:
    linearised = _Linearised(model, trajectory)
    values = np.concatenate([each.values for each in misfits])
    try:
        variances, used = linearised.variances(RIDGE)
        looser = linearised.variances(100 * RIDGE)[0]
    except RuntimeError:
        return Fit(
            misfits, {}, None, "The equations are singular, so there are no standard errors."
        )
    if len(values) - used < 0.5:
        reason = "There are no more readings than unknowns to fit, so no standard errors."
        return Fit(misfits, {}, None, reason)
    scatter = float(np.sqrt(values @ values / (len(values) - used)))
    # Only the ridge limits a variance that falls with it.
    is_open = (looser < variances / 2) & (variances > 1e-6 * linearised.typical**2 / linearised.top)
    errors = np.where(is_open, np.inf, scatter * np.sqrt(np.abs(variances)))
    names = np.array(model.parameters, dtype=str)
    is_own = ~np.char.startswith(names, "_")
    message = f"{len(values)} readings leave {len(values) - used:.6g} degrees of freedom."
    if (is_open & is_own).any():
        message += f" The data do not determine {', '.join(names[is_open & is_own])}."
    if (held := linearised.at_bound & is_own).any():
        message += f" On a bound, and so without a standard error: {', '.join(names[held])}."
    shown = is_own & ~held
    found = dict(zip(names[shown].tolist(), errors[shown].tolist(), strict=True))
    return Fit(misfits, found, scatter, message)


class _Linearised:
    """The misfits and the equations about a solution, in scaled unknowns.

    Collocation is used whatever the method was, since its equations leave just the true freedom.
    """

    def __init__(self, model: Model, trajectory: Trajectory) -> None:
        nodes, parameters = trajectory.nodes, trajectory.parameter_values
        scheme = scheme_for("lgr", Request(max(trajectory.degree, 3)))
        fractions = (nodes - nodes[0]) / (nodes[-1] - nodes[0])
        degrees = np.full(len(nodes) - 1, scheme.state_basis.degree)
        grid = Grid(model, lambda _: scheme, fractions, degrees, parameters)
        program = Transcription(grid, scaling_along(model, trajectory), Weights(0, 0))
        x = starting_point(program, trajectory, 0.0)
        self._constants, self.typical = grid.space.constants, program.scaling.parameters
        lower, upper = limits(model, model.parameters)
        room = np.minimum(parameters - lower, upper - parameters)
        self.at_bound: Flags = room < AT_BOUND * np.minimum(self.typical, upper - lower)

        units = sparse.diags_array(program.typical)
        self._slopes = _misfit_slopes(program, x) @ units
        self._curvature = self._slopes.T @ self._slopes
        self.top = float(self._curvature.diagonal().max()) or 1.0
        if all(each.integral is None for each in model.readings):
            self._curvature += units @ _other_curvature(program, x) @ units
        rows, columns, entries = program.at(x).derivatives()[1].entries()
        shape = program.sparsity.rows, len(x)
        equations = sparse.csr_array((entries, (rows, columns)), shape)[: program.equations] @ units
        held = sparse.eye_array(len(x), format="csr")[self._constants[self.at_bound]]
        self._equations = sparse.vstack([equations, held])

    def variances(self, ridge: float) -> tuple[Floats, float]:
        """Of the parameters if s were one, and how many degrees of freedom the fit uses up."""
        rows, unknowns = self._equations.shape
        curvature = self._curvature / self.top + ridge * sparse.eye_array(unknowns)
        slack = -1e-20 * sparse.eye_array(rows)
        blocks: Any = [[curvature, self._equations.T], [self._equations, slack]]
        factors = splu(sparse.block_array(blocks, format="csc"))

        def forms(vectors: Floats) -> Floats:
            solved = factors.solve(np.vstack([vectors, np.zeros((rows, vectors.shape[1]))]))
            return np.asarray((vectors * solved[:unknowns]).sum(axis=0) / self.top)

        chosen = np.zeros((unknowns, len(self._constants)))
        chosen[self._constants, np.arange(len(self._constants))] = self.typical
        # The trace of the hat matrix: exact for few readings, and by random signs for many.
        count = self._slopes.shape[0]
        signs = np.random.default_rng(0).choice([-1, 1], (count, PROBES)) / np.sqrt(PROBES)
        used = forms(self._slopes.T @ (np.eye(count) if count <= 5 * PROBES else signs)).sum()
        return forms(chosen), round(float(used), 2 if count <= 5 * PROBES else 0)


def _misfit_slopes(program: Transcription, x: Floats) -> sparse.csr_array:
    blocks = []
    for each in (each for path in program.paths for each in path.readings):
        assert each.readings.misfit
        columns, values = each.jacobian_by_reading(each.readings.misfit, x)
        rows = np.indices(columns.shape)[0]
        places = rows.ravel(), columns.ravel()
        blocks.append(sparse.csr_array((values.ravel(), places), (len(columns), len(x))))
    return sparse.csr_array(sparse.vstack(blocks))


def _other_curvature(program: Transcription, x: Floats) -> sparse.csr_array:
    """Half the Hessian of the costs that are no sums over data, in the objective's units."""
    hessian = program.at(x).hessian(np.zeros(program.sparsity.rows)).finite()
    # The readings' entries come last.
    count = len(hessian.values) - sum(len(r.curved[0]) for p in program.paths for r in p.readings)
    rows: Ints = program.sparsity.curved[0][:count]
    columns: Ints = program.sparsity.curved[1][:count]
    values = hessian.values[:count] * np.where(rows == columns, 0.25, 0.5)
    half = sparse.csr_array((values * program.scaling.objective, (rows, columns)), (len(x),) * 2)
    return sparse.csr_array(half + half.T)
