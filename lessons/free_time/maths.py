"""The obstacle problem: guesses that choose its route, and its way to the standard form."""

import json
import re
from functools import cache, lru_cache
from typing import Any

import numpy as np

import pbf_core as pbf
from pbf_core.arrays import Floats
from pbf_core.catalog.exact import Exact
from pbf_core.catalog.exact.constrained import obstacle

CENTRE, RADIUS = (0.0, 8.0), 3.0
START, GOAL = (-10.0, 10.0), (10.0, 10.0)
RACING_GUESSES = (15.0, 1.0)  # heights that clear the largest island
OPTIONS: dict[str, Any] = {"degree": 4, "elements": 20, "omega": 1e-6, "tau": 1e-6}

_ENDS = ["x(0) = -10", "y(0) = 10", "x(tf) = 10", "y(tf) = 10"]
_FIXED_ENDS = [line.replace("tf", "1") for line in _ENDS]
_SLACK = ["s + 9 - x^2 - (y - 8)^2 = 0", "s >= 0"]
# Without a fixed sum, the barrier would drive both parts of the control to infinity.
_SPLIT = [_SLACK[0], "u1 + u2 - pi = 0", "s >= 0", "u1 >= 0", "u2 >= 0"]
_MOTION = ["x' = cos(u)", "y' = sin(u)"]
_SPLIT_MOTION = ["x' = cos(u1 - u2)", "y' = sin(u1 - u2)"]
_SCALED_MOTION = ["x' - T*cos(u1 - u2) = 0", "y' - T*sin(u1 - u2) = 0"]

# What each step of Appendix A changes in the problem before it.
_STEPS: tuple[dict[str, Any], ...] = (
    {
        "states": ["x", "y"],
        "controls": ["u"],
        "parameters": ["tf"],
        "time": [0, "tf"],
        "minimize": "tf",
        "subject_to": [*_MOTION, "x^2 + (y - 8)^2 >= 9", *_ENDS],
    },
    {"minimize": "integral(1)"},
    {"algebraic": ["s"], "subject_to": [*_MOTION, *_SLACK, *_ENDS]},
    {"controls": ["u1", "u2"], "subject_to": [*_SPLIT_MOTION, *_SPLIT, *_ENDS]},
    {
        "parameters": ["T"],
        "time": [0, 1],
        "minimize": "integral(T)",
        "subject_to": [*_SCALED_MOTION, *_SPLIT, *_FIXED_ENDS],
    },
    {
        "states": ["x", "y", "T"],
        "parameters": [],
        "subject_to": [*_SCALED_MOTION, "T' = 0", *_SPLIT, *_FIXED_ENDS],
    },
)
LAST_STEP = len(_STEPS) - 1


def guess(height: float, count: int = 21) -> dict[str, Any]:
    """An arch from start to goal through (0, height), travelled at unit speed."""
    rise, fine = height - START[1], np.linspace(0, 1, 201)
    x, y = 20 * fine, rise * np.sin(np.pi * fine)
    travelled = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(y))))
    share = np.interp(np.linspace(0, travelled[-1], count), travelled, fine)
    return {
        "tf": float(travelled[-1]),
        "x": START[0] + 20 * share,
        "y": START[1] + rise * np.sin(np.pi * share),
        "u": np.arctan2(rise * np.pi * np.cos(np.pi * share), 20),
    }


@lru_cache(maxsize=128)
def problem(height: float, radius: float = RADIUS) -> pbf.Problem:
    posed = pbf.load("obstacle_above").with_constants(R=radius)
    return posed.with_guess({name: np.array(v).tolist() for name, v in guess(height).items()})


def solve(height: float, radius: float = RADIUS, method: str = "pbf") -> pbf.Solution:
    return pbf.solve(problem(height, radius), method=method, **OPTIONS)


def routes(radius: float = RADIUS) -> dict[str, Exact]:
    """The two local minima."""
    return dict(zip(("above", "below"), obstacle(radius), strict=True))


def route(solution: pbf.Solution) -> str:
    """The side on which the path passes the centre of the disc."""
    x, y = path(solution)
    return "above" if y[np.argmin(np.abs(x - CENTRE[0]))] > CENTRE[1] else "below"


def path(motion: pbf.Solution | Exact) -> tuple[Floats, Floats]:
    times = np.linspace(*motion.horizon, 161)
    return motion.evaluate("x", times), motion.evaluate("y", times)


def rim(radius: float = RADIUS) -> tuple[Floats, Floats]:
    angles = np.linspace(0, 2 * np.pi, 73)
    return CENTRE[0] + radius * np.cos(angles), CENTRE[1] + radius * np.sin(angles)


@cache
def _form(step: int) -> pbf.Problem:
    table = {key: value for change in _STEPS[: step + 1] for key, value in change.items()}
    lines = [f"{key} = {json.dumps(value)}" for key, value in table.items()]
    return pbf.loads("\n".join([f'title = "Obstacle problem, step {step}"', *lines]))


@lru_cache(maxsize=128)
def converted(step: int, height: float) -> pbf.Problem:
    """The problem after so many steps of the conversion, with the same guess in its own terms."""
    form, given = _form(step), guess(height)
    x, y, u = given["x"], given["y"], given["u"]
    slack = np.maximum((x - CENTRE[0]) ** 2 + (y - CENTRE[1]) ** 2 - RADIUS**2, 0)
    given |= {"T": given["tf"], "s": slack, "u1": (np.pi + u) / 2, "u2": (np.pi - u) / 2}
    names = form.states + form.controls + form.algebraic + form.parameters
    return form.with_guess({name: np.array(given[name]).tolist() for name in names})


def typeset(step: int, colour: str) -> str:
    """The problem after a step as LaTeX, with the lines that the step changed in `colour`."""

    def rows(form: pbf.Problem) -> list[list[str]]:
        # The horizon and the conditions at the goal get lines of their own, to fit beside a chart.
        latex = re.sub(r", \\quad (?=x\((1|t_)|t \\in)", r" \\\\ & ", form.latex())
        body = latex.removeprefix(r"\begin{aligned}").removesuffix(r"\end{aligned}")
        return [[cell.strip() for cell in row.split("&")] for row in body.split(r"\\")]

    before = {formula for _, formula in rows(_form(max(step - 1, 0)))}
    lines = [
        f"{words} & {formula}" if formula in before else rf"{words} & \color{{{colour}}} {formula}"
        for words, formula in rows(_form(step))
    ]
    return r"\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}"
