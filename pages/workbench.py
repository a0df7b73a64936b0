"""The visitor's own problem: typed, typeset and solved."""

import streamlit as st

from ui import controls, frame, layout
from ui.explore import explore, show_results
from ui.sharing import downloads, uploads
from ui.sharing.actions import solve_actions
from ui.sharing.source import SOURCE_PARAMETERS, from_url
from ui.workbench import editor, memory, spreadsheet

memory.restore()
frame.start("workbench")
source = from_url()
memory.remember(source)
saved = uploads.opened(list)

with st.container(horizontal=True, vertical_alignment="center"):
    editor.start_menu()
    uploads.open_button()
    spreadsheet.menu(source)
    editor.guide()
    memory.undo_button()

if (problem := editor.edit(source)) is None:
    st.stop()

if saved:
    results, side = layout.results_and_controls()
    with results:
        drawn = show_results(saved)
    with side:
        st.info("This result comes from the saved file.", icon=":material/inventory_2:")
        controls.preset_button("Solve again", {uploads.SAVED: None}, reset=False, width="stretch")
        view = st.query_params.get("view", "solution")
        downloads.menu(problem.title, lambda: downloads.of_solutions(saved, view, drawn))
else:
    shown = explore(problem, source.defaults)
    with shown.actions:
        solve_actions(shown, source)
        controls.reset_button(
            "Reset the sliders", keep=[*SOURCE_PARAMETERS, "view"], width="stretch"
        )
