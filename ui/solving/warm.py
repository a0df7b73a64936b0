"""Warm starts during a drag.

A warm answer depends on the way that the hand took, so it is kept for its visitor and its drag
alone. The release finds none of them, and solves from the problem's guess as a link does.
"""

from collections.abc import Hashable

import streamlit as st

import pbf_core as pbf
from pbf_core.options import Options

_LATEST = "_latest_solutions"


def start(problem: pbf.Problem, options: Options) -> pbf.Solution | None:
    """The last sound answer that this visitor saw for these functions and this method."""
    latest: dict[Hashable, pbf.Solution] = st.session_state.get(_LATEST, {})
    return latest.get(_kind(problem, options))


def remember(solutions: list[pbf.Solution]) -> None:
    sound = (each for each in solutions if each.status in ("solved", "inaccurate"))
    st.session_state[_LATEST] = {_kind(each.problem, each.options): each for each in sound}


def _kind(problem: pbf.Problem, options: Options) -> Hashable:
    return problem.title, tuple(problem.model.functions), options.method
