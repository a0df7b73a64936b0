"""Figures in three dimensions, for those that are given an attitude.

A body's own axes point forwards, to its left and upwards.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.scene.artwork import FIGURES
from pbf_core.scene.elements import Element, Moving, element, moving
from pbf_core.scene.stage import Pen

Corners = Sequence[tuple[float, float, float]]

_HALF_SIDES = np.array([11.0, 12.0, 17.0])
_SIDE_PAINTS = ("body", "shade", "tint")


def solid(pen: Pen) -> list[Element]:
    body = _Body(pen)
    return _satellite(body) if pen.part.shape == "satellite" else _aircraft(body)


class _Body:
    def __init__(self, pen: Pen) -> None:
        self.pen, self.place = pen, pen.point("at")
        self.scale = pen.length("size", FIGURES[pen.part.shape].pixels) / 100
        pen.stands(self.place, 50 * self.scale)
        turns = _matrices(np.array(pen.numbers("attitude")).T)
        # Each of the body's axes in each frame: rightwards, upwards and towards the viewer.
        self.right, self.up, self.near = pen.camera.seen(*turns.transpose(1, 2, 0))

    def points(self, corners: Corners | Floats) -> Moving | str:
        places = self.place + self.scale * (np.array(corners) @ (self.right - 1j * self.up))
        return moving(" ".join(["{},{}"] * len(places)), *places)

    def face(self, corners: Corners | Floats, fill: str, edge: str) -> Element:
        return self.pen.solid("polygon", fill, edge, points=self.points(corners))

    def if_facing(self, direction: Floats | Sequence[float], *parts: Element) -> Element:
        return element("g", *parts, opacity=moving("{}", np.array(direction) @ self.near > 0))


def _matrices(attitude: Floats) -> Floats:
    from scipy.spatial.transform import Rotation  # slow to load, and few scenes need it

    attitude = np.clip(np.nan_to_num(attitude), -1e9, 1e9)
    if attitude.shape[1] == 3:
        return Rotation.from_euler("ZYX", attitude * [1, -1, 1]).as_matrix()
    attitude[np.linalg.norm(attitude, axis=1) < 1e-9] = [0, 0, 0, 1]
    return Rotation.from_quat(attitude).as_matrix()


def _satellite(body: _Body) -> list[Element]:
    """A box hides what is behind it, so each attachment is drawn before it, and again if nearer."""
    pen, sides = body.pen, []
    for axis, sign in product(range(3), (-1, 1)):
        square = np.array([(sign, -1, -1), (sign, 1, -1), (sign, 1, 1), (sign, -1, 1)])
        corners = np.roll(square, axis, axis=1) * _HALF_SIDES
        face = body.face(corners, _SIDE_PAINTS[axis], "dark")
        sides.append(body.if_facing(sign * np.eye(3)[axis], face))
    attachments = []
    for sign in (-1, 1):
        boom = pen.stroke(
            "polyline", "grey", 3, points=body.points([(0, 12 * sign, 0), (0, 18 * sign, 0)])
        )
        panels = [
            body.face(
                [(0, sign * y, z) for y, z in ((a, -12), (b, -12), (b, 12), (a, 12))],
                "cell",
                "metal",
            )
            for a, b in ((18, 34), (34, 50))
        ]
        attachments.append(([0, sign, 0], [boom, *panels]))
    rim = [(9 * np.cos(a), 9 * np.sin(a), 26) for a in np.arange(8) * np.pi / 4]
    mast = pen.stroke("polyline", "grey", 3, points=body.points([(0, 0, 17), (0, 0, 34)]))
    attachments.append(([0, 0, 1], [mast, body.face(rim, "white", "edge")]))
    behind = [part for _, parts in attachments for part in parts]
    if pen.is_ghost:
        return behind + sides
    return behind + sides + [body.if_facing(towards, *parts) for towards, parts in attachments]


def _aircraft(body: _Body) -> list[Element]:
    """A glider has long straight wings, and an aeroplane's are swept back."""
    sweep, chord = (0, 13) if body.pen.part.shape == "glider" else (18, 17)
    half: Corners = [(13, 0, 0), (10 - sweep, 50, 4), (3 - sweep, 50, 4), (13 - chord, 0, 0)]
    wings = [*half, *((x, -y, z) for x, y, z in half[2:0:-1])]
    tail: Corners = [(-29, 0, 0), (-32, 13, 0), (-36, 13, 0), (-36, -13, 0), (-32, -13, 0)]
    pen = body.pen
    spine, cabin = body.points([(-34, 0, 0), (24, 0, 0)]), body.points([(4, 0, 0), (24, 0, 0)])
    thick = float(np.clip(np.nan_to_num(body.scale[0]), 0.1, 10))
    return [
        body.face(wings, "body", "shade"),
        body.face(tail, "body", "shade"),
        pen.stroke("polyline", "edge", 4.5 * thick, points=spine),
        pen.stroke("polyline", "edge", 10 * thick, points=cabin),
        pen.stroke("polyline", "white", 7 * thick, points=cabin),
        body.face([(-26, 0, 0), (-33, 0, 15), (-37, 0, 15), (-36, 0, 0)], "red", "edge"),
    ]
