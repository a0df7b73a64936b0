"""Reads the content of a saved file, and trusts none of it."""

import math
import re
from collections.abc import Collection
from typing import Any, NoReturn

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.storage.envelope import NOT_FINITE, DamageError

_LARGEST_COUNT = 10**12
_SURROGATE = re.compile("[\ud800-\udfff]")


class Field:
    """A value of the file, with its place there for messages."""

    def __init__(self, value: Any, place: str = "content") -> None:
        self.value, self.place = value, place

    def __getitem__(self, name: str) -> "Field":
        if name not in self._of(dict, "an object"):
            raise DamageError(f"{self.place} has no {name}")
        return Field(self.value[name], f"{self.place}.{name}")

    def refuse(self, wanted: str) -> NoReturn:
        raise DamageError(f"{self.place} should be {wanted}")

    def each(self) -> list["Field"]:
        items = enumerate(self._of(list, "a list"))
        return [Field(item, f"{self.place}[{index}]") for index, item in items]

    def named(self) -> dict[str, "Field"]:
        return {Field(name, self.place).text(): self[name] for name in self._of(dict, "an object")}

    def text(self) -> str:
        if _SURROGATE.search(self._of(str, "text")):
            self.refuse("valid Unicode")
        return str(self.value)

    def one_of(self, choices: Collection[str]) -> str:
        return self.text() if self.text() in choices else self.refuse(" or ".join(choices))

    def flag(self) -> bool:
        return bool(self._of(bool, "true or false"))

    def whole(self, low: int = 0, high: int = _LARGEST_COUNT) -> int:
        if type(self.value) is not int or not low <= self.value <= high:
            self.refuse(f"a whole number from {low} to {high:,}")
        return int(self.value)

    def number(self) -> float:
        if isinstance(self.value, str) and self.value in NOT_FINITE:
            return NOT_FINITE[self.value]
        if type(self.value) is float or (type(self.value) is int and abs(self.value) < 1e300):
            return float(self.value)
        self.refuse("a number")

    def numbers(self, *shape: int) -> Floats:
        """A flat list as an array: of this shape, or of any length."""
        items = self._of(list, "a list of numbers")
        if shape and len(items) != math.prod(shape):
            self.refuse(f"a list of {math.prod(shape):,} numbers")
        if not all(type(item) is float for item in items):
            items = [Field(item, f"each of {self.place}").number() for item in items]
        return np.array(items, float).reshape(shape or -1)

    def _of(self, kind: type, wanted: str) -> Any:
        return self.value if isinstance(self.value, kind) else self.refuse(wanted)
