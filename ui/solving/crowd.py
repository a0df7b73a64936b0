"""Whether so many visitors are active that the server's one core must be spared."""

import time
from collections.abc import Hashable

VISITORS, SECONDS = 5, 5.0  # so many whose pages asked for a solution, within so long

_latest: dict[Hashable, float] = {}


def note(visitor: Hashable) -> None:
    now = _latest[visitor] = time.monotonic()
    for other, seen in _latest.copy().items():
        if now - seen > SECONDS:
            _latest.pop(other, None)


def is_crowded() -> bool:
    now = time.monotonic()
    return sum(now - seen <= SECONDS for seen in _latest.copy().values()) >= VISITORS
