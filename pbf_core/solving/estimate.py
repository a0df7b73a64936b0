"""The error of a solution: from its own residual, and from a comparison with a coarser one."""

from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.solution.measures import bound_excess
from pbf_core.solving.attempt import Attempt
from pbf_core.solving.hamiltonian import gaps_to
from pbf_core.solving.meshes import fractions_of, halved, largest_over, shared_out
from pbf_core.solving.moves import Moves, moves_of
from pbf_core.solving.switches import Switch, find_switches

# A steep but smooth rise can pass for a switch. A real one that is not on a node changes the
# control between two meshes: by this share of what missing the coarser one's nodes would cost.
REAL_CHANGE = 0.2
SWITCH_WEIGHT = 20  # moving a node is cheap, and its miss is all the error of a bang-bang control
FELT_JUMP = 0.4  # a smaller jump is placed as well as one of this share of the range


@dataclass(frozen=True, eq=False)
class Estimate:
    """Errors of the finer of two solutions, all relative.

    Arrays run over `fractions`, the halves of the coarser one's mesh.
    """

    fractions: Floats
    objective: float
    residual: float
    residuals: Floats  # squares, adding up to about `residual`²
    excesses: Floats  # beyond the simple bounds
    quadrature: Floats  # what either solution's rule misses of the cost
    gaps: Floats  # in the Hamiltonian between the two solutions
    changes: Floats  # mean squares of the difference between the two solutions
    switches: list[Switch]  # with times as fractions of the horizon
    moves: Moves

    @property
    def error(self) -> float:
        """What must meet the tolerance."""
        worst = np.max([self.objective, self.residual, self.excesses.max()])
        return float(np.nan_to_num(worst, nan=np.inf, posinf=np.inf))

    def misplacement(self, switch: Switch) -> float:
        """The mean square error in the control from having no node at the switch."""
        return max(switch.jump, FELT_JUMP) ** 2 * (self.offset(switch) + switch.doubt)

    def offset(self, switch: Switch) -> float:
        return float(np.abs(self.fractions[::2] - switch.time).min())

    @property
    def shape_error(self) -> float:
        """A mean square. The objective is blind to much of it where the control is singular."""
        at_switches = SWITCH_WEIGHT * max(map(self.misplacement, self.switches), default=0)
        return float(max(self.changes.sum(), self.moves.misplacement, at_switches))


def excesses_of(attempt: Attempt) -> Floats:
    """For each element, the worst violation of a simple bound over its function's range."""
    model = attempt.plan.model
    sizes = dict(zip(model.functions, attempt.extents, strict=True))
    bound_sizes = np.array([sizes.get(bound.name, np.inf) for bound in model.bounds])
    return (bound_excess(attempt.samples) / bound_sizes[:, None]).max(axis=0, initial=0)


def switches_of(attempt: Attempt) -> list[Switch]:
    model, trajectory = attempt.plan.model, attempt.trajectory
    fractions = fractions_of(trajectory)
    return [
        switch
        for index in range(len(model.states), len(model.functions))
        for switch in find_switches(
            fractions, trajectory.coefficients[index, :, 0], attempt.extents[index]
        )
    ]


def estimate(coarse: Attempt, fine: Attempt, promised: Moves) -> Estimate:
    """`promised` are the moves that the coarse solution wanted, and that the fine mesh allows."""
    samples, trajectory = fine.samples, fine.trajectory
    # Free instants move, and take the nodes with them: compare at the same places of the mesh.
    planned, fractions = fine.plan.fractions, fractions_of(trajectory)
    halves = halved(np.interp(fractions_of(coarse.trajectory), planned, fractions))
    places = np.interp(planned, (0, 1), coarse.trajectory.nodes[[0, -1]])
    earlier = coarse.trajectory.values(np.interp(samples.times, trajectory.nodes, places))
    squares = ((samples.inputs[samples.layout.functions] - earlier) / fine.extents[:, None]) ** 2
    changes = samples.by_element(squares).max(axis=0, initial=0) / samples.duration

    moves = moves_of(fine)

    def is_real(switch: Switch) -> bool:
        node = int(np.abs(fractions - switch.time).argmin())
        near = slice(max(node - 2, 0), node + 2)
        least = REAL_CHANGE * switch.jump**2 * np.abs(halves[::2] - switch.time).min()
        return bool(moves.jumps[node] or changes[near].sum() > least)

    change = abs(fine.measures.objective - coarse.measures.objective) / fine.objective_size
    moves, gaps = moves.doubted(promised, change), gaps_to(fine, earlier)
    objective = max(change, gaps.sum()) + moves.gains.sum() + _own_error(fine)
    objective = float(np.nan_to_num(objective, nan=np.inf))
    quadrature = np.zeros(len(halves) - 1)
    if objective > fine.plan.options.tolerance:
        quadrature = shared_out(fine.quadrature_errors, fractions, halves)
        quadrature = np.maximum(quadrature, coarse.quadrature_errors.repeat(2) / 2)
    return Estimate(
        fractions=halves,
        objective=objective,
        residual=fine.relative_residual,
        residuals=shared_out(fine.residual_squares.max(axis=0, initial=0), fractions, halves),
        excesses=largest_over(excesses_of(fine), fractions, halves),
        quadrature=quadrature / fine.objective_size,
        gaps=shared_out(gaps, fractions, halves),
        changes=shared_out(changes, fractions, halves),
        switches=[each for each in switches_of(fine) if is_real(each)],
        moves=moves,
    )


def _own_error(fine: Attempt) -> float:
    """The error in F from quadrature, the penalty, the barrier and the optimiser."""
    # Both meshes can miss the same singularity, which only a finer rule then shows.
    quadrature = abs(fine.seen_objective - fine.measures.objective)
    unfinished = fine.result.error * fine.plan.scaling.objective
    return (
        quadrature + fine.penalty_terms[0] + fine.barrier_cost + unfinished
    ) / fine.objective_size
