"""A student's answers: in the session while it lasts, and in their own browser for good."""

from collections.abc import Callable
from pathlib import Path
from typing import TypedDict

import streamlit as st

from lessons.kit.source import Source
from ui import address
from ui.course import LISTED

PREDICTION = "prediction"
LONGEST_ANSWER = 200

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


class Answer(TypedDict):
    label: str
    place: int
    given: str
    right: bool


def names(source: Source) -> list[str]:
    """Exercises go by their titles, so that stored answers survive a new order."""
    return [PREDICTION, *(f"exercise: {task.title}" for task in source.exercises)]


def answers(source: Source) -> dict[str, Answer]:
    found: dict[str, Answer] = st.session_state.setdefault(f"_answers-{source.slug}", {})
    return found


def note(source: Source, place: int, given: str, right: bool) -> None:
    """`place` is an exercise's number, or 0 for the prediction."""
    label = f"Exercise {place}, {source.exercises[place - 1].title}" if place else "Prediction"
    answers(source)[names(source)[place]] = Answer(
        label=label, place=place, given=given, right=right
    )


def keep(source: Source, restore: Callable[[Source, int, str], None]) -> None:
    """Send the answers to the browser. `restore` takes each one that only the browser has."""
    key, recalled = f"memory-{source.slug}", f"_recalled-{source.slug}"

    def recall() -> None:
        address.catch_up()
        stored = st.session_state[key].get("recall")
        if not isinstance(stored, dict):
            return
        st.session_state[recalled] = True
        for place, name in enumerate(names(source)):
            if isinstance(stored.get(name), str) and name not in answers(source):
                restore(source, place, stored[name][:LONGEST_ANSWER])

    data = {
        "slug": source.slug,
        "title": LISTED[source.slug].label,
        "names": names(source),
        "answers": answers(source),
        "recalled": recalled in st.session_state,
    }
    mount = st.components.v2.component("lesson_memory", js=_SCRIPT)
    mount(data=data, key=key, on_recall_change=recall)
