"""A cart that balances a pole: one plan followed blindly, and a new plan at every step."""

from collections.abc import Callable
from functools import cache, lru_cache
from math import cos, sin
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import odeint

import pbf_core as pbf
from pbf_core.arrays import Floats
from pbf_core.solution.records import CONVERGED

CART, BOB, LENGTH, GRAVITY = 1.0, 0.3, 1.0, 9.81
FLAG, STRONGEST = 1.0, 15.0
DURATION, STEP, HORIZON = 4.0, 0.2, 2.0
HORIZONS = (0.4, 0.6, 0.8, 1.0, 1.2, 1.5, 2.0, 2.5, 3.0)
FALLEN = 1.0  # radians, at which the controller gives up
STEPS = round(DURATION / STEP)
_SAMPLES = 9  # of each step
STATES = ("x", "theta", "v", "w")

_PROBLEM = """
title = "Carry a pole to the flag"
states = ["x", "theta", "v", "w"]
controls = ["u"]
time = [0, "T"]
minimize = "integral((x - 1)^2 + theta^2 + u^2/100)"
subject_to = [
  "x' = v", "theta' = w", "v' = a", "w' = (9.81*sin(theta) - a*cos(theta))/l",
  "x(0) = x0", "theta(0) = theta0", "v(0) = v0", "w(0) = w0",
  "-15 <= u <= 15",
]
[constants]
T = 2
l = 1
x0 = 0
theta0 = 0
v0 = 0
w0 = 0
[definitions]
a = "(u + 0.3*sin(theta)*(l*w^2 - 9.81*cos(theta)))/(1 + 0.3*sin(theta)^2)"
"""

State = tuple[float, ...]


class Gust(NamedTuple):
    """At `time` it adds `spin` to the pole's turning speed."""

    time: float = 1.0
    spin: float = 0.0


BREEZE = Gust(1.0, 0.5)


class Trip(NamedTuple):
    """What really happened, and the plans that were made on the way, one for each step."""

    t: Floats
    states: Floats
    u: Floats
    plans: tuple[pbf.Solution, ...]

    @property
    def fell_at(self) -> float | None:
        down = np.abs(self.states[1]) > FALLEN
        return float(self.t[down.argmax()]) if down.any() else None

    @property
    def shown(self) -> Floats:
        """The states, held still once the pole lies level."""
        down = np.abs(self.states[1]) > np.pi / 2
        last = down.argmax() if down.any() else len(down)
        return self.states[:, np.minimum(np.arange(len(down)), last)]

    @property
    def miss(self) -> float:
        return float(self.states[0, -1] - FLAG)

    @property
    def cost(self) -> float:
        x, theta = self.states[:2]
        return float(np.trapezoid((x - FLAG) ** 2 + theta**2 + self.u**2 / 100, self.t))

    @property
    def failures(self) -> list[pbf.Solution]:
        return [plan for plan in self.plans if plan.status not in CONVERGED]


@cache
def _problem() -> pbf.Problem:
    return pbf.loads(_PROBLEM)


def problem(state: State, horizon: float, length: float) -> pbf.Problem:
    start = {f"{name}0": value for name, value in zip(STATES, state, strict=True)}
    return _problem().with_constants(T=horizon, l=length, **start)


@lru_cache(maxsize=32)
def master_plan(length: float = LENGTH) -> pbf.Solution:
    """Very accurate, so that the solver is not why the pole falls. It looks beyond the end."""
    whole = problem((0, 0, 0, 0), DURATION + HORIZON, length)
    return pbf.solve(whole, method="lgr", degree=8, elements=30)


@lru_cache(maxsize=512)
def replan(state: State, horizon: float, length: float, last: pbf.Solution | None) -> pbf.Solution:
    """Cached, so that a new gust costs only the plans that come after it."""
    options: dict[str, Any] = {"degree": 4, "mesh": (0, 0.15, 0.5, 1), "tau": 1e-6}
    task = problem(state, horizon, length)
    return pbf.solve(task, method="lgr", warm_start=last, max_iterations=30, **options)


def rates(state: Floats, push: float) -> list[float]:
    """The real cart-pole. θ is the lean from upright, towards the flag."""
    _, theta, v, w = state
    swing = BOB * sin(theta) * (LENGTH * w * w - GRAVITY * cos(theta))
    a = (push + swing) / (CART + BOB * sin(theta) ** 2)
    return [v, w, a, (GRAVITY * sin(theta) - a * cos(theta)) / LENGTH]


def open_loop(gust: Gust, length: float = LENGTH) -> Trip:
    plan = master_plan(length)
    return _travel(gust, lambda time, _: (plan, time))._replace(plans=(plan,))


def closed_loop(gust: Gust, horizon: float = HORIZON, length: float = LENGTH) -> Trip:
    plans: list[pbf.Solution] = []

    def plan_again(_: float, state: State) -> tuple[pbf.Solution, float]:
        plans.append(replan(state, horizon, length, plans[-1] if plans else None))
        return plans[-1], 0.0

    trip = _travel(gust, plan_again)
    return trip._replace(plans=tuple(plans))


def _travel(gust: Gust, decide: Callable[[float, State], tuple[pbf.Solution, float]]) -> Trip:
    """`decide` gives the plan to follow for one step, and how far into it that step begins."""
    state, has_fallen = np.zeros(4), False
    local = np.linspace(0, STEP, _SAMPLES)
    # The step's push is the polynomial through these times, which is quick to evaluate.
    knots = STEP * (1 - np.cos(np.pi * (np.arange(8) + 0.5) / 8)) / 2
    hit = round(gust.time / local[1])
    pieces = []
    for step in range(STEPS):
        powers = [0.0]
        if not has_fallen:
            plan, into = decide(step * STEP, tuple(state.tolist()))
            powers = np.polyfit(knots, plan.evaluate("u", into + knots), 7).tolist()
        path = _follow(state, powers, local)
        # A gust at the instant of a measurement comes just after it.
        if 0 <= (at := hit - step * (_SAMPLES - 1)) < _SAMPLES - 1:
            path[at:] = _follow(path[at] + [0, 0, 0, gust.spin], powers, local[at:])
        pushes = [_push(powers, time) for time in local]
        pieces.append(np.column_stack([step * STEP + local, path, pushes]))
        state = path[-1]
        has_fallen |= bool(np.abs(path[:, 1]).max() > FALLEN)
    t, *states, u = np.vstack(pieces).T
    return Trip(t, np.array(states), u, ())


def _follow(state: Floats, powers: list[float], times: Floats) -> Floats:
    def change(now: Floats, time: float) -> list[float]:
        return rates(now.tolist(), _push(powers, time))

    return np.asarray(odeint(change, state, times, rtol=1e-11, atol=1e-12))


def _push(powers: list[float], time: float) -> float:
    value = 0.0
    for power in powers:
        value = value * time + power
    return min(max(value, -STRONGEST), STRONGEST)
