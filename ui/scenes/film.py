"""Charts that move, frame by frame, under the scenes' player.

    film.player("Iteration", captions, seconds=4)
    film.show([Chart([film.at(k, charts.line(t, u)) for k, u in enumerate(frames)], "t", "u")])

The player writes the frame to the page's body, which outlives every chart, and each chart binds a
Vega-Lite parameter to that. So a page has one such player, and it drives all its films.
"""

from collections.abc import Sequence

import streamlit as st

from pbf_core.plotting.marks import Chart
from pbf_core.plotting.marks import in_frame as at
from pbf_core.plotting.panels import panels
from ui.charts.draw import draw, zoom
from ui.scenes.player import mount

__all__ = ["at", "player", "show"]


def player(name: str, captions: Sequence[str], seconds: float, start: int = 0) -> None:
    """Play, pause and a scrubber over one frame per caption. One run through takes `seconds`."""
    data = {"name": name, "subject": name, "captions": list(captions), "seconds": seconds}
    mount("film-player", data | {"start": min(start / max(len(captions) - 1, 1), 1)}, {})


def show(charts: Sequence[Chart], alt: str) -> None:
    """Like `stack`. The axes hold still, wide enough for every frame."""
    with st.container(gap=None):
        for panel in panels(charts, zoom(), film=True):
            draw(panel, alt)
