"""Sends a film to the browser, which keeps the clock. Only a handle asks anything of the server."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pbf_core import Problem, Solution, scene
from pbf_core.plotting.styles import Style
from pbf_core.scene.composing import WIDTH, Shown
from pbf_core.scene.elements import Element
from pbf_core.scene.films import Key
from pbf_core.scene.scripts import Drawing
from ui import frame, live

_FOLDER = Path(__file__).parent
_SCRIPT = "".join(
    (_FOLDER / f"{name}.js").read_text(encoding="utf-8")
    for name in ("clock", "cursor", "picture", "handles", "player")
)
_STYLE, _HTML = (
    (_FOLDER / f"player.{kind}").read_text(encoding="utf-8") for kind in ("css", "html")
)
_TALLEST = 380  # pixels


def show(
    shown: Shown,
    drawing: Drawing | None = None,
    *,
    constants: Mapping[str, float] | None = None,
    problem: Problem | None = None,
    real: bool = True,
    gauges: bool = True,
    size: tuple[float, float] | None = None,
    height: int | None = None,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    **options: Any,
) -> scene.Film:
    """Make a film as `pbf_core.scene.film` does, and `play` it with the remaining options.

    The real system is left out during a drag, since simulating it would slow the pictures.
    """
    first = shown[0] if isinstance(shown, Sequence) else shown
    problem = problem or (first.problem if isinstance(first, Solution | scene.Run) else None)
    film = scene.film(
        shown,
        drawing,
        constants=constants,
        problem=problem,
        real=real and not live.is_dragging(),
        gauges=gauges,
        size=size or (WIDTH, height),
    )
    ranges = {**(problem.ranges if problem else {}), **(ranges or {})}
    play(film, height=height, ranges=ranges, **options)
    return film


def play(
    film: scene.Film,
    *,
    key: str = "scene",
    height: int | None = None,
    autoplay: bool = True,
    legend: bool = True,
    handles: Mapping[str, str] | None = None,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    defaults: Mapping[str, float] | None = None,
) -> None:
    """The picture, at most `height` pixels high, with Play and a scrubber.

    `handles` gives the URL parameter of each constant that may be dragged. The page reads it like
    that of any control. A constant stays within its `ranges`, and leaves the URL at its `defaults`.
    With `autoplay` a new scene plays once, unless the visitor has asked for reduced motion.
    """
    handles, ranges, defaults = handles or {}, ranges or {}, defaults or {}
    zoom = 1.4 if frame.presenting() else 1.0
    picture = {
        "width": film.width,
        "height": film.height,
        "tallest": round((height or _TALLEST) * zoom),
        "zoom": zoom,
        "dragging": live.is_dragging(),
        "description": film.description,
        "elements": [each.data() for each in film.elements],
        "legend": [
            {"label": label, "color": style.color, "dash": style.dash, "status": status}
            for label, style, status in film.legend
            if legend or status != "solved"
        ],
        "handles": [
            _handle_data(handle, handles, ranges)
            for handle in film.handles
            if handle.constants.keys() <= handles.keys()
        ],
    }
    clock = {
        "name": "Time",
        "captions": film.captions,
        "seconds": film.seconds,
        "start": film.still,
        "autoplay": autoplay,
        "times": [film.times[0], film.times[-1]],
        "subject": film.description,
    }
    moved = {name for handle in film.handles for name in handle.constants} & handles.keys()
    moves = {handles[name]: defaults.get(name) for name in moved}
    mount(key, clock | {"picture": picture}, moves)


def mount(key: str, data: Mapping[str, Any], moves: Mapping[str, object]) -> None:
    live.mount("scene", key, {**data, "key": key}, moves, js=_SCRIPT, css=_STYLE, html=_HTML)


def _handle_data(
    handle: scene.Handle, parameters: Mapping[str, str], ranges: Mapping[str, tuple[float, float]]
) -> dict[str, Any]:
    constants = [
        {
            "name": name,
            "parameter": parameters[name],
            "value": value,
            "range": ranges.get(name),
            "slope": [slope.real, slope.imag],
        }
        for (name, value), slope in zip(handle.constants.items(), handle.slopes, strict=True)
    ]
    place = [handle.place.real, handle.place.imag]
    return {"name": handle.name, "label": handle.label, "place": place, "constants": constants}


def still_of(data: Mapping[str, Any]) -> str | None:
    """The SVG of the still, from the data that a player was sent. None if it has no picture."""
    if "picture" not in data:
        return None
    picture = data["picture"]
    legend = [
        Key(each["label"], Style(each["color"], tuple(each["dash"])), each["status"])
        for each in picture["legend"]
    ]
    return scene.Film(
        picture["width"],
        picture["height"],
        [Element.of(each) for each in picture["elements"]],
        np.linspace(data["times"][0], data["times"][1], len(data["captions"])),
        data["captions"],
        legend,
        [],
        data["seconds"],
        data["start"],
        picture["description"],
    ).svg()
