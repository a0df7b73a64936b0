"""What surrounds every page: its title, the navigation and presentation mode.

A link opened on a fresh server runs its page without app.py, so each page draws the frame itself.
"""

from pathlib import Path
from typing import Any

import streamlit as st

from ui import address, controls, registry
from ui.address import PRESENT, Preset
from ui.navigation import navigation

_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
# One scope, which runs once in a tab. The first file holds what the others use.
_SCRIPT = "if (!window.hasFrame) {{ window.hasFrame = true; (() => {{ {} }})(); }}".format(
    "\n".join(
        Path(__file__).with_name(f"{name}.js").read_text(encoding="utf-8")
        for name in ("frame_access", "frame_fit", "navigation", "navigation_progress")
    )
)
_PRESENTATION_STYLE = "html { font-size: 21px !important; }"


def start(url: str, heading: str | None = None) -> None:
    """Draw the frame of the page with this URL. `heading` replaces its title; "" omits it."""
    page = registry.find(url)
    address.note_navigation()
    arrived = st.session_state.get("_page") != url
    if arrived and presenting() and PRESENT not in st.query_params:
        address.apply({PRESENT: True}, reset=False)
    st.session_state["_is_first_run"] = "_page" not in st.session_state
    st.session_state["_page"] = url
    st.set_page_config(
        page_title=f"{page.title} · PBF Lab" if url else "PBF Lab",
        page_icon="〰️",
        layout="wide",
        initial_sidebar_state="collapsed" if PRESENT in st.query_params else 250,
    )
    if heading != "":
        st.title(heading or page.title, anchor=False)
    # Slots that exist on every run: an element that shifts its neighbours has them all redrawn.
    st.session_state["_link_notes"] = st.container(key="link-notes")
    st.session_state["_progress"] = st.container(key="progress").empty()
    with st.sidebar:
        st.session_state["_presenting"] = controls.toggle("Presentation mode", PRESENT)
        st.html(navigation(url, presenting()))
        st.html(f"<script>{_SCRIPT}</script>", unsafe_allow_javascript=True)
    st.html(f"<style>{_STYLE}{_PRESENTATION_STYLE if presenting() else ''}</style>")


def presenting() -> bool:
    """Whether the page is on a projector, where prose is left out."""
    return bool(st.session_state.get("_presenting", False))


def prose(markdown: str) -> None:
    """Text that presentation mode hides."""
    if not presenting():
        st.markdown(markdown)


def caption(markdown: str) -> None:
    """Small text that presentation mode hides."""
    if not presenting():
        st.caption(markdown)


def page_link(
    url: str, label: str | None = None, preset: Preset | None = None, **widget: Any
) -> None:
    """A link to another page, opened at a preset."""
    page = registry.find(url)
    widget.setdefault("icon", page.icon and f":material/{page.icon}:")
    st.page_link(page.script, label=label or page.title, query_params=_query(preset), **widget)


def go(url: str, preset: Preset | None = None) -> None:
    """Leave for another page, opened at a preset."""
    st.switch_page(registry.find(url).script, query_params=_query(preset))


def _query(preset: Preset | None) -> dict[str, str]:
    return address.parameters({**(preset or {}), PRESENT: presenting() or None})
