"""Arrangements that several pages use: tables, a grid of charts, and results beside controls."""

from collections.abc import Iterable, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ui import charts


def results_and_controls() -> Sequence[DeltaGenerator]:
    """A wide column and a narrow one."""
    return st.container(key="explore").columns([3.3, 1], gap="medium")


def show_grid(drawn: Sequence[charts.Chart]) -> None:
    """Two charts to a row."""
    for first in range(0, len(drawn), 2):
        for column, chart in zip(st.columns(2), drawn[first : first + 2], strict=False):
            with column:
                charts.show(chart)


def markdown_table(heads: Sequence[str], rows: Iterable[Sequence[str]], rule: str = "---") -> str:
    """Cells are Markdown. `rule` aligns the columns after the first."""
    lines = [heads, [":--", *[rule] * (len(heads) - 1)], *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def show_table(heads: Sequence[str], rows: Iterable[Sequence[str]], key: str) -> None:
    """Numbers in Markdown cells: one element, and so far quicker to redraw than a data frame."""
    with st.container(key=f"table-{key}"):
        st.markdown(markdown_table(heads, rows, "--:"), width="stretch")
