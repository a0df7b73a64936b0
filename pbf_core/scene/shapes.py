"""Geometric shapes, links and curves."""

from collections.abc import Callable

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.scene.elements import Element, Places, element, moving, polyline
from pbf_core.scene.stage import Pen, largest

_LONGEST_ARROW = 62  # pixels, of one that scales itself
_COILS = 10


def turning(pen: Pen, place: Places, nose: complex = 1) -> Floats:
    """The angle of a part on the screen, clockwise and without jumps."""
    angle = -pen.number("angle")
    if "toward" in pen or (pen.given("along") and len(place) > 1):
        heading = pen.vector("toward") if "toward" in pen else np.gradient(place)
        # What stands still keeps pointing the way that it last went.
        known = np.flatnonzero(np.abs(heading) > 1e-4 * largest(np.abs(heading)))
        if len(known):
            angles = np.unwrap(np.angle(heading[known] / nose))
            angle = angle + np.interp(np.arange(len(heading)), known, angles)
    return np.unwrap(np.nan_to_num(angle, posinf=0, neginf=0))


def ball(pen: Pen) -> list[Element]:
    centre, radius = pen.point("at"), pen.length("size", 22) / 2
    pen.stands(centre, radius)
    parts = [pen.solid("circle", "body", "shade", r=moving("{}", radius))]
    if not pen.is_ghost:
        offset, size = moving("{}", -0.3 * radius), moving("{}", 0.28 * radius)
        parts.append(element("circle", cx=offset, cy=offset, r=size, fill="#fff", opacity=0.45))
    return [element("g", *parts, transform=moving("translate({} {})", centre))]


def circle(pen: Pen) -> list[Element]:
    centre, radius = pen.point("at"), np.abs(pen.number("radius"))
    across, up = radius * pen.camera.across, radius * pen.camera.up
    pen.stands(centre)
    pen.covers(centre + across + 1j * up)
    pen.covers(centre - across - 1j * up)
    pen.label_place = centre + 5j if pen.given("fill") else centre - 1j * (up + 7)
    x, y, rx, ry = (moving("{}", each) for each in (centre.real, centre.imag, across, up))
    return [_outline(pen, "ellipse", cx=x, cy=y, rx=rx, ry=ry)]


def _outline(pen: Pen, tag: str, **geometry: object) -> Element:
    made = pen.stroke(tag, "body", pen.width(1.6))
    made.attributes = {**made.attributes, **geometry}  # type: ignore[dict-item]
    if pen.given("fill", tag == "polygon"):
        made.attributes |= {"fill": pen.color, "fill-opacity": 0.1 if pen.is_ghost else 0.3}
    return made


def box(pen: Pen) -> list[Element]:
    centre, sides = pen.point("at"), np.array([44 + 44j])
    if "size" in pen:
        sides = np.conj(pen.camera.vector([np.abs(each) for each in pen.numbers("size")]))
    angle = turning(pen, centre)
    pen.stands(centre, np.abs(sides.imag) / 2 * np.abs(np.cos(angle)))
    for corner in (sides, -sides, np.conj(sides), -np.conj(sides)):
        pen.covers(centre + corner / 2 * np.exp(1j * angle))
    numbers = (-sides.real / 2, -sides.imag / 2, sides.real, sides.imag)
    x, y, width, height = (moving("{}", each) for each in numbers)
    placed = moving("translate({} {}) rotate({})", centre, np.degrees(angle))
    return [
        pen.solid("rect", "body", "shade", x=x, y=y, width=width, height=height, rx=3,
                  transform=placed)
    ]  # fmt: skip


def _corners(pen: Pen) -> list[Places]:
    """Of a line or a link. Its place is its far end, and its label is by its middle."""
    if "points" in pen:
        corners = [pen.place_of(each) for each in pen.given("points")]
    else:
        start = pen.point("from")
        corners = [start, pen.point("to") if "to" in pen else start + pen.vector("by")]
    for corner in corners:
        pen.covers(corner, 3)
    pen.stands(corners[-1])
    pen.label_place = sum(corners) / len(corners) - 14j
    return corners


def _through(corners: list[Places]) -> object:
    return moving(" ".join(["{},{}"] * len(corners)), *corners)


def line(pen: Pen) -> list[Element]:
    return [_outline(pen, "polyline", points=_through(_corners(pen)))]


def polygon(pen: Pen) -> list[Element]:
    return [_outline(pen, "polygon", points=_through(_corners(pen)))]


def rod(pen: Pen) -> list[Element]:
    start, end = _corners(pen)
    points, width = moving("{},{} {},{}", start, end), pen.width(6)
    drawn = [pen.stroke("polyline", "body" if "color" in pen else "wood", width, points=points)]
    if not pen.is_ghost:
        x, y = moving("{}", start.real), moving("{}", start.imag)
        drawn.append(pen.solid("circle", "white", "dark", cx=x, cy=y, r=0.55 * width))
    return drawn


