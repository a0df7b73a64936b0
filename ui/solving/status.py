"""The one way to show how a solve ended."""

from collections.abc import Mapping

import streamlit as st

import pbf_core as pbf
from ui import frame, text
from ui.charts.styles import METHOD_LABELS

_HEADLINES = {
    "inaccurate": "is inaccurate",
    "infeasible": "found no feasible point",
    "unbounded": "is unbounded",
    "iteration_limit": "reached the iteration limit",
    "time_limit": "reached the time limit",
}


def label(solution: pbf.Solution, name: str | None = None) -> str:
    """The method's name, or `name`, with the status unless it is solved: "LGR (inaccurate)"."""
    name = name or METHOD_LABELS[solution.method]
    return name if solution.status == "solved" else f"{name} ({solution.status.replace('_', ' ')})"


def badge(solution: pbf.Solution) -> str:
    """The status as Markdown, for a table or a line of text."""
    color, sign = {"solved": ("green", "✓"), "inaccurate": ("orange", "△")}.get(
        solution.status, ("red", "✕")
    )
    return f":{color}-badge[{sign} {solution.status.replace('_', ' ')}]"


def show_status(*solutions: pbf.Solution, names: Mapping[int, str] | None = None) -> None:
    """A note with what to try for each solve that is not solved. `names` are by position.

    It always takes one slot of the page, so that a note's coming does not redraw what follows.
    """
    troubled = [pair for pair in enumerate(solutions) if pair[1].status != "solved"]
    slot = st.empty()
    if not troubled:
        return
    headlines: dict[str, list[str]] = {}  # by message, so that one is not said twice
    for position, solution in troubled:
        name = (names or {}).get(position, METHOD_LABELS[solution.method])
        is_brief = frame.presenting() and solution.status == "inaccurate"
        headline = f"**{text.plain(name)} {_HEADLINES.get(solution.status, 'failed')}.**"
        headlines.setdefault("" if is_brief else solution.message, []).append(headline)
    notes = [" ".join([*lines, text.plain(message)]) for message, lines in headlines.items()]
    body = (" " if frame.presenting() else "  \n").join(notes)
    if all(solution.status == "inaccurate" for _, solution in troubled):
        slot.warning(body, icon=":material/warning:")
    else:
        slot.error(body, icon=":material/error:")
