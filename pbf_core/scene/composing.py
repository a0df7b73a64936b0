"""Puts runs, gauges, a legend and handles together as one film."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np

from pbf_core.plotting.styles import style
from pbf_core.plotting.typesetting import marked, symbol
from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.scene import Part
from pbf_core.scene import surroundings
from pbf_core.scene.camera import Camera
from pbf_core.scene.drawing import Take
from pbf_core.scene.elements import Element, element
from pbf_core.scene.films import Film, Handle, Key
from pbf_core.scene.runs import Run, real_system
from pbf_core.scene.scripts import Drawing, constants_of, scene_for
from pbf_core.scene.stage import Pen, Stage, largest
from pbf_core.solution import Solution

if TYPE_CHECKING:
    from pbf_core.catalog.exact import Exact

Shown: TypeAlias = "Solution | Exact | Run | Sequence[Solution | Exact | Run]"

WIDTH = 480
_KEY_ROOM = 300  # pixels below a film, where a still puts its legend
_UNSEEN = 1.0  # pixels between two runs that look the same
_simulated: WeakKeyDictionary[Solution, Run | None] = WeakKeyDictionary()


def film(
    shown: Shown,
    drawing: Drawing | None = None,
    *,
    constants: Mapping[str, float] | None = None,
    problem: Problem | None = None,
    real: bool = True,
    gauges: bool = True,
    size: tuple[float, float | None] = (WIDTH, None),
) -> Film:
    """The first run is drawn in full, and the others as ghosts.

    `drawing` is a [scene] table, or its text, to use in place of the problem's own. `real` adds
    the real system, under the control of whichever solution it leaves furthest. `size` is the
    width and height in pixels, gauges included; a height of None follows from the view.
    """
    sources = list(shown) if isinstance(shown, Sequence) else [shown]
    if not sources:
        raise ProblemError("A scene needs at least one solution or run to show.")
    runs = [Run.of(each) for each in sources]
    problem = problem or next((run.problem for run in runs if run.problem), None)
    known = {**constants_of(problem), **(constants or {})}
    scene = scene_for(runs, problem, drawing, known)
    times = np.linspace(*_horizon(runs), scene.frames)

    def take(run: Run) -> Take:
        own = constants_of(run.problem)
        return Take(scene, run, {**known, **own, **(constants or {})}, times)

    with np.errstate(all="ignore"):
        takes = [take(run) for run in runs]
        dials = [part for part in scene.parts if part.shape == "gauge" and gauges]
        width, height = size
        strip = surroundings.gauge_rows(len(dials), width) * surroundings.GAUGE_HEIGHT
        camera = takes[0].camera(width, height and max(height - strip, 40))
        stages = [each.stage(camera, is_ghost=index > 0) for index, each in enumerate(takes)]
        drawn = [each.draw(stage) for each, stage in zip(takes, stages, strict=True)]
        legend = [_key(run) for run in runs if run.label or run.status != "solved"]
        checks = []
        for source, stage in zip(sources, stages, strict=True):
            if real and isinstance(source, Solution) and (run := _real(source)):
                check = take(run)
                ghost = check.stage(camera, is_ghost=True)
                layers = check.draw(ghost)
                checks.append((_distance(stage, ghost, run), run, ghost, layers))
        if checks:
            distance, run, ghost, layers = max(checks, key=lambda check: check[0])
            if distance > _UNSEEN:
                stages.append(ghost)
                drawn.append(layers)
            legend.append(
                _key(run if distance > _UNSEEN else replace(run, label="Real system (agrees)"))
            )
        picture = _stacked([layers for layers, _ in drawn]) + drawn[0][1]
        rows = [
            [Pen(each, part) for each in stages if part.follows or not each.is_ghost]
            for part in dials
        ]
        # The strip hides what reaches below the picture: a clip is slow to render.
        below = element(
            "g",
            element("rect", width=width, height=strip + _KEY_ROOM, fill="paper"),
            *surroundings.gauges(rows, width),
            transform=f"translate(0 {camera.height:g})",
        )
        handles = [
            _handle(takes[0], part, camera) for part in scene.parts if part.shape == "handle"
        ]
    return Film(
        width,
        camera.height + strip,
        [*picture, below],
        times,
        [f"{scene.clock} = {time}" for time in surroundings.readings(times, scene.unit)],
        legend,
        [handle for handle in handles if np.isfinite([handle.place, *handle.slopes]).all()],
        scene.seconds,
        scene.still,
        "".join(filter(str.isprintable, scene.description or _described(scene.parts))),
    )


def _horizon(runs: Sequence[Run]) -> tuple[float, float]:
    """One clock for all. A failed solve's final time may be anything, so it yields to the rest."""
    usable = [run for run in runs if 0 < run.horizon[1] - run.horizon[0] < np.inf]
    sound = [run for run in usable if run.status in ("solved", "inaccurate")] or usable
    if not sound:
        return 0.0, 1.0
    return min(run.horizon[0] for run in sound), max(run.horizon[1] for run in sound)


def _real(solution: Solution) -> Run | None:
    if solution not in _simulated:
        _simulated[solution] = real_system(solution)
    return _simulated[solution]


def _key(run: Run) -> Key:
    return Key(marked(run.label, run.status).strip(), style(run.style), run.status)


def _distance(stage: Stage, ghost: Stage, run: Run) -> float:
    """In pixels between places. A level, an angle or a gauge counts its range as a hundred."""
    if run.status != "solved":
        return np.inf
    gaps = [largest(np.abs(place - ghost.places[name])) for name, place in stage.places.items()]
    for formula, values in stage.values.items():
        span = max(largest(values) + largest(-values), 1e-3 * largest(np.abs(values)), 1e-3)
        gaps.append(100 * largest(np.abs(values - ghost.values[formula])) / span)
    return max(gaps)


def _stacked(runs: list[list[list[Element]]]) -> list[Element]:
    """Part by part, with the ghosts of each behind it."""
    by_part = zip(*reversed(runs), strict=True)
    return [each for layers in by_part for layer in layers for each in layer]


def _handle(take: Take, part: Part, camera: Camera) -> Handle:
    def place(**changed: float) -> complex:
        at, constants = part.values["at"], {**take.constants, **changed}
        values = take.scene.calculator.values(at, constants, take.run, np.zeros(1))
        return complex(camera.point([values[each] for each in at])[0])

    moved = {name: float(take.constants[name]) for name in part.values["moves"]}
    steps = {name: 1e-5 * (abs(value) or 1) for name, value in moved.items()}
    slopes = tuple(
        (place(**{name: moved[name] + step}) - place(**{name: moved[name] - step})) / (2 * step)
        for name, step in steps.items()
    )
    label = part.values.get("label") or " and ".join(map(symbol, moved))
    return Handle(part.name, label, place(), moved, slopes)


def _described(parts: Sequence[Part]) -> str:
    names = [part.name.replace("_", " ") for part in parts if part.shape != "handle"]
    return f"An animation that shows: {', '.join(names[:12])}."
