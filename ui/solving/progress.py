"""The progress bar of the current page, which is also where a stale run ends."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from ui import live, patches

_DELAY = 0.35  # seconds before the bar shows, so that a quick solve causes no flicker
_EVERY = 0.15


class Progress:
    def __init__(self, label: str, total: int) -> None:
        self.label, self.total, self.finished = label, total, 0
        self._started = time.monotonic()
        self._shown_at = 0.0

    def update(self, detail: str) -> None:
        # Reading the session's state ends this run if the visitor has since moved a control.
        slot = st.session_state.get("_progress")
        now = time.monotonic()
        elapsed = now - self._started
        if slot is None or elapsed < _DELAY or now - self._shown_at < _EVERY:
            return
        if elapsed < patches.PATIENCE and live.is_dragging():
            return  # the dimmed charts say enough
        self._shown_at = now
        # The length of one solve is unknown, so its share of the bar fills ever more slowly.
        share = (self.finished + elapsed / (elapsed + 4)) / self.total
        count = f" {min(self.finished + 1, self.total)} of {self.total}" if self.total > 1 else ""
        slot.progress(min(share, 1.0), f"{self.label}{count}: {detail} · {elapsed:.0f} s")

    def clear(self) -> None:
        if self._shown_at:
            st.session_state["_progress"].empty()


@contextmanager
def progress_bar(label: str, total: int = 1) -> Iterator[Progress]:
    progress = Progress(label, total)
    try:
        yield progress
    finally:
        progress.clear()
