"""Runs that a visitor keeps for comparison, from any page. They end with a reload."""

from collections.abc import Sequence

import streamlit as st

import pbf_core as pbf

MOST_PINS = 20


def pinned() -> list[pbf.Solution]:
    runs: list[pbf.Solution] = st.session_state.setdefault("_pinned_runs", [])
    return runs


def add(solutions: Sequence[pbf.Solution]) -> None:
    runs = pinned()
    for solution in solutions:
        if any((run.problem, run.options) == (solution.problem, solution.options) for run in runs):
            continue
        if len(runs) == MOST_PINS:
            st.toast(f"At most {MOST_PINS} runs can be pinned. Unpin some on the Study page.")
            return
        runs.append(solution)
    count = "1 run is" if len(runs) == 1 else f"{len(runs)} runs are"
    st.toast(f"{count} pinned. Compare under **Pinned** on the Study page.", icon=":material/keep:")
