"""SVG elements whose attributes may change from frame to frame.

Places in the picture are complex numbers, x + iy, in pixels and with y downwards. The colours
"ink" and "paper" stand for the text and the background of whichever theme shows them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pbf_core.arrays import Floats

Places = NDArray[np.complex128]

_FAR = 1e5  # pixels; a browser draws dashes along all of a line, seen or not


class Moving(NamedTuple):
    """Text with a {} for each row of `rows`, which has a column for each frame."""

    template: str
    rows: Floats

    def at(self, frame: float) -> str:
        frames = np.arange(self.rows.shape[1])
        return self.template.format(*(f"{np.interp(frame, frames, row):.2f}" for row in self.rows))


def moving(template: str, *rows: ArrayLike) -> Moving | str:
    """Rows that never change go into the text at once. A complex row fills two places."""
    reals: list[Floats] = []
    for row in map(np.atleast_1d, rows):
        reals += [row.real, row.imag] if np.iscomplexobj(row) else [row.astype(float)]
    reals = [_tamed(row) for row in reals]
    changes = [row.max() - row.min() > 5e-3 for row in reals]
    pairs = list(zip(reals, changes, strict=True))
    text = template.format(*("{}" if moves else f"{round(row[0], 4):g}" for row, moves in pairs))
    return Moving(text, np.array([row for row, moves in pairs if moves])) if any(changes) else text


def polyline(places: Places) -> str:
    """The points of one line that stands still."""
    x, y = _tamed(places.real).tolist(), _tamed(places.imag).tolist()
    return " ".join(f"{across:.1f},{down:.1f}" for across, down in zip(x, y, strict=True))


def _tamed(row: Floats) -> Floats:
    """Within reach, and with each gap filled from its neighbours."""
    known = np.isfinite(row)
    if not known.all():
        frames = np.arange(len(row))
        row = np.interp(frames, frames[known], row[known]) if known.any() else np.zeros(len(row))
    return np.minimum(np.maximum(row, -_FAR), _FAR)


@dataclass
class Element:
    """`text` may have an entry for each frame. A line that `grows` gains a point in each."""

    tag: str
    attributes: Mapping[str, Moving | str | float] = field(default_factory=dict)
    children: Sequence["Element"] = ()
    text: str | list[str] = ""
    grows: bool = False

    def svg(self, frame: float, colors: Mapping[str, str]) -> str:
        shown = {}
        for name, value in self.attributes.items():
            text = value.at(frame) if isinstance(value, Moving) else str(value)
            shown[name] = colors.get(text, text) if name in ("fill", "stroke") else text
        if self.grows:
            shown["points"] = " ".join(shown["points"].split()[: round(frame) + 1])
        words = self.text if isinstance(self.text, str) else self.text[round(frame)]
        inside = escape(words) + "".join(child.svg(frame, colors) for child in self.children)
        written = "".join(f" {name}={quoteattr(value)}" for name, value in shown.items())
        return f"<{self.tag}{written}>{inside}</{self.tag}>"

    @staticmethod
    def of(data: Mapping[str, Any]) -> "Element":
        """The inverse of `data`."""
        attributes = {
            name: Moving(value[0], np.array(value[1])) if isinstance(value, list) else value
            for name, value in data["attributes"].items()
        }
        children = [Element.of(child) for child in data.get("children", ())]
        return Element(data["tag"], attributes, children, data.get("text", ""), "grows" in data)

    def data(self) -> dict[str, Any]:
        """As JSON for the player."""
        attributes = {
            name: [value.template, value.rows.round(2).tolist()]
            if isinstance(value, Moving)
            else value
            for name, value in self.attributes.items()
        }
        children = [child.data() for child in self.children]
        optional = {"children": children, "text": self.text, "grows": self.grows}
        return {"tag": self.tag, "attributes": attributes} | {
            key: value for key, value in optional.items() if value
        }


def element(tag: str, *children: Element, **attributes: Moving | str | float) -> Element:
    """stroke_width stands for stroke-width."""
    named = {name.replace("_", "-"): value for name, value in attributes.items()}
    return Element(tag, named, children)


def words(text: str | list[str], place: ArrayLike, color: str = "ink", anchor: str = "middle",
          ) -> Element:  # fmt: skip
    """Text with a halo, which keeps it legible over lines."""
    made = element(
        "text",
        transform=moving("translate({} {})", np.asarray(place, complex)),
        text_anchor=anchor,
        fill=color,
        stroke="paper",
        stroke_width=3,
        stroke_opacity=0.75,
        paint_order="stroke",
    )
    made.text = text if isinstance(text, str) or len(set(text)) > 1 else text[0]
    return made
