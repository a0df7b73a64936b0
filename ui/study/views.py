"""The views of a sweep. Each draws itself, and returns what can be downloaded from it."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

import pbf_core as pbf
from pbf_core.plotting.families import evenly, grouped
from pbf_core.sharing import script
from pbf_core.storage import tables
from pbf_core.studies import figures, words
from pbf_core.studies.point import Point
from pbf_core.studies.trends import ERRORS
from pbf_core.studies.views import default_view
from ui import address, charts, controls, frame, solving, statuses, text
from ui.layout import show_table
from ui.sharing import downloads, pins
from ui.sharing.downloads import Download
from ui.study import pinned
from ui.study.metric_views import Destination, heat_map, metric_curve, nothing_yet
from ui.study.room import room

_VIEWS = {
    "family": "Trajectories",
    "metric": "Metric curve",
    "heat": "Heat map",
    "table": "Table",
    "pinned": "Pinned",
}
_MOST_NOTES = 4
_MOST_MEMBERS = 3  # of a family of parameters, in the table; its CSV has them all


def choose(sweep: pbf.Sweep) -> str:
    default = default_view(sweep.plan)
    return controls.choice("View", "view", default, _VIEWS, label_visibility="collapsed", wrap=True)


def show(view: str, sweep: pbf.Sweep, destination: Destination) -> list[Download]:
    if view == "pinned":
        return pinned.show()
    if view == "family":
        own = _family(sweep)
    elif view == "table":
        own = _table(sweep)
    else:
        own = metric_curve(sweep) if view == "metric" else heat_map(sweep, destination)
    runs = [(point.values, point.solution) for point in sweep if point.solution]
    return [
        downloads.problem_file(sweep.problem),
        downloads.table("Table", "_sweep.csv", sweep.to_csv),
        downloads.table("Trajectories", ".csv", partial(tables.trajectories_csv, runs)),
        *own,
        downloads.saved(sweep),
    ]


def single_runs(sweep: pbf.Sweep, destination: Destination) -> None:
    """Pin or open one point; then the reasons for the failed ones."""
    by_index = {point.index: point for point in sweep}
    if not by_index:
        return
    # Streamlit keeps each past widget's `format_func` for the visit, so it must not hold the sweep.
    labels = {point.index: _label(sweep, point) for point in sweep}
    with st.container(horizontal=True, vertical_alignment="center"):
        index = st.selectbox(
            "One run",
            list(by_index),
            format_func=labels.__getitem__,
            key=f"run-{hash((sweep.plan.axes, sweep.plan.options, sweep.problem.text))}",
            on_change=address.catch_up,
            label_visibility="collapsed",
            width=300,
        )
        solution = by_index[index].solution
        runs = [solution] if solution else []
        pin = partial(pins.add, runs)
        controls.button("Pin this run", pin, icon=":material/keep:", disabled=not runs)
        page, preset = destination(index)
        frame.page_link(page, f"Open in the {page.title()}", preset)
    failed = [point for point in sweep if not point.converged]
    notes = [
        f"**{text.plain(labels[point.index])}.** {text.plain(solving.message(point))}"
        for point in failed[:_MOST_NOTES]
    ]
    if len(failed) > _MOST_NOTES:
        notes.append(f"The table has the other {len(failed) - _MOST_NOTES} failed points.")
    if notes:
        st.error("  \n".join(notes), icon=":material/error:")


def _label(sweep: pbf.Sweep, point: Point) -> str:
    return statuses.marked(words.point_label(sweep.plan, point), point.status)


def _family(sweep: pbf.Sweep) -> list[Download]:
    problem, (axis, *others) = sweep.problem, sweep.plan.axes
    points: Sequence[Point] = sweep.points
    held = {}
    with st.container(horizontal=True, vertical_alignment="center"):
        names = pinned.function_choice([problem])
        for other in others:
            labels = {place: words.setting(other, v) for place, v in enumerate(other.values)}
            if st.query_params.get("at", "0") not in map(str, labels):
                controls.apply({"at": None}, reset=False)
            at = controls.choice(
                "At", "at", 0, labels, kind="menu", label_visibility="collapsed", width=190
            )
            held[other.name] = other.values[at]
            points = [point for point in points if point.values[other.name] == other.values[at]]
    members = figures.family(axis, points)
    stack = figures.trajectories(members, names, room()) if members else []
    if stack:
        charts.stack(stack)
    else:
        nothing_yet()
    if len(axis.values) > figures.MOST_CURVES:
        st.caption(f"{figures.MOST_CURVES} of the {len(axis.values)} values are drawn.")
    return [
        *downloads.images(stack),
        downloads.sweep_script(sweep, script.View("family", names, held=held)),
    ]


def _table(sweep: pbf.Sweep) -> list[Download]:
    groups = grouped(sweep.metrics).values()
    metrics = [name for group in groups for name in evenly(group, _MOST_MEMBERS)]
    rows = [
        [
            text.plain(words.point_label(sweep.plan, point)),
            statuses.badge(point.status),
            *(
                text.number(point.metrics.get(name), 3 if name in ERRORS + ("seconds",) else 7)
                for name in metrics
            ),
        ]
        for point in sweep
    ]
    heads = [
        "Run",
        "Status",
        *(text.plain(words.capital(words.metric_title(name))) for name in metrics),
    ]
    kept = [at for at in range(len(heads)) if any(row[at] != text.MISSING for row in rows)]
    if rows:
        with st.container(height=420 if len(rows) > 12 else "content", border=False):
            show_table([heads[at] for at in kept], ([r[at] for at in kept] for r in rows), "sweep")
    return [downloads.sweep_script(sweep, script.View("metric", ["objective"]))]