def _along(pen: Pen) -> tuple[Floats, Callable[..., Element]]:
    """A link's length, and a group in which it lies along x from the origin."""
    start, end = _corners(pen)
    angle = np.degrees(np.unwrap(np.nan_to_num(np.angle(end - start))))
    placed = moving("translate({} {}) rotate({})", start, angle)
    return np.abs(end - start), lambda *parts: element("g", *parts, transform=placed)


def spring(pen: Pen) -> list[Element]:
    length, group = _along(pen)
    lead = np.minimum(10, length / 5)
    bends = [
        lead + (length - 2 * lead) * (bend + 0.5) / _COILS + 9j * (-1) ** bend
        for bend in range(_COILS)
    ]
    corners = [0j * length, lead + 0j, *bends, length - lead + 0j, length + 0j]
    points = moving(" ".join(["{},{}"] * len(corners)), *corners)
    color = "body" if "color" in pen else "grey"
    return (
        []
        if pen.is_ghost
        else [group(pen.stroke("polyline", color, pen.width(2.4), points=points))]
    )


def damper(pen: Pen) -> list[Element]:
    length, group = _along(pen)
    longest = largest(length)
    mouth = min(0.62 * longest, -0.9 * largest(-length))
    piston = 0.25 * mouth + 0.65 * mouth * (length - mouth) / max(longest - mouth, 1e-9)
    tube = f"M0 0H{0.2 * mouth:.1f}M{mouth:.1f} -8H{0.2 * mouth:.1f}V8H{mouth:.1f}"
    outline = moving(tube + "M{} -5V5M{} 0H{}", piston, piston, length)
    color = "body" if "color" in pen else "grey"
    return [] if pen.is_ghost else [group(pen.stroke("path", color, pen.width(2.4), d=outline))]


def arrow(pen: Pen) -> list[Element]:
    start = pen.point("at")
    reach = pen.point("to") - start if "to" in pen else pen.vector("vector")
    if "scale" in pen:
        reach = reach * pen.number("scale")
    elif "to" not in pen:
        reach = reach * _LONGEST_ARROW / (largest(np.abs(reach)) or 1)
    pen.stands(start + reach, 8)
    pen.covers(start)
    if pen.is_ghost:
        return []
    # Corners, not a rotation: a force that changes sign shrinks through zero and does not swing.
    length = np.abs(reach)
    head = reach * np.minimum(13 / np.maximum(length, 1e-9), 0.7)
    neck, tip = start + reach - head, start + reach
    half = [(start, 0.17), (neck, 0.17), (neck, 0.58)]
    corners = [base + 1j * head * side for base, side in half]
    corners += [tip, *(base - 1j * head * side for base, side in reversed(half))]
    way, half_label = head / 13, 6 + 4 * len(pen.given("label", ""))
    pen.label_place = tip + half_label * way.real + 1j * (12 * way.imag + 12 * np.abs(way) - 7)
    points = moving(" ".join(["{},{}"] * 7), *corners)
    color = pen.paint("body", "amber")
    return [
        element("polygon", points=points, fill=color, stroke="paper", stroke_width=1.5,
                paint_order="stroke")
    ]  # fmt: skip


def path(pen: Pen) -> list[Element]:
    places = pen.point("at")
    pen.stands(places, 3)
    pen.label_place = places[len(places) // 2] - 10j
    return [pen.stroke("polyline", "body", pen.width(2.5), points=polyline(places))]


def trail(pen: Pen) -> list[Element]:
    pen.stands(pen.point("at"), 3)
    return trail_of(pen, pen.point("at"))


def trail_of(pen: Pen, places: Places) -> list[Element]:
    """The way so far, over a faint line for the way to come."""
    points = polyline(places)
    done = pen.stroke("polyline", "body", pen.width(2.4), points=points, opacity=0.8)
    done.grows = True
    ahead = pen.stroke("polyline", "body", 1.4, points=points, opacity=0.35)
    return [done] if pen.is_ghost else [ahead, done]


def chain(pen: Pen) -> list[Element]:
    """The links are dashes with round ends: hollow ones, joined by those seen edge on."""
    plain = path(pen)
    if pen.is_ghost:
        return plain
    points = plain[0].attributes["points"]
    layers = (("body", 10, "8 13", 0), ("paper", 4.4, "8 13", 0), ("shade", 3.2, "11 10", 12))
    return [
        pen.stroke("polyline", color, width, points=points, stroke_dasharray=dashes,
                   stroke_dashoffset=offset)
        for color, width, dashes, offset in layers
    ]  # fmt: skip


def curve(pen: Pen) -> list[Element]:
    """Its values are taken over its own range of t, and so it stands still."""
    places = pen.vector("at") + pen.camera.origin
    pen.covers(places)
    pen.label_place = places[len(places) // 2] - 10j
    drawn = [pen.stroke("polyline", "body", pen.width(2), points=polyline(places))]
    if pen.given("fill"):
        feet = places[[-1, 0]].real + 1j * (pen.camera.height + 5)
        below = polyline(np.append(places, feet))
        drawn.insert(0, element("polygon", points=below, fill=pen.color, fill_opacity=0.22))
    return drawn
