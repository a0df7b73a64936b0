"""Ready-made studies."""

import streamlit as st

from ui import address

EXAMPLES: dict[str, dict[str, object]] = {
    "A wall bends the path": {},
    "Refining does not cure ringing": {
        "problem": "singular_quadratic",
        "vary": "elements",
        "values": "10, 20, 40, 80",
        "vary2": "method",
        "degree": 2,
        "tau": 1e-14,
        "metric": "control_error",
    },
    "The gap is proportional to ω": {
        "problem": "hanging_chain",
        "vary": "omega",
        "values": "1e-9 to 1e-4",
        "elements": 20,
        "view": "metric",
    },
    "Too soft, or locked": {
        "problem": "state_constrained",
        "vary": "elements",
        "values": "4, 8, 16, 32, 64",
        "vary2": "omega",
        "values2": "1e-9 to 1e-2",
        "degree": 2,
    },
}


def menu() -> None:
    def choose() -> None:
        label, st.session_state["example"] = st.session_state["example"], None
        if label:
            address.apply(EXAMPLES[label])

    st.selectbox(
        "Example studies",
        list(EXAMPLES),
        index=None,
        key="example",
        on_change=choose,
        placeholder="Example studies…",
        label_visibility="collapsed",
        width=280,
    )
