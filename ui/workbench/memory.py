"""What the Workbench remembers in a session, so that nothing typed is lost."""

import streamlit as st

from ui import address
from ui.sharing.source import SOURCE_PARAMETERS, Source


def restore() -> None:
    """The navigation's link names no problem, so it leads back to where the visitor left off."""
    if not any(name in st.query_params for name in SOURCE_PARAMETERS):
        address.apply(st.session_state.get("_workbench_address", {}) | st.query_params.to_dict())


def remember(source: Source) -> None:
    """Call on each run. A text of the visitor's own that something else replaces is set aside."""
    before: Source = st.session_state.get("_workbench_source", source)
    was_edited = st.session_state.pop("_workbench_edited", False)
    if before.text != source.text and before.text != Source(before.name).text and not was_edited:
        st.session_state["_workbench_replaced"] = st.session_state["_workbench_address"]
    st.session_state["_workbench_source"] = source
    current = st.query_params.to_dict()
    current.pop(address.PRESENT, None)
    st.session_state["_workbench_address"] = current


def note_edit() -> None:
    st.session_state["_workbench_edited"] = True


def own_source() -> Source | None:
    """The problem that the visitor has written, if any."""
    source: Source | None = st.session_state.get("_workbench_source")
    return source if source and not source.is_built_in else None


def undo_button() -> None:
    if "_workbench_replaced" in st.session_state:
        st.button(
            "Bring back my text",
            icon=":material/undo:",
            on_click=lambda: address.apply(st.session_state.pop("_workbench_replaced")),
        )
