"""The one way to show how a solve ended."""

from typing import Protocol

import streamlit as st

import pbf_core as pbf
from pbf_core.plotting.styles import METHOD_LABELS
from ui import frame, text

_HEADLINES = {
    "inaccurate": "is inaccurate",
    "infeasible": "found no feasible point",
    "unbounded": "is unbounded",
    "iteration_limit": "reached the iteration limit",
    "time_limit": "reached the time limit",
}
_ELSEWHERE = "In Python or on the command line"


class Outcome(Protocol):
    """A solution, a sweep's point or a run of the paper's."""

    @property
    def message(self) -> str: ...


def message(solution: Outcome) -> str:
    """The solver's message, without its last advice on options that the app has no control for."""
    return solution.message.partition(_ELSEWHERE)[0].strip()


def show_status(*solutions: pbf.Solution) -> None:
    """A note with what to try for each solve that is not solved.

    It always takes one slot of the page, so that a note's coming does not redraw what follows.
    """
    troubled = [solution for solution in solutions if solution.status != "solved"]
    slot = st.empty()
    if not troubled:
        return
    headlines: dict[str, list[str]] = {}  # by message, so that one is not said twice
    for solution in troubled:
        name = METHOD_LABELS[solution.method]
        is_brief = frame.presenting() and solution.status == "inaccurate"
        headline = f"**{text.plain(name)} {_HEADLINES.get(solution.status, 'failed')}.**"
        headlines.setdefault("" if is_brief else message(solution), []).append(headline)
    notes = [" ".join([*lines, text.plain(said)]) for said, lines in headlines.items()]
    body = (" " if frame.presenting() else "  \n").join(notes)
    if all(solution.status == "inaccurate" for solution in troubled):
        slot.warning(body, icon=":material/warning:")
    else:
        slot.error(body, icon=":material/error:")
