"""Writes changes into a problem's text, keeping its comments and layout."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import tomlkit
from tomlkit.exceptions import TOMLKitError

from pbf_core.problem.files.decoding import LONG_LIST
from pbf_core.problem.files.schema import canonical_key
from pbf_core.problem.formulas.spelling import plain
from pbf_core.problem.model import ProblemError
from pbf_core.problem.statement import Statement

_PER_LINE = 8
_PLACE = re.compile(r"\[7_0_7_(\d+)\]")


class Document:
    """A text to edit. Long lists of numbers are set aside, since tomlkit reads them slowly."""

    def __init__(self, text: str) -> None:
        self._lists: list[str] = []
        short = LONG_LIST.sub(lambda found: self._set_aside(found[0]), text)
        try:
            self._document = tomlkit.parse(short if short.endswith("\n") else f"{short}\n")
        except TOMLKitError as error:
            raise ProblemError(
                f"The text cannot be edited, since it is not TOML: {error}"
            ) from None

    def table(self, *path: str) -> Any:
        """The table under these keys, however they are spelled. It is added if it is absent."""
        parent: Any = self._document
        for depth, key in enumerate(path):
            written = {(plain if depth else canonical_key)(each): each for each in parent}
            if key not in written:
                parent[key] = tomlkit.table(is_super_table=depth < len(path) - 1)
            parent = parent[written.get(key, key)]
        return parent

    def remove(self, key: str) -> None:
        for written in [each for each in self._document if canonical_key(each) == key]:
            del self._document[written]

    def fill(self, entries: Mapping[str, Any], *path: str) -> None:
        """Makes the table hold these arrays and words, and nothing else."""
        table = self.table(*path)
        for key in [key for key in table if key not in entries]:
            del table[key]
        for key, given in entries.items():
            is_array = isinstance(given, np.ndarray)
            table[key] = tomlkit.array(self._set_aside(_listed(given))) if is_array else given

    @property
    def text(self) -> str:
        short = tomlkit.dumps(self._document).rstrip("\n") + "\n"
        return _PLACE.sub(
            lambda found: "".join(self._lists[int(found[1]) :][:1]) or found[0], short
        )

    def _set_aside(self, listed: str) -> str:
        self._lists.append(listed)
        return f"[7_0_7_{len(self._lists) - 1}]"


def _listed(values: np.ndarray) -> str:
    if values.ndim == 2:
        return "[\n" + "".join(f"  [{_numbers(row)}],\n" for row in values) + "]"
    if len(values) <= _PER_LINE:
        return f"[{_numbers(values)}]"
    rows = (values[first : first + _PER_LINE] for first in range(0, len(values), _PER_LINE))
    return "[\n" + "".join(f"  {_numbers(row)},\n" for row in rows) + "]"


def _numbers(values: np.ndarray) -> str:
    return ", ".join(repr(value).removesuffix(".0") for value in values.tolist())


def rewritten(text: str, old: Statement, new: Statement) -> str:
    """The text of `new`, given the text of `old`."""
    if old == new:
        return text
    document = Document(text)
    if old.reference and not new.reference:
        document.remove("reference")
    for key, before, after in (
        ("constants", old.constants, new.constants),
        ("guess", old.guess, new.guess),
    ):
        if before != after:
            _update(document.table(key), before, after)
    if new.data and old.data != new.data:
        document.fill(new.data.columns, "data")
    for name, table in new.formulas.tables:
        if table != dict(old.formulas.tables).get(name):
            document.fill(table.entries, "tables", name)
    return document.text


def _update(table: Any, before: Mapping[str, Any], after: Mapping[str, Any]) -> None:
    written = {plain(key).strip(): key for key in table}
    for name in before.keys() - after.keys():
        del table[written[name]]
    for name, value in after.items():
        if before.get(name) != value:
            table[written.get(name, name)] = list(value) if isinstance(value, tuple) else value
