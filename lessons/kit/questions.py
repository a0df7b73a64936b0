"""The prediction and the exercises. Their answers stay out of the URL: `memory` keeps them."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from lessons.kit import marking, memory
from lessons.kit.answers import answer
from lessons.kit.source import Exercise, Settings, Source
from ui import address, controls

SCROLL_REQUESTS = "_scroll_requests"
_KEPT: dict[str, Any] = {"persist_state": "session", "on_change": address.catch_up}


def is_revealed(source: Source) -> bool:
    """Whether the student has made the prediction, or gone on to the exercises without it."""
    return memory.PREDICTION in memory.answers(source) or _skipped(source) in st.session_state


def prediction(source: Source) -> None:
    """A question, then a button that moves the controls to its answer and explains it."""
    asked, key = source.prediction, _key(source, 0)
    if made := memory.answers(source).get(memory.PREDICTION):
        st.session_state.setdefault(key, made["given"])
    with st.container(border=True, key="prediction"):
        question = f"**Predict.** {source.filled(asked.question)}"
        guess = st.radio(question, asked.options, index=None, key=key, **_KEPT)

        def reveal() -> None:
            chosen = st.session_state[key]
            memory.note(source, 0, chosen, chosen == asked.right)
            controls.apply(asked.settings)

        controls.button(
            "Show me" if guess else "Pick an answer first",
            reveal,
            key="_reveal",
            disabled=guess is None,
            type="primary",
            width="stretch",
        )
        if made and made["given"] == guess:
            verdict = "**Yes.**" if made["right"] else "**No.**"
            st.markdown(f"{verdict} {source.filled(asked.why)}")


def vote(source: Source, is_answered: bool) -> None:
    """The prediction for a room: lettered choices, and then the right one with its reason."""
    asked = source.prediction
    lettered = {
        option: f"**{chr(ord('A') + place)}**&ensp;{option}"
        for place, option in enumerate(asked.options)
    }
    if is_answered:
        paragraphs = [f"**The answer is** {lettered[asked.right]}", source.filled(asked.why)]
    else:
        paragraphs = [f"**Predict.** {source.filled(asked.question)}", *lettered.values()]
    with st.container(border=True, key="answer" if is_answered else "vote"):
        st.markdown("\n\n".join(paragraphs))


def restore(source: Source, place: int, given: str) -> None:
    """Put back an answer from an earlier visit, and mark it afresh, if it is still a choice."""
    options = (source.exercises[place - 1] if place else source.prediction).options
    if options and given not in options:
        return
    with suppress(ValueError):
        right = _is_right(source, place, given) if place else given == source.prediction.right
        memory.note(source, place, given, right)
        if not st.session_state.get(_key(source, place)):
            st.session_state[_key(source, place)] = given


def _key(source: Source, place: int) -> str:
    return f"_exercise-{source.slug}-{place}" if place else f"_prediction-{source.slug}"


def _skipped(source: Source) -> str:
    return f"_skipped-{source.slug}"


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
    task, key = source.exercises[number - 1], _key(source, number)
    if made := memory.answers(source).get(memory.names(source)[number]):
        st.session_state.setdefault(key, made["given"])
    with st.container(border=True):
        st.markdown(f"**{number}. {task.title}.** {source.filled(task.question)}")
        with st.container(horizontal=True, vertical_alignment="center"):
            given = _answer_box(task, key, f"Answer to exercise {number}")
            if not task.options:
                # Pressing it takes the focus from the box, which sends what was typed.
                controls.button("Check", key=f"{key}-check")
            if task.settings is not None:
                set_up = partial(_set_up, source, task.settings)
                controls.button("Set up the figure", set_up, key=f"{key}-start")
            with st.popover("Hint"):
                st.markdown(source.filled(task.hint))
        if given and given.strip():
            _mark(source, number, given)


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


def _is_right(source: Source, number: int, given: str) -> bool:
    task = source.exercises[number - 1]
    return marking.is_right(given, answer(source.slug, task.answer), task.tolerance)


def _mark(source: Source, number: int, given: str) -> None:
    task = source.exercises[number - 1]
    try:
        right = _is_right(source, number, given)
    except ValueError as unreadable:
        st.info(str(unreadable))
        return
    memory.note(source, number, given, right)
    if right:
        st.success(f"**Right.** {source.filled(task.why)}", icon=":material/check:")
    else:
        st.warning(f"**Not yet.** {source.filled(task.hint)}", icon=":material/lightbulb:")


def _set_up(source: Source, settings: Settings) -> None:
    controls.apply(settings)
    # The exercise may need what the figure holds back for the prediction.
    st.session_state[_skipped(source)] = True
    st.session_state[SCROLL_REQUESTS] = st.session_state.get(SCROLL_REQUESTS, 0) + 1
