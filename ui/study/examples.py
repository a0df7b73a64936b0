"""Ready-made studies."""

import streamlit as st

from ui import frame

EXAMPLES: dict[str, dict[str, object]] = {
    "A wall bends the path": {},
    "Four methods converge": {
        "problem": "brachistochrone",
        "vary": "elements",
        "values": "4, 8, 16, 32",
        "vary2": "method",
        "degree": 3,
        "omega": 1e-10,
        "metric": "control_error",
    },
    "The gap is proportional to ω": {
        "problem": "hanging_chain",
        "vary": "omega",
        "values": "1e-9 to 1e-4",
        "elements": 20,
        "view": "metric",
    },
    "Too soft or locked: ω against the mesh": {
        "problem": "state_constrained",
        "vary": "elements",
        "values": "4, 8, 16, 32, 64",
        "vary2": "omega",
        "values2": "1e-9 to 1e-2",
        "degree": 2,
    },
}


def menu() -> None:
    with st.popover("Examples", icon=":material/lightbulb:"):
        for label, preset in EXAMPLES.items():
            frame.page_link("study", label, preset, icon=None)
