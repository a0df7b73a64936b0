"""The views of a sweep. Each draws itself, and returns what can be downloaded from it."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import streamlit as st

import pbf_core as pbf
from pbf_core.sharing import script, tables
from pbf_core.studies.point import Point
from pbf_core.studies.trends import ERRORS
from ui import charts, controls, frame, text
from ui.explore.table import show_table
from ui.sharing import downloads, pins
from ui.sharing.downloads import Download
from ui.study import figures, pinned, words

# The page and the preset that show the point with this index.
Destination = Callable[[int], tuple[str, dict[str, object]]]

_VIEWS = {
    "family": "Trajectories",
    "metric": "Metric curve",
    "heat": "Heat map",
    "table": "Table",
    "pinned": "Pinned",
}
_MOST_NOTES = 4


def choose(sweep: pbf.Sweep) -> str:
    has_map = len(sweep.axes) == 2 and all(axis.is_numeric for axis in sweep.plan.axes)
    default = "heat" if has_map else "metric" if len(sweep.axes) == 2 else "family"
    return controls.choice("View", "view", default, _VIEWS, label_visibility="collapsed", wrap=True)


def show(view: str, sweep: pbf.Sweep, destination: Destination) -> list[Download]:
    if view == "pinned":
        return pinned.show()
    if view == "family":
        own = _family(sweep)
    elif view == "table":
        own = _table(sweep)
    else:
        own = _metric_curve(sweep) if view == "metric" else _heat_map(sweep, destination)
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
    with st.container(horizontal=True, vertical_alignment="center"):
        index = st.selectbox(
            "One run",
            list(by_index),
            format_func=lambda index: _label(sweep, by_index[index]),
            key="run",
            label_visibility="collapsed",
            width=300,
        )
        solution = by_index[index].solution
        st.button(
            "Pin this run",
            icon=":material/keep:",
            on_click=pins.add,
            args=([solution],),
            disabled=solution is None,
        )
        page, preset = destination(index)
        frame.page_link(page, f"Open in the {page.title()}", preset)
    failed = [point for point in sweep if not point.converged]
    notes = [
        f"**{text.plain(_label(sweep, point))}.** {text.plain(point.message)}"
        for point in failed[:_MOST_NOTES]
    ]
    if len(failed) > _MOST_NOTES:
        notes.append(f"The table has the other {len(failed) - _MOST_NOTES} failed points.")
    if notes:
        st.error("  \n".join(notes), icon=":material/error:")


def _label(sweep: pbf.Sweep, point: Point) -> str:
    return words.with_status(words.point_label(sweep.plan, point), point.status)


def _script(sweep: pbf.Sweep, view: script.View) -> Download:
    return Download("Python script", "_view.py", partial(script.sweep_script, sweep.plan, view))


def _family(sweep: pbf.Sweep) -> list[Download]:
    problem, (axis, *others) = sweep.problem, sweep.plan.axes
    points: Sequence[Point] = sweep.points
    held = {}
    with st.container(horizontal=True, vertical_alignment="center"):
        names = pinned.function_choice([problem])
        for other in others:
            labels = {place: words.setting(other, v) for place, v in enumerate(other.values)}
            if st.query_params.get("at", "0") not in map(str, labels):
                del st.query_params["at"]
            at = controls.choice(
                "At", "at", 0, labels, kind="menu", label_visibility="collapsed", width=190
            )
            held[other.name] = other.values[at]
            points = [point for point in points if point.values[other.name] == other.values[at]]
    members = figures.family(axis, points)
    stack = figures.trajectories(members, names) if members else []
    if stack:
        charts.stack(stack)
    else:
        st.container(height=380, border=False).caption("No converged point to draw yet.")
    if len(axis.values) > figures.MOST_CURVES:
        st.caption(f"{figures.MOST_CURVES} of the {len(axis.values)} values are drawn.")
    return [*downloads.images(stack), _script(sweep, script.View("family", names, held=held))]


def _choose_metric(sweep: pbf.Sweep) -> tuple[str, bool]:
    titles = {name: words.metric_title(name).capitalize() for name in sweep.metrics[:8]}
    titles |= {name: "P" + words.metric_title(name)[1:] for name in sweep.metrics[8:]}
    varies_problem = any(axis.constant for axis in sweep.plan.axes)
    default = "objective" if varies_problem else "gap" if sweep.problem.reference else "residual"
    metric = controls.choice(
        "Metric",
        "metric",
        default,
        titles,
        kind="menu",
        clears=["log"],
        label_visibility="collapsed",
        width=200,
    )
    return metric, controls.toggle("Log scale", "log", metric in ERRORS)


def _has_values(sweep: pbf.Sweep, metric: str, log: bool) -> bool:
    values = sweep.metric(metric)
    if (np.isfinite(values) & ((values != 0) | (not log))).any():
        return True
    if not any(point.converged for point in sweep):
        st.container(height=380, border=False).caption("No converged point to draw yet.")
    elif np.isfinite(values).any():
        st.info("This is exactly zero at every point, which a log scale cannot show.")
    else:
        st.info("This needs the true optimum, and none is on record for these points.")
    return False


def _metric_curve(sweep: pbf.Sweep) -> list[Download]:
    along = sweep.plan.curve_axes[0]
    with st.container(horizontal=True, vertical_alignment="center"):
        metric, log_y = _choose_metric(sweep)
        can_be_log = along.is_numeric and all(float(value) > 0 for value in along.values)
        label = text.plain(f"Log {words.axis_title(along).split()[-1]}")
        log_x = can_be_log and controls.toggle(label, "log_x", along.is_logarithmic)
        earlier = pinned.curve_buttons(sweep, metric)
    if not _has_values(sweep, metric, log_y):
        return []
    chart = figures.metric_chart(sweep, metric, (log_x, log_y), earlier)
    charts.show(chart)
    if along.is_numeric:
        meaning = {
            (True, True): "A slope k means that the metric goes like the k-th power.",
            (False, True): "The slope is in powers of ten per unit.",
            (True, False): "The slope is the change per power of ten.",
            (False, False): "The slope is the change per unit.",
        }[log_x, log_y]
        frame.caption(f"Dotted: the least-squares line through the converged points. {meaning}")
    view = script.View("metric", [metric], log_x, log_y)
    return [*downloads.images([chart]), _script(sweep, view)]


def _heat_map(sweep: pbf.Sweep, destination: Destination) -> list[Download]:
    with st.container(horizontal=True, vertical_alignment="center"):
        metric, log = _choose_metric(sweep)
    if any(point.converged for point in sweep) and not _has_values(sweep, metric, log):
        return []
    heat = figures.heat_map(sweep, metric, log)
    if cell := charts.heat_map(heat, key="heat"):
        row, column = cell
        frame.go(*destination(column * len(heat.y[1]) + row))
    st.caption(
        f"Click a cell to open it in the {destination(0)[0].title()}. △ is inaccurate and "
        f"{words.FAILED} failed; a blank grey cell is not solved yet."
    )
    return [*downloads.images(heat), _script(sweep, script.View("heat", [metric], log_y=log))]


def _table(sweep: pbf.Sweep) -> list[Download]:
    rows = [
        [
            text.plain(words.point_label(sweep.plan, point)),
            pinned.status_badge(point.status),
            *(
                text.number(point.metrics.get(name), 3 if name in ERRORS + ("seconds",) else 7)
                for name in sweep.metrics
            ),
        ]
        for point in sweep
    ]
    heads = ["Run", "Status", *(text.plain(words.metric_title(name)) for name in sweep.metrics)]
    kept = [at for at in range(len(heads)) if any(row[at] != text.MISSING for row in rows)]
    if rows:
        with st.container(height=420 if len(rows) > 12 else "content", border=False):
            show_table([heads[at] for at in kept], ([r[at] for at in kept] for r in rows), "sweep")
    return [_script(sweep, script.View("metric", ["objective"]))]
