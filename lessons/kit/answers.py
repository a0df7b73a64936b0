"""Finds a lesson's computed answers: each is a function in its answers.py."""

from functools import cache
from importlib import import_module


@cache
def answer(lesson: str, name: str) -> float | str:
    """A number, or the words of the right choice. Each is computed once."""
    value = getattr(import_module(f"lessons.{lesson}.answers"), name)()
    return value if isinstance(value, str) else float(value)
