"""A visitor without a browser, who speaks Streamlit's protocol to a local server."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any
from urllib.parse import parse_qsl, urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

_SLIDERS_IN_USE = 4  # the first of a page; later ones are folded away
_PATIENCE = 120  # seconds for the answer to a move


class Session:
    """It keeps the page's elements as a browser would, and counts the answers that are patches."""

    def __init__(self, socket: ClientConnection, page: str) -> None:
        self.socket, self.page = socket, page
        self.query: dict[str, str] = {}
        self.patches = 0
        self._elements: dict[tuple[int, ...], Any] = {}
        self._moves = 0
        self._page_hash = ""  # without it, Streamlit takes each request for a change of page

    @property
    def faults(self) -> list[str]:
        """Exceptions, and the notes of workers that were lost or stopped."""
        said = [each.message for each in self._all("exception")]
        said += [each.body for each in self._all("alert") if "The computation" in each.body]
        return [f"{self.page} {self.query}: {words}" for words in said]

    @property
    def markdown(self) -> str:
        return "".join(each.body for each in self._all("markdown"))

    @property
    def sliders(self) -> dict[str, dict[str, Any]]:
        """The data of the first sliders that can be moved, by URL parameter."""
        drawn = (each for each in self._all("bidi_component") if each.component_name == "slider")
        found = [json.loads(each.json) | {"id": each.id} for each in drawn]
        usable = [each for each in found if not each["disabled"] and len(each["stops"]) > 1]
        return {each["name"]: each for each in usable[:_SLIDERS_IN_USE]}

    def _all(self, kind: str) -> list[Any]:
        return [getattr(each, kind) for each in self._elements.values() if each.HasField(kind)]

    async def run(self, request: BackMsg, number: str = "") -> None:
        request.rerun_script.page_name = self.page
        request.rerun_script.page_script_hash = self._page_hash if number else ""
        request.rerun_script.query_string = urlencode(self.query)
        await self.socket.send(request.SerializeToString())
        is_patch = True
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            if message.HasField("new_session"):
                self._elements, is_patch = {}, False
            elif message.HasField("navigation"):
                self._page_hash = message.navigation.page_script_hash
            elif message.HasField("page_info_changed"):
                self.query = dict(parse_qsl(message.page_info_changed.query_string))
            elif message.HasField("script_finished") and not message.script_finished:
                return
            elif message.delta.HasField("new_element"):
                element = message.delta.new_element
                self._elements[tuple(message.metadata.delta_path)] = element
                if is_patch and number and number in element.bidi_component.json:
                    self.patches += 1
                    return

    async def open(self, query: str) -> None:
        self.query = dict(parse_qsl(query))
        await self.run(BackMsg())

    async def move(self, slider: dict[str, Any], value: float, held: bool) -> None:
        """Send what ui/live.js would, and wait for the answer."""
        self._moves += 1
        request, number = BackMsg(), f"move-{self._moves}."
        move = {"values": {slider["name"]: value}, "held": held, "number": number}
        request.rerun_script.widget_states.widgets.add(
            id=f"$$STREAMLIT_INTERNAL_KEY_{slider['id']}__events",
            json_trigger_value=json.dumps([{"event": "move", "value": move}]),
        )
        await asyncio.wait_for(self.run(request, number), _PATIENCE)


@asynccontextmanager
async def visit(server: str, page: str, query: str = "") -> AsyncIterator[Session]:
    address = server.replace("http", "ws", 1) + "/_stcore/stream"
    async with connect(
        address, proxy=None, max_size=None, open_timeout=60, ping_timeout=None
    ) as socket:
        session = Session(socket, page)
        await session.open(query)
        yield session
