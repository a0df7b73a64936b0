"""What the Hamiltonian says is left to gain, where comparing two meshes could not show it.

A control on its bound sticks to it. A polynomial cannot leave the bound for less than about a
seventh of an element, so a switch that belongs just beside a node stays on the node, and a brief
arc is missed altogether. But the minimum principle sees both. Where another value of the control
gives a lower Hamiltonian, that stretch needs nodes of its own, and the integral of the difference
is the gain to first order.
"""

from dataclasses import dataclass, replace

import numpy as np

from pbf_core.arrays import Flags, Floats
from pbf_core.solving.attempt import Attempt
from pbf_core.solving.hamiltonian import Hamiltonian, has_limited_controls
from pbf_core.solving.meshes import among, fractions_of
from pbf_core.solving.switches import SMALLEST_JUMP

CREDIBLE = 0.1  # a promise is believed while a finer mesh finds this share of it
MINOR = 0.03  # of the whole gain
NOISE = 3e-8  # a smaller gain is within the error of the costates


@dataclass(frozen=True, eq=False)
class Moves:
    """Nodes at `targets`, as fractions of the horizon, promise `gains`, as shares of the objective.

    `jumps` marks the present nodes at which a control jumps. `chattering` is what is promised
    beside a jump where nothing holds the control: it could move, so H is not convex in it.
    """

    jumps: Flags
    targets: Floats
    gains: Floats
    widths: Floats  # of the stretch that each target ends
    chattering: float = 0.0

    @property
    def misplacement(self) -> float:
        """The largest share of the horizon on which a control should leave its bound."""
        return float(self.widths[self.gains > NOISE].max(initial=0))

    def doubted(self, tried: "Moves", found: float) -> "Moves":
        """With less promised wherever the nodes `tried` have `found` far less than they promised.

        Where a state is on its bound the costates are not unique, and can promise what is not
        there. But a promise in a new place stands: it may be the other half of a joint move.
        """
        expected = CREDIBLE * tried.gains.sum()
        if found >= expected or not len(self.gains):
            return self
        is_old = (np.abs(self.targets[:, None] - tried.targets) <= 1.01 * tried.widths).any(axis=1)
        return replace(self, gains=np.where(is_old, self.gains * found / expected, self.gains))

    def worth(self, least: float) -> Floats:
        """All targets but those that gain under `least` together, or a small share of it all."""
        order, least = self.gains.argsort(), max(least, MINOR * self.gains.sum())
        return self.targets[order][self.gains[order].cumsum() > least]


def moves_of(attempt: Attempt) -> Moves:
    model, trajectory = attempt.plan.model, attempt.trajectory
    first, fractions = len(model.states), fractions_of(trajectory)
    modes = trajectory.coefficients[first:]
    lefts, rights = modes @ (-1.0) ** np.arange(modes.shape[2]), modes.sum(axis=2)
    steps = np.abs(lefts[:, 1:] - rights[:, :-1]) / attempt.extents[first:, None]
    jumps = np.zeros(len(fractions), dtype=bool)
    jumps[1:-1] = steps.max(axis=0, initial=0) > SMALLEST_JUMP
    if not has_limited_controls(model):
        return Moves(jumps, *np.empty((3, 0)))

    hamiltonian = Hamiltonian(attempt)
    stretches = [
        s for control in range(len(model.controls)) for s in hamiltonian.off_bound(control)
    ]
    # A control cannot cross into another phase.
    joins = np.array([join.at(trajectory.parameter_values) for join in model.joins])
    held, free = hamiltonian.across(jumps & ~among(trajectory.nodes, joins), lefts, rights)
    lengths, worth = np.diff(fractions), trajectory.lengths / attempt.objective_size
    targets, gains, widths = [], [], []
    for element, start, end, area in stretches + held:
        ends = [share for share in (start, end) if 0 < share < 1] or [0.5]
        targets += [fractions[element] + share * lengths[element] for share in ends]
        gains += [area * worth[element] / len(ends)] * len(ends)
        widths += [(end - start) * lengths[element]] * len(ends)
    chattering = sum(each.area * worth[each.element] for each in free)
    return Moves(jumps, np.array(targets), np.array(gains), np.array(widths), chattering)
