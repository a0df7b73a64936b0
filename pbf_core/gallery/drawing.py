"""Draw a solution as the still of its scene, or as its main curves if it has no scene."""

import re
from typing import Any

import numpy as np

from pbf_core import scene
from pbf_core.gallery import HEIGHT, WIDTH, path, stamp
from pbf_core.solution import Solution

_MOST_STATES, _SAMPLES = 2, 161
_COLORS = ("blue", "green", "orange")


def write(name: str, solution: Solution) -> None:
    path(name).write_text(f"{picture(solution)}\n{stamp(name)}", encoding="utf-8", newline="\n")


def picture(solution: Solution) -> str:
    """One SVG for both themes: it takes the colour scheme of the page that shows it."""
    size = (WIDTH, HEIGHT)
    if solution.problem.scene:
        film = scene.film(solution, real=False, gauges=False, size=size)
    else:
        film = scene.film(*_curves(solution), size=size)
    light, dark = (film.svg(key=False, dark=is_dark) for is_dark in (False, True))
    paints = (re.findall(r'(fill|stroke)="(#\w+)"', each) for each in (light, dark))
    rules = {
        f'[{key}="{by_day}"]{{{key}:{by_night}}}'
        for (key, by_day), (_, by_night) in zip(*paints, strict=True)
        if by_day != by_night
    }
    style = f"<style>@media (prefers-color-scheme:dark){{{''.join(sorted(rules))}}}</style>"
    return light.replace("</title>", f"</title>{style}", 1)


def _curves(solution: Solution) -> tuple[scene.Run, dict[str, Any]]:
    """The first states and the first control, one above another, each on its own scale."""
    problem = solution.problem
    names = [*problem.states[:_MOST_STATES], *problem.controls[:1]]
    times = np.linspace(*solution.horizon, _SAMPLES)
    curves, parts = {}, {}
    for row, name in enumerate(names):
        values = solution.evaluate(name, times)
        curves[f"y{row}"] = 0.62 * (values - values.min()) / (np.ptp(values) or 1) - row - 0.9
        color = _COLORS[-1 if name in problem.controls else row]
        parts[f"curve{row}"] = {"shape": "path", "at": ["t", f"y{row}"], "color": color, "width": 3}
        parts[f"name{row}"] = {"shape": "label", "at": [0.5, -row - 0.13], "text": name}
    view = {"x": [-0.05, 1.05], "y": [-len(names) - 0.05, 0.08], "equal": False}
    description = f"The curves of {', '.join(names)} over time."
    run = scene.Run(np.linspace(0, 1, _SAMPLES), curves)
    return run, {"view": view, "frames": _SAMPLES, "description": description, **parts}
