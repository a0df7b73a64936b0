"""A visitor without a browser, who speaks Streamlit's protocol to a local server."""

import random
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any
from urllib.parse import parse_qsl, urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

_SLIDERS_IN_USE = 4  # the first of a page; later ones are folded away


class Session:
    """`faults` and `markdown` are those of the latest run."""

    def __init__(self, socket: ClientConnection, page: str) -> None:
        self.socket, self.page = socket, page
        self.query: dict[str, str] = {}
        self.sliders: list[Any] = []
        self.faults: list[str] = []
        self.markdown = ""

    async def run(self, request: BackMsg) -> None:
        request.rerun_script.page_name = self.page
        request.rerun_script.query_string = urlencode(self.query)
        await self.socket.send(request.SerializeToString())
        self.sliders, self.faults, self.markdown = [], [], ""
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            element = message.delta.new_element
            if message.HasField("page_info_changed"):
                self.query = dict(parse_qsl(message.page_info_changed.query_string))
            elif element.HasField("slider") and not element.slider.disabled:
                self.sliders.append(element.slider)
            elif element.HasField("exception"):
                self.faults.append(f"{self.page} {self.query}: {element.exception.message}")
            elif element.HasField("markdown"):
                self.markdown += element.markdown.body
            elif message.HasField("script_finished") and not message.script_finished:
                return

    async def open(self, query: str) -> None:
        self.query = dict(parse_qsl(query))
        await self.run(BackMsg())

    async def nudge(self, chance: random.Random) -> None:
        """Move one slider by one stop."""
        slider, request = chance.choice(self.sliders[:_SLIDERS_IN_USE]), BackMsg()
        now = slider.default[0]
        steps = (now - slider.step, now + slider.step)
        value = chance.choice([v for v in steps if slider.min <= v <= slider.max] or [now])
        state = request.rerun_script.widget_states.widgets.add(id=slider.id)
        if slider.options:
            state.string_array_value.data.append(slider.options[round(value)])
        else:
            state.double_array_value.data.append(value)
        await self.run(request)


@asynccontextmanager
async def visit(server: str, page: str, query: str = "") -> AsyncIterator[Session]:
    address = server.replace("http", "ws", 1) + "/_stcore/stream"
    async with connect(address, proxy=None, max_size=None, open_timeout=60) as socket:
        session = Session(socket, page)
        await session.open(query)
        yield session
