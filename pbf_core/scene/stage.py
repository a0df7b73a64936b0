"""What the drawing of a part needs: its values in pixels, and the paints of its run."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pbf_core.arrays import Floats
from pbf_core.plotting.styles import Style
from pbf_core.problem.scene import Part
from pbf_core.problem.scene.formulas import Formula
from pbf_core.scene.camera import Camera
from pbf_core.scene.elements import Element, Moving, Places, element

_PAINTS = {
    "metal": "#aab2bd", "dark": "#4b535e", "glass": "#c9e8fa", "white": "#f4f6f8",
    "edge": "#6b7480", "grey": "#858b94", "red": "#e5484d", "fire": "#ff8a1e", "glow": "#ffd84d",
    "leaf": "#3fa46a", "wood": "#a9774b", "sand": "#e3c88a", "sea": "#3fb0d0", "cell": "#33508f",
    "amber": "#e0a100",
}  # fmt: skip


def mixed(color: str, other: str, share: float) -> str:
    if color == "ink":
        return color
    pairs = zip(bytes.fromhex(color[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(own + share * (theirs - own)) for own, theirs in pairs).hex()


class Stage:
    """One run before one camera. It notes where each part is, and what the picture must cover."""

    def __init__(
        self, camera: Camera, values: Mapping[Formula, Floats], style: Style, is_ghost: bool
    ) -> None:
        self.camera, self.values, self.style, self.is_ghost = camera, values, style, is_ghost
        self.places: dict[str, Places] = {}
        self.surfaces: list[float] = []  # the heights of ground, water and ceiling
        self.covered: list[tuple[ArrayLike, ArrayLike]] = []


class Pen:
    """Draws one part. The paint "body" is the part's colour, or else that of its run."""

    def __init__(self, stage: Stage, part: Part) -> None:
        self.stage, self.part, self.camera = stage, part, stage.camera
        self.is_ghost = stage.is_ghost
        usual = stage.style.color if part.follows else _PAINTS["grey"]
        self.color: str = stage.style.color if self.is_ghost else part.values.get("color", usual)
        self.label_place: ArrayLike | None = None
        self.label_anchor = "middle"

    def __contains__(self, key: str) -> bool:
        return key in self.part.values

    def given(self, key: str, default: Any = None) -> Any:
        return self.part.values.get(key, default)

    def number(self, key: str, default: float = 0.0) -> Floats:
        return self.stage.values[self.given(key)] if key in self else np.array([default])

    def numbers(self, key: str) -> list[Floats]:
        return [self.stage.values[each] for each in self.given(key)]

    def length(self, key: str, pixels: float) -> Floats:
        """A length along x in pixels, or so many pixels if it is not given."""
        return np.abs(self.number(key)) * self.camera.across if key in self else np.array([pixels])

    def point(self, key: str) -> Places:
        return self.place_of(self.given(key))

    def place_of(self, point: str | tuple[Formula, ...]) -> Places:
        if isinstance(point, str):
            return self.stage.places[point]
        return self.camera.point([self.stage.values[each] for each in point])

    def vector(self, key: str) -> Places:
        return self.camera.vector(self.numbers(key))

    def stands(self, place: Places, reach: ArrayLike = 0.0) -> None:
        """The part is here and reaches so far. Its label goes above it."""
        self.stage.places[self.part.name] = place
        self.covers(place, reach)
        self.label_place = place - 1j * (np.asarray(reach) + 7)

    def covers(self, places: Places, reach: ArrayLike = 0.0) -> None:
        for sign in (-1, 1):
            shift = sign * np.asarray(reach)
            self.stage.covered.append((places.real + shift, places.imag + shift))

    def paint(self, name: str, default: str = "body") -> str:
        """`default` replaces "body" for things that have a colour of their own, such as water."""
        if self.is_ghost:
            return self.color
        body = self.color if default == "body" or "color" in self else _PAINTS[default]
        if name in ("shade", "tint"):
            return mixed(body, "#000000", 0.28) if name == "shade" else mixed(body, "#ffffff", 0.45)
        return body if name == "body" else _PAINTS.get(name, name)

    def solid(
        self, tag: str, fill: str, edge: str, scale: float = 1.0, **more: Moving | str | float
    ) -> Element:
        """A filled shape, of which a ghost is the outline. It stands in a group of this `scale`."""
        if self.is_ghost:
            more |= {"fill_opacity": 0.1, **self._dashes(scale)}
            return element(
                tag, fill=self.color, stroke=self.color, stroke_width=_thin(2, scale), **more
            )
        paints = {"fill": self.paint(fill), "stroke": self.paint(edge)}
        return element(tag, stroke_width=_thin(1.2, scale), **paints, **more)

    def stroke(self, tag: str, color: str, width: float, **more: Moving | str | float) -> Element:
        if self.is_ghost:
            width, more = min(width, 2.2), more | self._dashes(1)
        elif self.given("dashed"):
            more["stroke_dasharray"] = "5 6"
        return element(tag, fill="none", stroke=self.paint(color), stroke_width=width, **more)

    def width(self, pixels: float) -> float:
        """Of a line, in pixels."""
        return float(np.clip(np.nan_to_num(self.number("width", pixels)[0]), 0.1, 60))

    def _dashes(self, scale: float) -> dict[str, Moving | str | float]:
        dashes = " ".join(str(_thin(length, scale)) for length in self.stage.style.dash)
        return {"stroke_dasharray": dashes or "none", "stroke_linecap": "butt"}


def _thin(pixels: float, scale: float) -> float:
    return round(pixels / scale, 3)


def largest(values: Floats, default: float = 0.0) -> float:
    finite = values[np.isfinite(values)]
    return float(finite.max()) if len(finite) else default
