"""The terms and symbols of the course. A lesson's link names one, which is then shown first."""

from itertools import groupby

import streamlit as st

from lessons.kit import glossary, markup
from ui import frame, layout, text


def taught_in(term: glossary.Term) -> str:
    return markup.fill(f"[[lesson:{term.lesson}]]", str) if term.lesson else ""


frame.start("glossary")
st.html("<style>.st-key-glossary table { width: 100%; }</style>")
with st.container(width=960, key="glossary"):
    if asked := st.query_params.get("term"):
        if found := glossary.find(asked):
            meaning = f"**{found.title}** {found.symbol}\n\n{found.means}"
            st.info(meaning + (found.lesson and f" It is introduced in {taught_in(found)}."))
        else:
            st.warning(text.plain(f"The glossary has no entry for {asked[:40]}."))
    for topic, terms in groupby(glossary.TERMS, lambda term: term.topic):
        rows = [(f"**{t.title}**", t.symbol, t.means, taught_in(t)) for t in terms]
        st.header(topic, anchor=False)
        st.markdown(layout.markdown_table(("term", "symbol", "meaning", "introduced in"), rows))
