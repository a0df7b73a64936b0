"""The page's side of a running sweep: progress, stopping and redrawing."""

import time

import streamlit as st

import pbf_core as pbf
from pbf_core.studies.plan import Plan
from ui import controls, text
from ui.study.running import Run

_FIRST_WAIT = 0.7  # seconds in which a small sweep finishes, and so is drawn only once
_REDRAW_EVERY = 1.0
_REDRAW_SHARE = 0.04  # of the server's core, which all visitors share
# Streamlit's own Stop button would freeze the page and leave the sweep running.
_STYLE = '<style>[data-testid="stStatusWidget"] { display: none; }</style>'


def run_of(plan: Plan) -> Run:
    """The visitor's run of this plan, started unless it was stopped on purpose."""
    st.session_state["_drawing_since"] = time.thread_time()
    run: Run | None = st.session_state.get("_run")
    if run is None or run.plan != plan:
        abandon()
        run = st.session_state["_run"] = Run(plan)
    if not run.is_running and not run.note:
        run.start()
        run.wait(_FIRST_WAIT)
    return run


def abandon() -> None:
    if run := st.session_state.get("_run"):
        run.stop("")


def status_line(run: Run | None, sweep: pbf.Sweep) -> bool:
    """Whether the line says that the sweep is under way."""
    st.html(_STYLE)
    note = run.note if run else ""
    with st.container(horizontal=True, vertical_alignment="center", key="sweep-status"):
        if run is None or sweep.complete:
            st.caption(f"{sweep.summary()}{_warm_starts(sweep)}")
        elif note:
            controls.button("Continue", run.start, key="continue", icon=":material/play_arrow:")
            st.caption(f"**{text.plain(note)}** Kept {sweep.summary()}.")
        else:
            controls.button("Stop", run.stop, key="stop", icon=":material/stop:")
            st.progress(len(sweep) / run.plan.size, f"Solving: {sweep.summary()}")
    return not (run is None or sweep.complete or note)


def follow(run: Run, drawn: pbf.Sweep) -> None:
    """Call last on the page: it runs the page again when there is more to draw."""
    cost = time.thread_time() - st.session_state["_drawing_since"]
    due = time.monotonic() + max(_REDRAW_EVERY, cost / _REDRAW_SHARE)
    while run.is_running and (run.finished == len(drawn) or time.monotonic() < due):
        run.wait(0.1)
        st.session_state.get("_run")  # ends this run of the page if the visitor has moved on
    st.rerun()


def _warm_starts(sweep: pbf.Sweep) -> str:
    count = sum(point.warm for point in sweep)
    return f" · {count} warm starts" if count else ""
