"""Places, turns and scales a ready-made figure, and works its wheels, flames and level."""

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.scene.artwork import FIGURES, Figure
from pbf_core.scene.elements import Element, Places, element, moving
from pbf_core.scene.shapes import turning
from pbf_core.scene.solids import solid
from pbf_core.scene.stage import Pen, largest

_FLAME = "M-10 0q-7 26 10 70q17-44 10-70z"
_FLAME_LENGTH = 70


def figure(pen: Pen) -> list[Element]:
    if "attitude" in pen:
        return solid(pen)
    art, place = FIGURES[pen.part.shape], pen.point("at")
    scale = pen.length("size", art.pixels) / 100
    mirror = -1 if pen.given("flip") else 1
    angle = turning(pen, place, art.nose.real * mirror + 1j * art.nose.imag)

    def seen(point: complex) -> Places:
        return place + scale * (point.real * mirror + 1j * point.imag) * np.exp(1j * angle)

    first, last = art.box
    corners = [first, last, complex(first.real, last.imag), complex(last.real, first.imag)]
    outline = np.array(np.broadcast_arrays(*map(seen, map(complex, corners))))
    pen.stands(seen(art.hub))
    pen.covers(outline.ravel())
    pen.label_place = seen(art.hub).real + 1j * (outline.imag.min(axis=0) - 7)

    typical = max(largest(scale), 1e-3)
    drawn = _level(pen, art)
    if "thrust" in pen and not pen.is_ghost:
        thrust = np.clip(pen.number("thrust"), 0, 1.5)
        drawn += [_flame(art, nozzle, size, thrust) for nozzle, size in art.nozzles]
        for nozzle, size in art.nozzles:
            tip = seen(nozzle) - (seen(art.nose) - place) * _FLAME_LENGTH * size * thrust
            pen.covers(tip)
    for piece in art.pieces:
        if piece.edge != "none" or not pen.is_ghost:
            fill, edge = pen.paint(piece.fill, art.color), pen.paint(piece.edge, art.color)
            drawn.append(pen.solid("path", fill, edge, typical, d=piece.outline))
    if art.wheels:
        travel = (np.diff(place, prepend=place[0]) * np.exp(-1j * angle)).real
        rolled = mirror * np.cumsum(np.nan_to_num(travel)) / typical
        drawn += [_wheel(pen, x, radius, rolled, typical) for x, radius in art.wheels]
    placed = moving(
        "translate({} {}) rotate({}) scale({} {}) scale(0.01)",
        place, np.degrees(angle), 100 * scale * mirror, 100 * scale,
    )  # fmt: skip
    return [element("g", *drawn, transform=placed)]


def _flame(art: Figure, nozzle: complex, size: float, thrust: Floats) -> Element:
    backwards = np.degrees(np.angle(-art.nose / 1j))
    placed = moving(
        "translate({} {}) rotate({}) scale({} {})",
        complex(nozzle), backwards, size * thrust**0.3, size * thrust,
    )  # fmt: skip
    outer, core = art.exhaust
    inner = element("path", d=_FLAME, fill=core, transform="scale(0.55)")
    return element("g", element("path", d=_FLAME, fill=outer), inner, transform=placed)


def _wheel(pen: Pen, x: float, radius: float, rolled: Floats, scale: float) -> Element:
    if pen.is_ghost:
        return pen.solid("circle", "body", "body", scale, cx=x, cy=-radius, r=radius)
    spoke = round(0.58 * radius, 2)
    cross = f"M{-spoke} 0H{spoke}M0 {-spoke}V{spoke}"
    return element(
        "g",
        pen.solid("circle", "dark", "edge", scale, r=radius),
        element("circle", r=spoke, fill="#d5dae0"),
        element("path", d=cross, stroke="#4b535e", stroke_width=round(0.14 * radius, 2)),
        transform=moving("translate({} {}) rotate({})", x, -radius, np.degrees(rolled / radius)),
    )


def _level(pen: Pen, art: Figure) -> list[Element]:
    if art.vessel is None:
        return []
    top, bottom = art.vessel
    surface = bottom.imag + (top - bottom).imag * np.clip(pen.number("level", 0.6), 0, 1)
    line = f"M{top.real:g} {{}}H{bottom.real:g}"
    if pen.is_ghost:
        return [pen.stroke("path", "body", 2, d=moving(line, surface))]
    filled = moving(f"{line}V{bottom.imag:g}H{top.real:g}z", surface)
    return [element("path", d=filled, fill=pen.paint("body", art.color), fill_opacity=0.85)]
