"""Pinned runs side by side."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

import pbf_core as pbf
from pbf_core.analysis.errors import signed_gap
from pbf_core.storage import tables
from pbf_core.studies import figures, words
from pbf_core.studies.views import function_names
from ui import charts, controls, statuses, text
from ui.layout import show_table
from ui.sharing import downloads, pins
from ui.study.room import room


def function_choice(problems: Sequence[pbf.Problem]) -> list[str]:
    """A choice that these problems do not have is forgotten."""
    names = function_names(problems)
    chosen = st.query_params.get("functions", names[0]).split(",")
    functions = {name for problem in problems for name in problem.model.functions}
    names += [name for name in chosen if name in functions - set(names)]  # single members
    if not set(chosen) <= set(names):
        controls.apply({"functions": None}, reset=False)
    labels = {name: text.plain(text.symbol(name)) for name in names}
    labels |= {name: f"{labels[name]}: first, middle, last" for name in set(names) - functions}
    usual = function_names(problems)[:2]
    return controls.choices("Functions", "functions", usual, labels, label_visibility="collapsed")


def show() -> list[downloads.Download]:
    runs = list(pins.pinned())
    if not runs:
        st.info(
            "Nothing is pinned yet. Choose a run below and press **Pin this run**, or press "
            "**Pin to compare** in the Explorer or the Workbench. Pins stay while you change the "
            "study or the problem.",
            icon=":material/keep:",
        )
        return []
    labels = [
        f"{n}: {label}"
        for n, label in enumerate(
            words.differences([(run.problem, run.options) for run in runs]), start=1
        )
    ]
    members = [
        (run, statuses.marked(label[:48], run.status), charts.style(place))
        for place, (run, label) in enumerate(zip(runs, labels, strict=True))
    ]
    with st.container(horizontal=True, vertical_alignment="center"):
        names = function_choice([run.problem for run in runs])
        titles = dict.fromkeys(run.problem.title[:60] for run in runs)
        st.caption(text.plain(f"Runs of: {'; '.join(titles)}"))
    stack = figures.trajectories(members, names, room())
    charts.stack(stack)
    heads = ["Run", "Status", "Objective", "Signed gap", "Residual r", "Bound violation"]
    show_table([*heads, "Iterations", "Time"], map(_row, labels, runs), "pinned")
    with st.container(horizontal=True, gap="xsmall"):
        for number, run in enumerate(runs, start=1):
            controls.button(f"Unpin {number}", partial(_unpin, [run]), icon=":material/close:")
        controls.button("Unpin all", partial(_unpin, runs))
    named = [({"run": label}, run) for label, run in zip(labels, runs, strict=True)]
    return [
        downloads.table("Trajectories", "_pinned.csv", partial(tables.trajectories_csv, named)),
        *downloads.images(stack),
        downloads.saved(runs),
    ]


def _unpin(runs: Sequence[pbf.Solution]) -> None:
    pins.pinned()[:] = [run for run in pins.pinned() if run not in runs]


def _row(label: str, run: pbf.Solution) -> list[str]:
    errors = (signed_gap(run), run.residual, run.bound_violation)
    return [
        text.plain(label),
        statuses.badge(run.status),
        text.number(run.objective, 7),
        *(text.number(error, 2) for error in errors),
        str(run.iterations),
        text.duration(run.seconds),
    ]
