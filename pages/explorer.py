"""Any built-in problem under any method, with the evidence for the answer."""

import streamlit as st

import pbf_core as pbf
from pbf_core import catalog
from ui import controls, frame, text
from ui.explore import explore, problem_parameters
from ui.sharing.actions import explorer_actions

frame.start("explorer", heading="")

with st.container(horizontal=True, vertical_alignment="center", key="heading"):
    st.title("Explorer", anchor=False, width="content")
    name = controls.choice(
        "Problem",
        "problem",
        "van_der_pol",
        catalog.titles(),
        kind="menu",
        clears=problem_parameters(),
        label_visibility="collapsed",
        width=560 if frame.presenting() else 440,
    )
    entry = catalog.entry(name)
    frame.page_link("gallery")
    frame.caption(text.plain(f"{entry.summary} {entry.teaches}"))

shown = explore(pbf.load(name), entry.settings)
with shown.actions:
    explorer_actions(shown, name)
    controls.reset_button(keep=["problem", "view"], width="stretch")
with shown.notes:
    st.header("The problem", anchor=False)
    st.latex(shown.problem.latex())
