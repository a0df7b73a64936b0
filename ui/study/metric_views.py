"""One metric of a sweep, as curves or as a heat map."""

from collections.abc import Callable

import streamlit as st

import pbf_core as pbf
from pbf_core.sharing import script
from pbf_core.studies import figures, words
from pbf_core.studies.trends import ERRORS
from pbf_core.studies.views import can_be_log, default_metric, why_blank
from ui import charts, controls, frame, statuses
from ui.sharing import downloads
from ui.sharing.downloads import Download
from ui.study import form, pinned_curves
from ui.study.room import room

# The page and the preset that show the point with this index.
Destination = Callable[[int], tuple[str, dict[str, object]]]


def nothing_yet() -> None:
    """As tall as the chart that will take its place."""
    st.container(height=380, border=False).caption("No converged point to draw yet.")


def _choose_metric(sweep: pbf.Sweep, log_label: str) -> tuple[str, bool]:
    titles = {name: words.capital(words.metric_title(name)) for name in sweep.metrics}
    metric = controls.choice(
        "Metric",
        "metric",
        default_metric(sweep.plan),
        titles,
        kind="menu",
        clears=["log"],
        label_visibility="collapsed",
        width=200,
    )
    return metric, controls.toggle(log_label, "log", metric in ERRORS)


def _has_values(sweep: pbf.Sweep, metric: str, log: bool) -> bool:
    if not any(point.converged for point in sweep):
        nothing_yet()
        return False
    if reason := why_blank(sweep, metric, log):
        st.info(reason)
    return not reason


def metric_curve(sweep: pbf.Sweep) -> list[Download]:
    along = sweep.plan.curve_axes[0]
    with st.container(horizontal=True, vertical_alignment="center"):
        metric, log_y = _choose_metric(sweep, "Log y-axis")
        has_choice = can_be_log(sweep.plan)
        log_x = has_choice and controls.toggle("Log x-axis", "log_x", along.is_logarithmic)
        earlier = pinned_curves.offer(sweep, metric)
    if not _has_values(sweep, metric, log_y):
        return []
    chart = figures.metric_chart(sweep, metric, (log_x, log_y), earlier, room())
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
    return [*downloads.images([chart]), downloads.sweep_script(sweep, view)]


def heat_map(sweep: pbf.Sweep, destination: Destination) -> list[Download]:
    with st.container(horizontal=True, vertical_alignment="center"):
        metric, log = _choose_metric(sweep, "Log colours")
    if any(point.converged for point in sweep) and not _has_values(sweep, metric, log):
        return []
    heat = figures.heat_map(sweep, metric, log)
    if cell := charts.heat_map(heat, key="heat"):
        row, column = cell
        form.leave_for(*destination(column * len(heat.y[1]) + row))
    st.caption(
        f"Click a cell to open it in the {destination(0)[0].title()}. △ is inaccurate and "
        f"{statuses.FAILED} failed; a blank grey cell is not solved yet."
    )
    return [
        *downloads.images(heat),
        downloads.sweep_script(sweep, script.View("heat", [metric], log_y=log)),
    ]
