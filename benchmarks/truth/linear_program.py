"""The optimum of a linear control problem with bounds, from SciPy's `linprog`.

The controls are constant on each cell, and the dynamics and prices are integrated to rounding. Two
errors remain. A switch inside a cell is removed by cutting the cells around it, down to 1e-5 of the
horizon. A control that varies along a state's bound costs O(h²), which Richardson's extrapolation
removes. The mesh is doubled until two extrapolations agree, and their difference is the accuracy.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from benchmarks.truth.case import Truth, agreed
from pbf_core.arrays import Floats

AIM = 2e-8
FIRST_CELLS, MOST_CELLS = 240, 16_000
FINEST_CELL = 1e-5  # of the horizon
_TOLERANCES = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}

Signals = Callable[[Floats], Sequence[Floats]]


@dataclass(frozen=True)
class LinearProblem:
    """Minimise ∫ prices(t)·u dt + final_prices·x(T), where x' = Ax + Bu + inflow(t).

    Each control runs from 0 to its `most`. `sizes` are the states' typical sizes, and `end` holds
    the range of each state that has one of its own at the final time.
    """

    horizon: float
    A: Sequence[Sequence[float]]
    B: Sequence[Sequence[float]]
    start: Sequence[float]
    ranges: Sequence[tuple[float, float]]
    sizes: Sequence[float]
    most: Sequence[float]
    prices: Signals
    end: dict[int, tuple[float, float]] = field(default_factory=dict)
    final_prices: Sequence[float] | float = 0.0
    inflow: Signals | None = None


def optimum(problem: LinearProblem) -> Truth:
    cells, nodes = FIRST_CELLS, np.empty(0)
    values: list[float] = []
    while True:
        nodes = _merged(np.linspace(0, 1, cells + 1), nodes)
        value, nodes = _with_sharp_switches(problem, nodes)
        values.append(value)
        cells *= 2
        if len(values) >= 3:
            coarse, middle, fine = values[-3:]
            truth = agreed(fine + (fine - middle) / 3, middle + (middle - coarse) / 3)
            if truth.accuracy <= AIM or cells > MOST_CELLS:
                return truth


def on_mesh(problem: LinearProblem, nodes: Floats) -> tuple[float, Floats]:
    """The optimum on these fractions of the horizon, and which bounds hold in each cell."""
    widths, sizes, most = np.diff(nodes), np.array(problem.sizes), np.array(problem.most)
    cells, n, m = len(widths), len(sizes), len(most)
    A = problem.horizon * np.array(problem.A) * sizes / sizes[:, None]
    B = problem.horizon * np.array(problem.B) * most / sizes[:, None]
    points, weights = np.polynomial.legendre.leggauss(5)
    points, weights = (points + 1) / 2, weights / 2
    times = problem.horizon * (nodes[:-1, None] + widths[:, None] * points)
    to_cell_end = _exponentials(A, widths[:, None] * (1 - points))

    # The unknowns are each control's amount in a cell, not its rate, and all are multiplied by the
    # number of cells. So narrow cells stay well above the absolute tolerances of linprog.
    steps = sparse.block_diag(list(_exponentials(A, widths)), "csr")
    pushes = sparse.block_diag(list(np.einsum("q,cqij,jk->cik", weights, to_cell_end, B)))
    before, after = (sparse.eye(cells * n, (cells + 1) * n, shift) for shift in (0, n))
    drift = np.zeros((cells, n))
    if problem.inflow:
        inflow = problem.horizon * np.array(problem.inflow(times)) / sizes[:, None, None]
        drift = np.einsum("c,q,cqij,jcq->ci", widths, weights, to_cell_end, inflow)

    ranges = np.tile(np.array(problem.ranges, float), (cells + 1, 1, 1))
    ranges[0] = np.array(problem.start)[:, None]
    for state, allowed in problem.end.items():
        ranges[-1, state] = allowed
    amounts = np.column_stack([np.zeros(cells * m), np.repeat(widths, m)])
    bounds = cells * np.vstack([(ranges / sizes[:, None]).reshape(-1, 2), amounts])
    prices = problem.horizon * (np.array(problem.prices(times)) @ weights).T * most
    costs = np.concatenate([np.zeros(cells * n), problem.final_prices * sizes, prices.ravel()])
    unit = np.abs(costs).max()
    result = linprog(
        costs / unit,
        A_eq=sparse.hstack([after - steps @ before, -pushes]),
        b_eq=cells * drift.ravel(),
        bounds=bounds,
        options=_TOLERANCES,
    )
    if not result.success:
        raise RuntimeError(f"linprog found no optimum: {result.message}")
    side = (result.x >= bounds[:, 1] - 1e-8) * 1.0 - (result.x <= bounds[:, 0] + 1e-8)
    states, controls = np.split(side, [(cells + 1) * n])
    active = np.hstack([states[n:].reshape(cells, n), controls.reshape(cells, m)])
    return result.fun * unit / cells, active


def _with_sharp_switches(problem: LinearProblem, nodes: Floats) -> tuple[float, Floats]:
    for _ in range(8):
        value, active = on_mesh(problem, nodes)
        changes = (active[1:] != active[:-1]).any(axis=1)
        # An arc shorter than a cell is most likely at either end, so those count as switches.
        beside = np.append(changes, True) | np.insert(changes, 0, True)
        cut = np.flatnonzero(beside & (np.diff(nodes) > FINEST_CELL))
        if not len(cut):
            break
        nodes = _merged(nodes, np.linspace(nodes[cut], nodes[cut + 1], 9).ravel())
    return value, nodes


def _merged(first: Floats, second: Floats) -> Floats:
    both = np.sort(np.concatenate([first, second]))
    return both[np.diff(both, prepend=-1) > 1e-12]


def _exponentials(A: Floats, times: Floats) -> Floats:
    """exp(At) for each short time, by Taylor's series."""
    total = term = np.broadcast_to(np.eye(len(A)), (*times.shape, *A.shape))
    for order in range(1, 10):
        term = term @ A * (times / order)[..., None, None]
        total = total + term
    return total
