"""Charts that move. All frames go to the browser at once, so playing asks nothing of the server.

    film.player(captions)
    film.show([Chart([film.at(k, charts.line(t, u)) for k, u in enumerate(frames)], "t", "u")])

The player writes the frame to the page's body, which outlives every chart, and each chart binds a
Vega-Lite parameter to that. So a page has one player, and it drives all its films.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import streamlit as st
from numpy.typing import ArrayLike

from ui.charts.draw import parts, reach, zoom
from ui.charts.marks import Chart, Mark

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_HTML = '<div class="player"><button></button>\n<input type="range" min="1"><span></span></div>'
_FRAME = {"name": "frame", "bind": {"element": "body", "event": "film-frame"}}
_THIS_FRAME = {"filter": "!isValid(datum.frame) || datum.frame == (frame || 1)"}


def at(frame: ArrayLike, mark: Mark) -> Mark:
    """The mark, shown in one frame only; or each of its points in its own frame. 0 is the first."""
    frames = np.broadcast_to(np.ravel(frame) + 1.0, next(iter(mark.columns.values())).shape)
    return replace(mark, columns=mark.columns | {"frame": frames})


def player(name: str, captions: Sequence[str], seconds: float, start: int = 0) -> None:
    """Play, pause and a scrubber over one frame per caption. One run through takes `seconds`."""
    # Components are registered with the running server, so this cannot happen on import.
    mount = st.components.v2.component("film_player", html=_HTML, css=_STYLE, js=_SCRIPT)
    data = {"name": name, "captions": list(captions), "seconds": seconds, "start": start + 1}
    mount(data=data, key="film-player")


def show(charts: Sequence[Chart], alt: str) -> None:
    """Like `stack`. The axes hold still, wide enough for every frame."""
    steady = [
        replace(c, marks=[*c.marks, reach(c.marks, "x", c.x), reach(c.marks, "y", c.y)])
        for c in charts
    ]
    with st.container(gap=None):
        for spec, data in parts(steady, zoom()):
            moving = spec | {"params": [_FRAME], "transform": [_THIS_FRAME]}
            st.vega_lite_chart(data, moving, width="stretch", alt=alt)
