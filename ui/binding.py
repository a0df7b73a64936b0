"""How a widget and its URL parameter are kept in step."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from ui import address, text
from ui.address import apply, encode

T = TypeVar("T")
Number = TypeVar("Number", int, float)


def read_number(name: str, default: Number, low: float, high: float) -> Number:
    whole = all(isinstance(value, int) for value in (default, low, high))

    def parse(given: str) -> Any:
        value = float(given)
        if not low <= value <= high or (whole and not value.is_integer()):
            raise ValueError(given)
        return int(value) if whole else value

    expected = f"a {'whole ' if whole else ''}number from {encode(low)} to {encode(high)}"
    return read(name, default, parse, expected)


def read(name: str, default: T, parse: Callable[[str], T], expected: str) -> T:
    """The URL's value for a control, or the default with a note if that value is bad."""
    given = address.given(name)
    if given is None:
        return default
    try:
        return parse(given)
    except (KeyError, ValueError):
        note(
            f"The link has {name}={given[:40]}, but {name} must be {expected}. "
            f"Showing {encode(default)} instead."
        )
        return default


def note(words: str) -> None:
    """Say at the top of the page what is wrong with its link."""
    st.session_state.get("_link_notes", st).warning(text.plain(words), icon=":material/link:")


@contextmanager
def held(
    name: str, value: object, default: object, clears: Sequence[str] = ()
) -> Iterator[dict[str, Any]]:
    """Move the widget drawn inside to `value`. Gives the keywords that make it write to the URL."""
    state = st.session_state
    if name in state and state[name] != value:
        state[name] = value

    def write() -> None:
        moved = state[name]
        if moved == []:  # the last of several choices stays chosen
            return
        if isinstance(moved, float):
            moved = float(f"{moved:.14g}")  # the browser adds steps with rounding errors
        apply(dict.fromkeys(clears) | {name: None if moved == default else moved}, reset=False)

    yield {"key": name, "on_change": write}

    # After a laptop's sleep or a server's restart, the next move opens a new session. That has no
    # callbacks yet, so the move shows only now.
    if state.get("_is_first_run") and state[name] != value:
        write()
        st.rerun()


@contextmanager
def typed(key: str, value: str, commit: Callable[[str], None]) -> Iterator[dict[str, Any]]:
    """Like `held`, for a text field that shows `value`. `commit` puts a new text into the URL."""
    state, settled = st.session_state, f"_settled-{key}"
    if key in state and state[key] == state.get(settled) != value:
        state[key] = value

    def write() -> None:
        written = state[key]
        commit(written)
        state[settled] = written

    yield {"key": key, "value": value, "on_change": write}

    # The click that leaves a field can end the run before its callback is through, and a new
    # session has no callbacks.
    if state[key] != value:
        write()
        st.rerun()
    state[settled] = value
