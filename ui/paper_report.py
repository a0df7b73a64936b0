"""Draw the report of one of the paper's experiments."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

from pbf_core.paper.report import Finding, Plot, Report, Series
from ui import charts, frame, text
from ui.charts.styles import AMBER, GREY, SKY

_BADGES = {
    "agrees": ":green-badge[✓ agrees]",
    "differs": ":orange-badge[≠ differs]",
    "for information": ":gray-badge[for information]",
}
_INACCURATE = charts.Style(GREY, size=240, filled=False)
_POWER = re.compile(r"\b(\d(?:\.\d+)?)e(-?\d+)\b")
_MINUS = re.compile(r"(?<![\w])-(?=\d)")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def typeset(words: str) -> str:
    """Write -8.2e-4 as −8.2×10⁻⁴, keeping the digits that the report chose."""

    def power(match: re.Match[str]) -> str:
        factor = "" if match[1] == "1" else f"{match[1]}×"
        return f"{factor}10{match[2].translate(_SUPERSCRIPTS)}"

    return _MINUS.sub("−", _POWER.sub(power, words))


def show_report(report: Report) -> None:
    _show_findings(report.findings)
    for first in range(0, len(report.plots), 2):
        for column, plot in zip(st.columns(2), report.plots[first : first + 2], strict=False):
            with column:
                charts.show(chart_of(plot), alt=f"{plot.title}: {plot.y_label}")
    if any(plot.kind == "convergence" for plot in report.plots):
        st.caption(
            "A hollow symbol is an objective below the optimum. A ring marks an inaccurate solve, "
            "and a cross one that did not converge."
        )
    _show_troubles(report)
    for table in report.tables:
        st.markdown(f"**{_cell(table.title)}**\n\n{_table(table.columns, table.rows)}")


def _cell(words: str) -> str:
    return text.plain(typeset(words))


def _table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return _markdown_table([list(map(_cell, row)) for row in (columns, *rows)])


def _markdown_table(rows: Sequence[Sequence[str]]) -> str:
    lines = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _show_findings(findings: Sequence[Finding]) -> None:
    rows = [[*map(_cell, (f.subject, f.paper, f.ours)), _BADGES[f.verdict]] for f in findings]
    st.markdown(_markdown_table([["What", "The paper", "Ours", "Verdict"], *rows]))
    subjects_by_reason: dict[str, list[str]] = {}
    for finding in findings:
        if finding.why:
            subjects_by_reason.setdefault(finding.why, []).append(finding.subject)
    frame.prose(
        "\n\n".join(
            f"**Why it differs: {_cell('; '.join(subjects))}.** {_cell(why)}"
            for why, subjects in subjects_by_reason.items()
        )
    )


def _show_troubles(report: Report) -> None:
    notes = {
        run: f"**{_cell(run.label)} on {run.elements} elements: {run.status.replace('_', ' ')}.** "
        + text.plain(run.message)
        for run in report.runs
        if run.status != "solved"
    }
    if failed := [note for run, note in notes.items() if run.status != "inaccurate"]:
        st.error("  \n".join(failed), icon=":material/error:")
    if inaccurate := [note for run, note in notes.items() if run.status == "inaccurate"]:
        with st.expander(f"Inaccurate solves, with reasons ({len(inaccurate)})"):
            st.markdown("\n".join(f"- {note}" for note in inaccurate))


def chart_of(plot: Plot) -> charts.Chart:
    title = typeset(plot.title)
    if plot.kind == "convergence":
        marks = [mark for series in plot.series for mark in _convergence_marks(series)]
        meshes = charts.Axis(plot.x_label, log=True, ticks=tuple(plot.series[0].x.tolist()))
        return charts.Chart(marks, meshes, charts.Axis(plot.y_label, log=True), title, height=330)
    if plot.kind == "matrix":
        x, y = (charts.Axis(label, integer=True) for label in (plot.x_label, plot.y_label))
        marks = [_matrix_mark(series) for series in plot.series]
        return charts.Chart(marks, x, replace(y, reverse=True), title, height=330, legend=False)
    marks = [charts.line(s.x, s.y, _legend_label(s, plot), _style(s)) for s in plot.series]
    is_plane = plot.kind == "plane"
    height = 300 if is_plane else 190
    return charts.Chart(marks, plot.x_label, plot.y_label, title, height, equal=is_plane)


def _legend_label(series: Series, plot: Plot) -> str:
    """The title names the only computed curve, so the legend need not."""
    return "Computed" if plot.title.startswith(series.label) else typeset(series.label)


def _style(series: Series) -> charts.Style:
    if series.role == "obstacle":
        return charts.Style(GREY)
    if series.role == "guess":
        return charts.Style(AMBER, (5, 4))
    style = charts.style(series.role)
    if series.variant:
        # The dash and the symbol still tell the method.
        style = replace(style, color=(AMBER, SKY)[(series.variant - 1) % 2])
    is_dense = series.role != "exact" and len(series.x) > 1000
    return replace(style, width=1.5) if is_dense else style


def _convergence_marks(series: Series) -> list[charts.Mark]:
    style, statuses = _style(series), np.array(series.statuses)
    x, y, below = series.x, np.abs(series.y), series.y < 0
    inaccurate = statuses == "inaccurate"
    failed = ~inaccurate & (statuses != "solved")
    return [
        charts.line(x, y, typeset(series.label), style),
        charts.points(x[~below], y[~below], style=style),
        charts.points(x[below], y[below], style=replace(style, filled=False)),
        charts.points(x[inaccurate], y[inaccurate], style=_INACCURATE),
        charts.points(x[failed], y[failed], style="failed"),
    ]


def _matrix_mark(series: Series) -> charts.Mark:
    """One box for each run of neighbours in a row, which is far fewer than the entries."""
    order = np.lexsort((series.x, series.y))
    x, y = series.x[order], series.y[order]
    starts = np.flatnonzero(np.r_[True, (np.diff(x) != 1) | (np.diff(y) != 0)])
    ends = np.r_[starts[1:], len(x)] - 1
    return charts.boxes((x[starts], x[ends] + 1), (y[starts], y[starts] + 1), style=series.role)
