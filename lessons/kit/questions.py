"""The prediction and the exercises. Answers are kept for the whole visit, and out of the URL."""

from functools import partial
from typing import Any

import streamlit as st

from lessons.kit import marking
from lessons.kit.answers import answer
from lessons.kit.source import Exercise, Settings, Source
from ui import address, controls

SCROLL_REQUESTS = "_scroll_requests"
_KEPT: dict[str, Any] = {"persist_state": "session", "on_change": address.catch_up}


def is_revealed(source: Source) -> bool:
    """Whether the figure may show the prediction's answer."""
    asked = source.prediction
    is_linked = asked.asked != asked.settings == address.view()
    return is_linked or f"_prediction-{source.slug}-seen" in st.session_state


def prediction(source: Source) -> None:
    """A question, then a button that moves the controls to its answer and explains it."""
    asked, key = source.prediction, f"_prediction-{source.slug}"
    with st.container(border=True, key="prediction"):
        guess = st.radio(
            f"**Predict.** {source.filled(asked.question)}",
            asked.options,
            index=None,
            key=key,
            **_KEPT,
        )

        def reveal() -> None:
            st.session_state[f"{key}-seen"] = st.session_state[key]
            controls.apply(asked.settings)

        controls.button(
            "Show me" if guess else "Pick an answer first",
            reveal,
            key="_reveal",
            disabled=guess is None,
            type="primary",
            width="stretch",
        )
        if guess is not None and guess == st.session_state.get(f"{key}-seen"):
            verdict = ":green[**Yes.**]" if guess == asked.right else ":orange[**No.**]"
            st.markdown(f"{verdict} {source.filled(asked.why)}")


def exercises(source: Source) -> None:
    """One at a time, since the browser renders every widget again whenever a slider moves."""
    titles = {n: f"{n}\\. {task.title}" for n, task in enumerate(source.exercises, start=1)}
    number = st.pills(
        "Exercise",
        list(titles),
        default=1,
        required=True,
        format_func=titles.__getitem__,
        key=f"_exercise-{source.slug}",
        label_visibility="collapsed",
        wrap=True,
        **_KEPT,
    )
    _exercise(source, number)


def _exercise(source: Source, number: int) -> None:
    task, key = source.exercises[number - 1], f"_exercise-{source.slug}-{number}"
    with st.container(border=True):
        st.markdown(f"**{number}. {task.title}.** {source.filled(task.question)}")
        with st.container(horizontal=True, vertical_alignment="center"):
            given = _answer_box(task, key, f"Answer to exercise {number}")
            if not task.options:
                # Pressing it takes the focus from the box, which sends what was typed.
                controls.button("Check", key=f"{key}-check")
            if task.settings is not None:
                set_up = partial(_set_up, task.settings)
                controls.button("Set up the figure", set_up, key=f"{key}-start")
            with st.popover("Hint"):
                st.markdown(source.filled(task.hint))
        if given and given.strip():
            _mark(source, task, given)


def _answer_box(task: Exercise, key: str, label: str) -> str | None:
    if task.options:
        return st.pills(label, task.options, key=key, label_visibility="collapsed", **_KEPT)
    return st.text_input(
        label,
        key=key,
        placeholder="Your answer",
        label_visibility="collapsed",
        max_chars=60,
        width=200,
        **_KEPT,
    )


def _mark(source: Source, task: Exercise, given: str) -> None:
    expected = answer(source.slug, task.answer)
    try:
        right = marking.is_right(given, expected, task.tolerance)
    except ValueError as unreadable:
        st.info(str(unreadable))
        return
    if right:
        st.success(f"**Right.** {source.filled(task.why)}", icon=":material/check:")
    else:
        st.warning(f"**Not yet.** {source.filled(task.hint)}", icon=":material/lightbulb:")


def _set_up(settings: Settings) -> None:
    controls.apply(settings)
    st.session_state[SCROLL_REQUESTS] = st.session_state.get(SCROLL_REQUESTS, 0) + 1
