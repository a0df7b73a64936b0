"""The page's URL, which holds the state of every control."""

from collections.abc import Mapping
from urllib.parse import urlencode

import streamlit as st

# The values of controls by their names. None stands for a control's default.
Preset = Mapping[str, object]

PRESENT = "present"
_RECENT = "_recent_urls"
_HELD, _JUST_HELD = "_held", "_just_held"


def encode(value: object) -> str:
    """The shortest readable text that gives the value back: 1e-8, 40, true, pbf,lgr."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        short = f"{value:g}"
        text = short if float(short) == value else repr(float(value))
        return text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")
    if isinstance(value, list | tuple):
        return ",".join(map(encode, value))
    return str(value)


def parameters(preset: Preset) -> dict[str, str]:
    return {name: encode(value) for name, value in preset.items() if value is not None}


def link(page: str, preset: Preset | None = None, *, absolute: bool = False) -> str:
    """The URL that opens a page at a preset; `absolute` for one to paste into slides."""
    query = urlencode(parameters(preset or {}), safe=",")
    return f"{_base() if absolute else './'}{page}" + (f"?{query}" if query else "")


def _base() -> str:
    """The app's own address, as the visitor's browser knows it."""
    url = (st.context.url or "").rstrip("/")
    page = st.session_state.get("_page")
    return (url.removesuffix(f"/{page}") if page else url) + "/"


def view() -> dict[str, str]:
    """The URL's parameters but for presentation mode, which is not a page's own."""
    return {name: value for name, value in st.query_params.items() if name != PRESENT}


def given(name: str) -> str | None:
    """A parameter's text: from the hand that is dragging its control, or else from the URL."""
    held: dict[str, str] = st.session_state.get(_HELD, {})
    return held[name] if name in held else st.query_params.get(name)


def hold(preset: Preset) -> None:
    """Lay a drag's values over the URL's for the coming run. An empty preset ends the drag."""
    st.session_state[_HELD], st.session_state[_JUST_HELD] = parameters(preset), True


def is_dragging() -> bool:
    """Whether this run draws a passing picture, under a hand that has not let go yet."""
    return bool(st.session_state.get(_HELD))


def apply(preset: Preset, *, reset: bool = True) -> None:
    """Move the controls to a preset, and with `reset` all others to their defaults.

    Call it from a widget's callback, or before the controls are drawn.
    """
    arrived = st.query_params.to_dict()
    # A second move may leave the browser before the URL of the first has reached it.
    recent = st.session_state.get(_RECENT, [])
    current = recent[-1] if arrived in recent else arrived
    kept = {
        name: text
        for name, text in current.items()
        if name not in preset and (name == PRESENT or not reset)
    }
    wanted = kept | parameters(preset)
    st.session_state[_RECENT] = [*recent[-8:], arrived, wanted]
    if not wanted == arrived == current:  # the browser may hold either by now
        st.query_params.from_dict(wanted)


def catch_up() -> None:
    """The callback of a widget that moves no control: a late URL must not undo the last move."""
    apply({}, reset=False)


def note_navigation() -> None:
    """Call as a run starts: a URL that `apply` did not write is the visitor's, and is not late."""
    if st.session_state.get(_RECENT, [])[-1:] != [st.query_params.to_dict()]:
        st.session_state[_RECENT] = []
    # A drag lasts only while its moves keep coming, so a release that is lost leaves no trace.
    if not st.session_state.pop(_JUST_HELD, False):
        st.session_state[_HELD] = {}
