"""The computed answers of the lessons: one module per lesson, one function per answer."""

from functools import cache
from importlib import import_module


@cache
def answer(lesson: str, name: str) -> float | str:
    """A number, or the words of the right choice. Each is computed once."""
    value = getattr(import_module(f"{__name__}.{lesson}"), name)()
    return value if isinstance(value, str) else float(value)
