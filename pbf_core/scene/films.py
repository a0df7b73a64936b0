"""A finished film, and its stills and animations."""

import io
from dataclasses import dataclass
from typing import NamedTuple
from xml.sax.saxutils import escape

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.plotting.styles import Style
from pbf_core.scene.elements import Element, element, words

_THEMES = {
    False: {"ink": "#31333f", "paper": "#ffffff"},
    True: {"ink": "#fafafa", "paper": "#0e1117"},
}
_FONT_SIZE, _LETTER_WIDTH, _LINE = 15, 7.4, 22
_GIF_RATE, _MOST_GIF_FRAMES = 20, 200


class Key(NamedTuple):
    """An entry of the legend. The label says so if the solve failed or is inaccurate."""

    label: str
    style: Style
    status: str


class Handle(NamedTuple):
    """A point that drags constants. It moves by `slopes` pixels for each unit of each."""

    name: str
    label: str
    place: complex
    constants: dict[str, float]
    slopes: tuple[complex, ...]


@dataclass(frozen=True, eq=False)
class Film:
    """`captions` give the time of each frame. `still` is the telling moment, from 0 to 1."""

    width: float
    height: float
    elements: list[Element]
    times: Floats
    captions: list[str]
    legend: list[Key]
    handles: list[Handle]
    seconds: float
    still: float
    description: str

    def svg(self, fraction: float | None = None, *, dark: bool = False, key: bool = True) -> str:
        """A still at a fraction of the time. `key` adds the time and the legend below it."""
        fraction = self.still if fraction is None else min(max(fraction, 0), 1)
        frame, colors = fraction * (len(self.times) - 1), _THEMES[dark]
        below, more = self._key() if key else ([], 0)
        width, height = f"{self.width:g}", f"{self.height + more:g}"
        drawn = "".join(each.svg(frame, colors) for each in [*self.elements, *below])
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" '
            f'height="{height}" viewBox="0 0 {width} {height}" font-size="{_FONT_SIZE}" '
            'font-family="Helvetica, Arial, Liberation Sans, sans-serif" stroke-linecap="round" '
            f'stroke-linejoin="round"><title>{escape(self.description)}</title>'
            f'<rect width="100%" height="100%" fill="{colors["paper"]}"/>{drawn}</svg>'
        )

    def png(
        self, fraction: float | None = None, *, dark: bool = False, key: bool = True,
        scale: float = 2,
    ) -> bytes:  # fmt: skip
        import vl_convert  # slow to load

        return vl_convert.svg_to_png(self.svg(fraction, dark=dark, key=key), scale=scale)

    def gif(self, *, dark: bool = False, scale: float = 2, frames: int | None = None) -> bytes:
        """An animation that loops, and rests for a moment at each end."""
        from PIL import Image

        count = max(2, frames or min(round(self.seconds * _GIF_RATE), _MOST_GIF_FRAMES))
        stills = (self.png(at, dark=dark, scale=scale) for at in np.linspace(0, 1, count))
        first, *rest = (
            Image.open(io.BytesIO(still)).convert("RGB").quantize(method=Image.Quantize.MEDIANCUT)
            for still in stills
        )
        pauses = [500, *[round(1000 * self.seconds / count, -1)] * (count - 2), 1200]
        file = io.BytesIO()
        first.save(file, "GIF", save_all=True, append_images=rest, duration=pauses, loop=0)
        return file.getvalue()

    def _repr_svg_(self) -> str:
        return self.svg()

    def _key(self) -> tuple[list[Element], float]:
        y = self.height + _LINE - 2
        drawn = [words(self.captions, complex(9, y), anchor="start")]
        x = 28 + _LETTER_WIDTH * max(map(len, self.captions))
        for label, style, _ in self.legend:
            room = 44 + _LETTER_WIDTH * len(label)
            if x + room - 14 > self.width:
                x, y = 9, y + _LINE
            dashes = " ".join(map(str, style.dash)) or "none"
            drawn += [
                element("path", d=f"M{x:.0f} {y - 5:g}h24", stroke=style.color, stroke_width=2.5,
                        stroke_dasharray=dashes, stroke_linecap="butt"),
                words(label, complex(x + 29, y), anchor="start"),
            ]  # fmt: skip
            x += room
        return drawn, y + 8 - self.height
