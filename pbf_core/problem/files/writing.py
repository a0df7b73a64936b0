"""Writes changed constants and guesses into a problem's text, keeping its comments and layout."""

from collections.abc import Mapping
from typing import Any

import tomlkit

from pbf_core.problem.files.schema import canonical_key
from pbf_core.problem.formulas.spelling import plain
from pbf_core.problem.statement import Statement


def rewritten(text: str, old: Statement, new: Statement) -> str:
    """The text of `new`, given the text of `old`."""
    if old == new:
        return text
    document = tomlkit.parse(text if text.endswith("\n") else f"{text}\n")
    keys = {canonical_key(key): key for key in document}
    if old.reference and not new.reference:
        del document[keys["reference"]]
    for key, before, after in (
        ("constants", old.constants, new.constants),
        ("guess", old.guess, new.guess),
    ):
        if before != after:
            if key not in keys:
                document[key] = tomlkit.table()
            _update(document[keys.get(key, key)], before, after)
    return tomlkit.dumps(document).rstrip("\n") + "\n"


def _update(table: Any, before: Mapping[str, Any], after: Mapping[str, Any]) -> None:
    written = {plain(key).strip(): key for key in table}
    for name in before.keys() - after.keys():
        del table[written[name]]
    for name, value in after.items():
        if before.get(name) != value:
            table[written.get(name, name)] = list(value) if isinstance(value, tuple) else value
