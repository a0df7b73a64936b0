"""Puts the numbers of a CSV into a problem's text, which then stands alone.

The app calls `with_csv` on an upload. Only `with_linked_files` opens a file that a text names.
"""

import re
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from pbf_core.problem.data import Data
from pbf_core.problem.files.decoding import read_bytes
from pbf_core.problem.files.reading import read_document
from pbf_core.problem.files.schema import canonical_key
from pbf_core.problem.files.spreadsheet import Sheet, read_sheet
from pbf_core.problem.formulas.tokens import NAME
from pbf_core.problem.messages import quote
from pbf_core.problem.model import ProblemError
from pbf_core.problem.tables import Table


def with_linked_files(source: bytes, folder: Path) -> str | bytes:
    if not re.search(b"(?i)file", source.replace(b"\0", b"")):
        return source
    text, document = read_document(source)
    for table, entries in _sections(document).items():
        for key, name in entries.items():
            if canonical_key(key) == "file" and isinstance(name, str):
                parts = PureWindowsPath(name)
                if parts.anchor or ".." in parts.parts:
                    raise ProblemError(
                        f"{quote(name)} is not in the problem file's folder. Put it there, or in "
                        "a folder inside it."
                    )
                content = read_bytes(folder.absolute().joinpath(*parts.parts))
                try:
                    text = with_csv(text, content, table)
                except ProblemError as error:
                    raise ProblemError(f"In the file {quote(name)}: {error}") from None
    return text


def with_csv(
    text: str, csv: str | bytes, table: str | None = None, choices: Mapping[str, Any] | None = None
) -> str:
    """The problem's text with the CSV's numbers as its [data], or as the table of that name.

    An entry there that is a word, as in y_obs = "Temperature (°C)", picks its column. So does one
    of `choices`, which may also give a column's place from 0.
    """
    from pbf_core.problem.files.writing import Document  # Spares a plain solve the import.

    text, document = read_document(text)
    entries, sheet = _sections(document).get(table, {}), read_sheet(csv)
    words = {k: v for k, v in entries.items() if isinstance(v, str) and canonical_key(k) != "file"}
    edited = Document(text)
    words |= choices or {}
    if table is None:
        edited.fill(_data(sheet, words, text).columns, "data")
    else:
        edited.fill(_table(sheet, words).entries, "tables", table)
    return edited.text


def sections(text: str) -> dict[str | None, Mapping[str, Any]]:
    """Those of a text that need not be a valid problem yet."""
    return _sections(read_document(text)[1])


def _sections(document: Mapping[str, Any]) -> dict[str | None, Mapping[str, Any]]:
    """[data] under None, and each table under its name."""
    keys = {canonical_key(key): value for key, value in document.items()}
    tables = keys["tables"] if isinstance(keys.get("tables"), Mapping) else {}
    found = {None: keys.get("data"), **tables}
    return {name: entries for name, entries in found.items() if isinstance(entries, Mapping)}


def _data(sheet: Sheet, chosen: Mapping[str, str], text: str) -> Data:
    """The chosen columns; or if none but the time is, all that have a name and hold numbers."""
    columns = {name: sheet.column(heading) for name, heading in chosen.items()}
    if "t" not in columns:
        if sheet.header and not {"t", "T"} & {*sheet.names}:
            raise ProblemError(
                f"No column is headed t or time. Rename the one with the times, or name it under "
                f"[data], as in t = {quote(sheet.header[0])}."
            )
        columns = {"t": sheet.column("t"), **columns}
    if chosen.keys() <= {"t"}:
        # A heading in other capitals than the problem's word still means that word.
        words = set(NAME.findall(text))
        spelling = {word.lower(): word for word in sorted(words) if len(word) > 1}
        for place, name in enumerate(sheet.names):
            is_time = name == "t" or chosen.get("t") in (place, sheet.header[place])
            word = name if name in words else spelling.get(name.lower(), name)
            if NAME.fullmatch(name) and not is_time and (word in words or sheet.is_numeric(place)):
                columns[word] = sheet.column(name)
    is_empty = np.isnan(list(columns.values())).all(axis=0)
    for row in np.flatnonzero(np.isnan(columns["t"]) & ~is_empty)[:1]:
        raise ProblemError(f"Line {sheet.rows[row][0]} has no time. Give it one, or remove it.")
    return Data({name: values[~is_empty] for name, values in columns.items()})


def _table(sheet: Sheet, words: Mapping[str, str]) -> Table:
    """Two columns, or those that x and y name; or else a grid, with y along its first row."""
    kind, width = words.get("interpolation", "cubic"), len(sheet.rows[0][1])
    if "z" in words:
        x, y, z = (sheet.column(words.get(axis, axis)) for axis in "xyz")
        (xs, rows), (ys, columns) = (np.unique(each, return_inverse=True) for each in (x, y))
        if len(set(zip(rows, columns, strict=True))) != len(z) or len(z) != len(xs) * len(ys):
            raise ProblemError("A table of two arguments needs one row for each pair of x and y.")
        grid = np.empty((len(xs), len(ys)))
        grid[rows, columns] = z
        return Table(xs, ys, grid, kind)
    if width > 2 and "y" not in words:
        if sheet.header:
            raise ProblemError(
                f"The file has {width} columns. Say which to use, as in "
                f"x = {quote(sheet.header[0])} and y = {quote(sheet.header[-1])}."
            )
        return Table(*sheet.grid(), kind)
    x, y = sheet.column(words.get("x", 0)), sheet.column(words.get("y", 1))
    kept = np.flatnonzero(~np.isnan(y))
    order = kept[np.argsort(x[kept], kind="stable")]
    return Table(x[order], y[order], interpolation=kind)
