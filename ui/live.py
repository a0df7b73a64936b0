"""Controls that the page follows while they are dragged.

`live.js` keeps one request in flight and drops the places that the hand has passed meanwhile. While
the hand is down its values lie over the URL's, for this visitor alone. The release writes them to
the URL, so one drag is one step of the browser's history, and ends on just what its link shows.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from ui import address, patches
from ui.address import is_dragging

__all__ = ["is_dragging", "mount"]

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_ANSWERED = "_answered"

patches.install()


def mount(
    kind: str,
    key: str,
    data: Mapping[str, Any],
    moves: Mapping[str, object],
    *,
    js: str,
    css: str | None = None,
    html: str | None = None,
    **layout: Any,
) -> None:
    """Draw a component whose script calls `follow`.

    `moves` holds the URL parameters that it may set, with their defaults. `layout` takes `width`
    and `height`.
    """
    key = key.replace("__", "_-_").replace("__", "_-_")  # Streamlit reserves two underscores
    answered = st.session_state.setdefault(_ANSWERED, {})

    def receive() -> None:
        move = st.session_state.get(key, {}).get("move")  # a change of page forgets the key
        if isinstance(move, dict) and isinstance(move.get("values"), dict):
            _take(move["values"], moves, bool(move.get("held")))
            answered[key] = move.get("number")

    _component(kind, js, css, html)(
        key=key, data={**data, "answered": answered.get(key)}, on_move_change=receive, **layout
    )


@cache
def _component(kind: str, js: str, css: str | None, html: str | None) -> Any:
    return st.components.v2.component(kind, html=html, css=css, js=_SCRIPT + js)


def _take(values: Mapping[str, Any], defaults: Mapping[str, object], is_held: bool) -> None:
    """The values are checked where a control reads them, like those of any link."""
    moved = {name: _tidy(value) for name, value in values.items() if name in defaults}
    if is_held:
        address.hold(moved)
        return
    address.hold({})
    changes = {name: None if new == _tidy(defaults[name]) else new for name, new in moved.items()}
    address.apply(changes, reset=False)


def _tidy(value: Any) -> Any:
    """JSON does not tell 1 from 1.0, and the browser adds steps with rounding errors."""
    if isinstance(value, list | tuple):
        return [_tidy(each) for each in value]
    return float(f"{value:.14g}") if isinstance(value, int | float) else value
