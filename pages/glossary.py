"""The symbols and terms of the course."""

import streamlit as st

from ui import frame
from ui.registry import ROOT

frame.start("glossary")
st.html("<style>.st-key-glossary table { width: 100%; }</style>")
with st.container(width=860, key="glossary"):
    st.markdown((ROOT / "lessons" / "glossary.md").read_text(encoding="utf-8"), anchors=False)
