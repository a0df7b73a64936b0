"""During a drag, send the browser only the elements that changed.

For an ordinary run Streamlit sends every element, between notices that the run began and ended.
The browser renders the whole page again for each notice and each batch, which costs several times
more than redrawing the charts. So the messages of a drag's run are held back until it ends. If the
page has kept its shape, only its changed elements go out, as a patch. In every other case, and for
every release, the run goes out just as Streamlit wrote it.

Streamlit has no hook for this, so `install` wraps three methods of its session. If a later
Streamlit lacks them, dragging is slower and nothing else changes.
"""

import json
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any
from weakref import WeakKeyDictionary

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

PATIENCE = 1.5  # seconds for which a run is held back, before its progress bar matters more

# What a run says besides its elements, and a patch can do without.
_NOTICES = {
    "new_session", "session_status_changed", "page_config_changed", "page_profile",
    "navigation", "script_finished",
}  # fmt: skip

Place = tuple[int, ...]


class Outbox:
    """One browser's messages, and what it shows."""

    def __init__(self) -> None:
        self._shown: dict[Place, str] = {}  # the hash of each element and container
        self._is_known = False  # whether `_shown` began with a run
        self._is_at_rest = False  # and whether that run came to its end
        self._held: list[ForwardMsg] = []
        self._hold_until = 0.0
        self._move = ""

    def expect(self, move: str) -> None:
        """A run has been asked for: by the move of a drag with this number, or else ""."""
        self._move = move
        can_patch = move and self._is_at_rest and not self._held
        self._hold_until = time.monotonic() + PATIENCE if can_patch else 0.0

    @property
    def is_holding(self) -> bool:
        return time.monotonic() < self._hold_until

    def release(self, messages: list[ForwardMsg]) -> list[ForwardMsg]:
        """What to send now, given what the run has written since the last call."""
        self._held += messages
        is_holding = self.is_holding
        if is_holding and not any(each.HasField("script_finished") for each in messages):
            return []
        run, self._held, self._hold_until = self._held, [], 0.0
        patch = self._patch(run) if is_holding else None
        sent = run if patch is None else patch
        for message in sent:
            self._note(message)
        if patch:  # live.js sees this before anything is drawn, and asks for the next picture
            patch[0].hash = f"patch {self._move}."
        return sent

    def _patch(self, run: list[ForwardMsg]) -> list[ForwardMsg] | None:
        elements = {_place(each): each for each in run if _place(each)}
        notices = [each.WhichOneof("type") for each in run if not _place(each)]
        changed = [
            each for place, each in elements.items() if self._shown.get(place) != _hash(each)
        ]
        is_plain = (
            set(notices) <= _NOTICES
            and notices.count("new_session") == 1
            and all(each.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY for each in run)
            and elements.keys() == self._shown.keys()
            and all(each.ref_hash or each.delta.HasField("new_element") for each in changed)
        )
        if not is_plain:
            return None
        for each in changed:
            each.metadata.cacheable = False  # the browser empties its cache only as runs end
        # A control takes its own element as the sign that the answer is complete.
        return sorted(changed, key=lambda each: each.delta.new_element.HasField("bidi_component"))

    def _note(self, message: ForwardMsg) -> None:
        if place := _place(message):
            self._shown[place] = _hash(message)
        elif message.HasField("new_session"):
            self._shown, self._is_known, self._is_at_rest = {}, True, False
        elif message.HasField("script_finished"):
            is_whole = message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            self._is_at_rest = self._is_known and is_whole


class _Batch(threading.local):
    """What the run in this thread has yet to hand to the event loop."""

    def __init__(self) -> None:
        self.calls: list[Callable[[], None]] = []


def _call_all(calls: list[Callable[[], None]]) -> None:
    for call in calls:
        call()


def _place(message: ForwardMsg) -> Place:
    return tuple(message.metadata.delta_path)


def _hash(message: ForwardMsg) -> str:
    return message.ref_hash or message.hash


def _held_move(request: Any) -> str:
    """The number of the move in the browser's request, if its hand is still down."""
    for widget in request.widget_states.widgets if request else ():
        with suppress(ValueError, LookupError, TypeError):
            if widget.json_trigger_value:
                move = json.loads(widget.json_trigger_value)[-1]["value"]
                return str(move["number"]) if move["held"] else ""
    return ""


@cache
def install() -> None:
    try:
        from streamlit.runtime.app_session import AppSession
        from streamlit.runtime.scriptrunner import ScriptRunnerEvent

        request_rerun, flush = AppSession.request_rerun, AppSession.flush_browser_queue
        on_event = AppSession._on_scriptrunner_event
        handle = AppSession._handle_scriptrunner_event_on_event_loop
        call_soon = AppSession._call_soon_on_event_loop
        new_message = ScriptRunnerEvent.ENQUEUE_FORWARD_MSG
        # A fault in the wrappers would stop the server for everyone, so every name is tried now.
        message: Any = ForwardMsg  # its stubs refuse the dicts that it takes
        message(new_session={}, ref_hash="", hash="", script_finished="FINISHED_SUCCESSFULLY")
        message(metadata={"delta_path": [0], "cacheable": False})
        message(delta={"new_element": {"bidi_component": {}}})
    except (ImportError, AttributeError, ValueError):
        return
    # Only the server's event loop changes these. A run's thread just reads `is_holding`.
    outboxes: WeakKeyDictionary[AppSession, Outbox] = WeakKeyDictionary()
    batch = _Batch()

    def outbox(session: AppSession) -> Outbox:
        return outboxes.get(session) or outboxes.setdefault(session, Outbox())

    def request_and_expect(session: AppSession, client_state: Any) -> None:
        outbox(session).expect(_held_move(client_state))
        request_rerun(session, client_state)

    def flush_or_patch(session: AppSession) -> list[ForwardMsg]:
        return outbox(session).release(flush(session))

    def hand_over(session: AppSession, sender: Any, event: Any, **details: Any) -> None:
        # Waking the event loop for each element that it would only hold back costs two switches
        # of thread. Every run ends with an event of another kind, so nothing is left behind.
        box = outboxes.get(session)
        if event is new_message and box and box.is_holding:
            batch.calls.append(partial(handle, session, sender, event, **details))
            return
        if batch.calls:
            call_soon(session, partial(_call_all, batch.calls))
            batch.calls = []
        on_event(session, sender, event, **details)

    AppSession._on_scriptrunner_event = hand_over  # type: ignore[method-assign, assignment]
    AppSession.request_rerun = request_and_expect  # type: ignore[method-assign, assignment]
    AppSession.flush_browser_queue = flush_or_patch  # type: ignore[method-assign, assignment]
