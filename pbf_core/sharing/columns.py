"""Which column of a spreadsheet stands for which name of a problem: a proposal to correct."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from pbf_core.problem.files.schema import canonical_key
from pbf_core.problem.files.spreadsheet import Sheet
from pbf_core.problem.formulas.tokens import NAME

_TIME = re.compile(r"(?i)t|(sec|second|min|minute|hour|day|week|month|year)s?")


def proposed(
    sheet: Sheet, text: str, entries: Mapping[str, Any], is_table: bool
) -> dict[str, int | None]:
    """The place of a column for each name that the section `entries` of `text` needs.

    A heading that matches comes first. The other columns of numbers follow in their order, unless
    there are too many to guess from. A grid needs none.
    """
    width = len(sheet.rows[0][1])
    if not is_table:
        uses = Counter(NAME.findall(text))
        names = [
            "t",
            *(k for k in entries if uses[k] > 1 and k != "t" and canonical_key(k) != "file"),
        ]
    elif width > 2 and not sheet.header:
        return {}
    else:
        names = ["x", "y", "z"] if "z" in entries else ["x", "y"]
    places: dict[str, int | None] = dict.fromkeys(names)
    for name in names:
        word = entries[name] if isinstance(entries.get(name), str) else name
        for place, labels in enumerate(zip(sheet.header, sheet.names, strict=True)):
            if word.lower() in map(str.lower, labels) and place not in places.values():
                places[name] = place
                break
    timed = [k for k, name in enumerate(sheet.names) if _TIME.fullmatch(name)]
    if places[names[0]] is None and len(timed) == 1 and timed[0] not in places.values():
        places[names[0]] = timed[0]
    spare = [k for k in range(width) if k not in places.values() and sheet.is_numeric(k)]
    is_clear = len(spare) <= list(places.values()).count(None) or names == ["t"]
    free = iter(spare if is_clear else ())
    return {name: next(free, None) if place is None else place for name, place in places.items()}


def others_named(sheet: Sheet, text: str, chosen: Mapping[str, int]) -> dict[str, int]:
    """The remaining columns whose headings the text uses as names."""
    words = set(NAME.findall(text)) - chosen.keys()
    return {n: k for k, n in enumerate(sheet.names) if n in words and k not in chosen.values()}
