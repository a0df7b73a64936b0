"""Every built-in problem as a card that opens it in the Explorer."""

import streamlit as st

from pbf_core import catalog
from ui import controls, frame, gallery

ALL = "all"

frame.start("gallery")
frame.prose("Pick a problem to open it in the Explorer, where you can play it and change it.")

with st.container(horizontal=True, vertical_alignment="bottom"):
    fields = {ALL: "All fields", **catalog.FIELDS}
    topics = {ALL: "Anything", **{key: topic.label for key, topic in catalog.TOPICS.items()}}
    field = controls.choice("Field", "field", ALL, fields, kind="menu", width=260)
    topic = controls.choice("What it teaches", "topic", ALL, topics, kind="menu", width=260)
    controls.reset_button()

entries = catalog.find(None if field == ALL else field, None if topic == ALL else topic)
meaning = "" if topic == ALL else f" {catalog.TOPICS[topic].meaning}"
st.caption(f"{len(entries)} of {len(catalog.names())} problems.{meaning}")
if entries:
    st.html(gallery.cards(entries, frame.presenting()))
else:
    others = dict.fromkeys(fields[entry.field] for entry in catalog.find(topic=topic))
    st.info(f"No problem in this field teaches that. These fields have one: {', '.join(others)}.")
st.html(f"<style>{gallery.STYLE}</style>")
