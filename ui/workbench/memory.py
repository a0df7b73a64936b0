"""What the Workbench remembers in a session, so that nothing typed is lost."""

import streamlit as st

from ui import address, controls
from ui.sharing.source import Source


def restore() -> None:
    """Call before the frame. The navigation's bare link leads back to where the visitor was."""
    if st.session_state.get("_page") != "workbench" and not address.view():
        address.apply(st.session_state.get("_workbench_address", {}))


def remember(source: Source, *, typed: bool = False) -> None:
    """A text of the visitor's own that is replaced by anything but typing is set aside."""
    before: Source = st.session_state.get("_workbench_source", source)
    if not typed and before.text not in (source.text, Source(before.name).text):
        st.session_state["_workbench_replaced"] = st.session_state["_workbench_address"]
    st.session_state["_workbench_source"] = source
    st.session_state["_workbench_address"] = address.view()


def own_source() -> Source | None:
    """The problem that the visitor has written, if any."""
    source: Source | None = st.session_state.get("_workbench_source")
    return source if source and not source.is_built_in else None


def undo_button() -> None:
    def undo() -> None:
        if replaced := st.session_state.pop("_workbench_replaced", None):  # not on a double click
            address.apply(replaced)

    if "_workbench_replaced" in st.session_state:
        controls.button("Bring back my text", undo, icon=":material/undo:")
