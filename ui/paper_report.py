"""Draw the report of one of the paper's experiments."""

from collections.abc import Sequence

import streamlit as st

from pbf_core.paper.report import Finding, Report
from ui import frame, solving, text
from ui.charts import measured
from ui.layout import markdown_table, show_grid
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
    show_grid(drawn[:2])
    if any(plot.kind == "convergence" for plot in report.plots):
        st.caption(measured.key())
    _show_findings(report.findings)
    show_grid(drawn[2:])
    _show_troubles(report)
    for table in report.tables:
        heads, *rows = (list(map(_cell, row)) for row in (table.columns, *table.rows))
        st.markdown(f"**{_cell(table.title)}**\n\n{markdown_table(heads, rows)}")


def _cell(words: str) -> str:
    return text.plain(typeset(words))


def _show_findings(findings: Sequence[Finding]) -> None:
    rows = [[*map(_cell, (f.subject, f.paper, f.ours)), _BADGES[f.verdict]] for f in findings]
    st.markdown(markdown_table(["What", "The paper", "Ours", "Verdict"], rows))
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
        + text.plain(solving.message(run))
        for run in report.runs
        if run.status != "solved"
    }
    if failed := [note for run, note in notes.items() if run.status != "inaccurate"]:
        st.error("  \n".join(failed), icon=":material/error:")
    if inaccurate := [note for run, note in notes.items() if run.status == "inaccurate"]:
        with st.expander(f"Inaccurate solves, with reasons ({len(inaccurate)})"):
            st.markdown("\n".join(f"- {note}" for note in inaccurate))
