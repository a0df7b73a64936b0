"""Draw the report of one of the paper's experiments."""

from collections.abc import Sequence

import streamlit as st

from pbf_core.paper.report import Finding, Report
from ui import charts, frame, text
from ui.paper_charts import charts_of, typeset

_BADGES = {
    "agrees": ":green-badge[✓ agrees]",
    "differs": ":orange-badge[≠ differs]",
    "for information": ":gray-badge[for information]",
}
# On a phone the verdicts must fit, and a wide table of numbers scrolls by itself.
_NARROW_TABLES = """<style>@media (max-width: 640px) {
  [data-testid="stMain"] table { display: block; overflow-x: auto; font-size: 0.8rem; }
  [data-testid="stMain"] :is(th, td) { padding: 0.25rem !important; }
}</style>"""


def show_report(report: Report) -> None:
    """The first pair of plots stands for the paper's figure, so it precedes the verdicts."""
    st.html(_NARROW_TABLES)
    drawn = charts_of(report.plots)
    _show_charts(drawn[:2])
    if any(plot.kind == "convergence" for plot in report.plots):
        st.caption(
            "A hollow symbol is an objective below the optimum. A ring marks an inaccurate solve, "
            "and a cross one that did not converge."
        )
    _show_findings(report.findings)
    _show_charts(drawn[2:])
    _show_troubles(report)
    for table in report.tables:
        st.markdown(f"**{_cell(table.title)}**\n\n{_table(table.columns, table.rows)}")


def _show_charts(drawn: Sequence[charts.Chart]) -> None:
    for first in range(0, len(drawn), 2):
        for column, chart in zip(st.columns(2), drawn[first : first + 2], strict=False):
            with column:
                charts.show(chart)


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
