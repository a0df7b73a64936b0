"""The parking cart in steps: by Euler's rule, written out here, and by the trapezoidal method."""

from functools import cache
from typing import NamedTuple

import numpy as np

import pbf_core as pbf
from lessons.common import parking
from lessons.common.cases import Case
from lessons.common.parking import DURATION, FLAG, Motion
from pbf_core.arrays import Floats

STEPS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48)
CLOSED = 0.05  # a gap that the hand cannot be asked to beat


class Plan(NamedTuple):
    """Positions and speeds at the nodes, and one push for each step between them."""

    x: Floats
    v: Floats
    u: Floats

    @classmethod
    def of(cls, unknowns: Floats) -> "Plan":
        """From the inner positions, the inner speeds and the pushes. The ends are given."""
        inner = len(unknowns) // 3
        x, v, u = np.split(unknowns, [inner, 2 * inner])
        return cls(np.r_[0, x, FLAG], np.r_[0, v, 0], u)

    @property
    def h(self) -> float:
        return DURATION / len(self.u)

    @property
    def nodes(self) -> Floats:
        return np.linspace(0, DURATION, len(self.x))

    @property
    def landings(self) -> Floats:
        """Where each of Euler's steps leads: a row of positions and a row of speeds."""
        return np.array([self.x[:-1] + self.h * self.v[:-1], self.v[:-1] + self.h * self.u])

    @property
    def defects(self) -> Floats:
        return np.array([self.x[1:], self.v[1:]]) - self.landings

    @property
    def cost(self) -> float:
        return float(self.h * self.u @ self.u)


class Outcome(NamedTuple):
    """A plan beside what its push really does. `residual` is x' − v along the plan."""

    planned: Motion
    real: Motion
    residual: Floats
    cost: float
    unknowns: int

    @property
    def error(self) -> float:
        return float(np.abs(self.planned.x - self.real.x).max())

    @property
    def miss(self) -> float:
        return float(self.real.x[-1] - FLAG)


def unknowns(steps: int) -> int:
    """Of Euler's rule: two states at each inner node, and a push for each step."""
    return 2 * (steps - 1) + steps


def closed_plan(first_speed: float) -> Plan:
    """The plan of three steps that has this v₁ and no gaps."""
    v = np.array([0, first_speed, FLAG - first_speed, 0])
    return Plan(np.r_[0, np.cumsum(v[:-1])], v, np.diff(v))


@cache
def best_plan(steps: int) -> Plan:
    """The defects are linear and the cost is quadratic, so one linear system gives the minimum.

    If no plan closes every gap, this one comes closest.
    """
    count = unknowns(steps)
    at_zero = Plan.of(np.zeros(count)).defects.ravel()
    slopes = np.array([Plan.of(unit).defects.ravel() - at_zero for unit in np.eye(count)]).T
    curvature = np.diag(np.arange(count) >= count - steps) * 2 * DURATION / steps
    system = np.block([[curvature, slopes.T], [slopes, np.zeros((2 * steps, 2 * steps))]])
    return Plan.of(np.linalg.lstsq(system, np.r_[np.zeros(count), -at_zero])[0][:count])


def euler(steps: int) -> Outcome:
    plan = best_plan(steps)
    real = parking.drive(plan.nodes, plan.u, plan.u)
    step = np.repeat(np.arange(steps), len(real.t) // steps)
    planned = real._replace(x=plan.x[step] + plan.v[step] * (real.t - plan.nodes[step]))
    return Outcome(planned, real, plan.v[step] - real.v, plan.cost, unknowns(steps))


def trapezoidal(steps: int) -> Case:
    return Case(parking.least_effort(), {"method": "trapezoidal", "elements": steps})


def outcome(solution: pbf.Solution) -> Outcome:
    """Of a trapezoidal solve, whose push is straight between the nodes."""
    pushes = solution.evaluate("u", solution.mesh)
    real = parking.drive(solution.mesh, pushes[:-1], pushes[1:])
    planned = Motion(real.t, *(solution.evaluate(name, real.t) for name in "xvu"))
    residual = solution.trajectory.derivative("x", real.t) - planned.v
    return Outcome(planned, real, residual, solution.objective, 3 * solution.elements - 1)
