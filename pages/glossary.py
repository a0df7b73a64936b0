"""The symbols and terms of the course."""

import streamlit as st

from ui import frame
from ui.registry import ROOT

frame.start("glossary")
with st.container(width=860):
    st.markdown((ROOT / "lessons" / "glossary.md").read_text(encoding="utf-8"), anchors=False)
