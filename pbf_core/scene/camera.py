"""From a problem's own coordinates to pixels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.scene.elements import Places

Span = tuple[float, float]


@dataclass(frozen=True)
class Camera:
    """Three coordinates are seen from afar, z upwards: `turn`ed about z, from `tilt` above."""

    width: float
    height: float
    turn: float
    tilt: float
    across: float = 1.0  # pixels per unit
    up: float = 1.0
    origin: complex = 0j

    def vector(self, coordinates: Sequence[Floats]) -> Places:
        x, y = coordinates[:2]
        if len(coordinates) == 3:
            x, y, _ = self.seen(*coordinates)
        return np.asarray(self.across * x - 1j * self.up * y)

    def point(self, coordinates: Sequence[Floats]) -> Places:
        return self.origin + self.vector(coordinates)

    def seen(self, x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats, Floats]:
        """Rightwards, upwards and towards the viewer."""
        right = x * np.cos(self.turn) - y * np.sin(self.turn)
        away = x * np.sin(self.turn) + y * np.cos(self.turn)
        sine, cosine = np.sin(self.tilt), np.cos(self.tilt)
        return right, away * sine + z * cosine, z * sine - away * cosine

    def x_of(self, pixels: Floats) -> Floats:
        return (pixels - self.origin.real) / self.across

    def y_of(self, pixels: Floats) -> Floats:
        return (self.origin.imag - pixels) / self.up

    def showing(self, x: Span, y: Span, equal: bool, height: float) -> "Camera":
        """One that has the spans in the middle of its picture."""
        across, up = self.width / (x[1] - x[0]), height / (y[1] - y[0])
        if equal:
            across = up = min(across, up)
        origin = complex(self.width - across * sum(x), height + up * sum(y)) / 2
        return Camera(self.width, height, self.turn, self.tilt, across, up, origin)
