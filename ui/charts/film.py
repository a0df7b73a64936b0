"""Charts that move. All frames go to the browser at once, so playing asks nothing of the server.

    film.player(captions)
    film.show([Chart([film.at(k, charts.line(t, u)) for k, u in enumerate(frames)], "t", "u")])

The player writes the frame to the page's body, which outlives every chart, and each chart binds a
Vega-Lite parameter to that. So a page has one player, and it drives all its films.
"""

from collections.abc import Sequence
from pathlib import Path

import streamlit as st

from pbf_core.plotting.marks import Chart
from pbf_core.plotting.marks import in_frame as at
from pbf_core.plotting.panels import panels
from ui.charts.draw import draw, zoom

__all__ = ["at", "player", "show"]

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_HTML = '<div class="player"><button></button>\n<input type="range" min="1"><span></span></div>'


def player(name: str, captions: Sequence[str], seconds: float, start: int = 0) -> None:
    """Play, pause and a scrubber over one frame per caption. One run through takes `seconds`."""
    # Components are registered with the running server, so this cannot happen on import.
    mount = st.components.v2.component("film_player", html=_HTML, css=_STYLE, js=_SCRIPT)
    data = {"name": name, "captions": list(captions), "seconds": seconds, "start": start + 1}
    mount(data=data, key="film-player")


def show(charts: Sequence[Chart], alt: str) -> None:
    """Like `stack`. The axes hold still, wide enough for every frame."""
    with st.container(gap=None):
        for panel in panels(charts, zoom(), film=True):
            draw(panel, alt)
