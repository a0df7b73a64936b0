"""How a pickle from an earlier release opens, although the fields of its classes change."""

from dataclasses import fields
from functools import cache
from typing import Any


class Restorable:
    """A dataclass that is unpickled through its constructor, and not field by field.

    So a field that an old pickle lacks takes its default, one that no longer exists is dropped,
    and whatever `__post_init__` derives is derived anew. For any other change of the fields,
    override `upgraded`.
    """

    @classmethod
    def upgraded(cls, state: dict[str, Any]) -> dict[str, Any]:
        """Today's fields from those of a pickle of any release, today's included."""
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        kind: Any = type(self)
        given, known = self.upgraded(dict(state)), _arguments(kind)
        if given.keys() - known:
            given = {name: given[name] for name in given.keys() & known}
        kind.__init__(self, **given)


@cache
def _arguments(kind: Any) -> frozenset[str]:
    return frozenset(field.name for field in fields(kind) if field.init)
