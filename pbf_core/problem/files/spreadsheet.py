"""Reads the numbers in a CSV as spreadsheets and people save it, or says why it cannot."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem import limits
from pbf_core.problem.files.decoding import plain_text
from pbf_core.problem.formulas.spelling import plain
from pbf_core.problem.messages import check_count, did_you_mean, listing, quote
from pbf_core.problem.model import ProblemError

_MISSING = {"", "nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "--", "?", ".", "missing"}
_NUMERIC = re.compile(r"[-+]?[.,]?\d[\d.,' ]*(?:[eE][-+]?\d+)?")
_SEPARATOR_LINE = re.compile(r'\s*"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
# Spreadsheets begin their errors with # too, as in #DIV/0! and #N/A.
_COMMENT = re.compile(r"^ *(?:#(?!N/A|NV|[A-Z/0]+[!?])|```).*", re.MULTILINE)
_UNIT = re.compile(r"\s*[(\[].*?[)\]]")
_TIME = ("t", "time", "times", "zeit", "temps", "tiempo", "tempo", "tijd")


def _style(mark: str, groups: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")


_STYLES = {".": _style(".", ",' "), ",": _style(",", ".' ")}
Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Sheet:
    """A header, which is empty if the file has none, over rows of cells with their line numbers.

    Only the columns that are asked for need to hold numbers.
    """

    header: list[str]
    rows: list[Line]
    separator: str

    @property
    def names(self) -> list[str]:
        """The headings as names for formulas: "Time (s)" is t, and "Air temp" is Air_temp."""
        words = [re.sub(r"\W+", "_", plain(_UNIT.sub("", each))).strip("_") for each in self.header]
        times = [word for word in words if word == "t" or word.lower() in _TIME[1:]]
        return ["t" if [word] == times[:1] and "t" not in words else word for word in words]

    def column(self, heading: str | int) -> Floats:
        """By its heading, its name or its place from 0. NaN is a missing value."""
        place = heading if isinstance(heading, int) else self._place(heading)
        if place >= len(self.rows[0][1]):
            raise ProblemError(f"The file needs at least {place + 1} columns.")
        label = quote(self.header[place]) if self.header else place + 1
        return np.array([self._number(cells[place], line, label) for line, cells in self.rows])

    def is_numeric(self, place: int) -> bool:
        return any(_is_number(cells[place]) for _, cells in self.rows)

    def grid(self) -> tuple[Floats, Floats, Floats]:
        """x down the first column, y along the first row, and z between them."""
        (line, (_, *heads)), *rest = self.rows
        body = replace(self, rows=[(line, ["", *heads]), *rest])  # The corner may hold a label.
        columns = np.array([body.column(place) for place in range(1 + len(heads))]).T
        return columns[1:, 0], columns[0, 1:], columns[1:, 1:]

    def _place(self, heading: str) -> int:
        lowered = [[each.lower() for each in labels] for labels in (self.header, self.names)]
        for labels, wanted in (
            (self.header, heading),
            (self.names, heading),
            *((labels, heading.lower()) for labels in lowered),
        ):
            if labels.count(wanted) > 1:
                raise ProblemError(f"Two columns are headed {quote(heading)}. Rename one.")
            if wanted in labels:
                return labels.index(wanted)
        advice = did_you_mean(heading, self.header) or f" Its columns are: {listing(self.header)}."
        advice = advice if self.header else " Add a first row with the names of the columns."
        raise ProblemError(f"The file has no column {quote(heading)}.{advice}")

    @cached_property
    def _mark(self) -> str:
        """The decimal mark that the file's numbers show; empty if they could have either."""
        shown: dict[str, tuple[int, str]] = {}
        for line, cells in self.rows:
            for cell in cells:
                if "," in cell or "." in cell:
                    fits = [mark for mark, style in _STYLES.items() if style.fullmatch(cell)]
                    if len(fits) == 1:
                        shown.setdefault(fits[0], (line, cell))
        if len(shown) == 2:
            places = " but ".join(f"line {line} has {quote(cell)}" for line, cell in shown.values())
            raise ProblemError(f"The file mixes decimal points and commas: {places}. Use one.")
        return next(iter(shown), "")

    def _number(self, cell: str, line: int, label: object) -> float:
        if cell.lower() in _MISSING:
            return np.nan
        place, mark = f"Line {line}, column {label}: {quote(cell)}", self._mark
        if (
            not mark
            and _is_number(cell)
            and ("," in cell or ("." in cell and self.separator == ";"))
        ):
            raise ProblemError(
                f"{place} may have decimals or mark thousands, and no other number in the file "
                "tells which. Save the numbers without separators for thousands, and with one more "
                "decimal."
            )
        if not _STYLES[mark or "."].fullmatch(cell):
            raise ProblemError(
                f"{place} is not a number. Leave a missing reading empty, put units in the "
                "heading, and give dates or clock times as numbers, such as hours since the start."
            )
        return float(re.sub(rf"[^-+\deE{mark or '.'}]", "", cell).replace(",", "."))


def read_sheet(source: str | bytes) -> Sheet:
    """From the text or the bytes of a CSV, or from cells pasted out of a spreadsheet."""
    check_count(len(source), limits.FILE_BYTES_WITH_NUMBERS, "bytes in the CSV")
    text = plain_text(source, "a CSV file", 'Save the sheet as "CSV UTF-8".')
    text = _without_comments(text)
    if named := _SEPARATOR_LINE.match(text):
        text = "\n" * named[0].count("\n") + text[named.end() :]
    separator = named[1] if named else _separator(text)
    lines = _cells(text, separator)
    first = next((k for k, (_, cells) in enumerate(lines) if _is_row(cells)), None)
    if first is None:
        raise ProblemError(
            "The file has no rows of numbers. It needs a row of names, and below it at least two "
            "columns of numbers without units. Give dates or clock times as numbers too."
        )
    header, first = _header(lines, first)
    rows = [(line, cells) for line, cells in lines[first:] if cells != header]
    check_count(len(rows), limits.DATA_ROWS, "rows in the CSV")
    width = len(header) or max(len(cells) for _, cells in rows)
    check_count(width, limits.DATA_COLUMNS, "columns in the CSV")
    for line, cells in rows:
        if len(cells) > width:
            raise ProblemError(
                f"Line {line} has {len(cells)} cells, but there are {width} headings. If its "
                "numbers have decimal commas, separate the cells with semicolons."
            )
    rows = [(line, cells + [""] * (width - len(cells))) for line, cells in rows]
    used = [k for k in range(width) if any(cells[k] for _, cells in rows) or any(header[k : k + 1])]
    kept = [(line, [cells[k] for k in used]) for line, cells in rows]
    return Sheet([header[k] for k in used] if header else [], kept, separator)


def _header(lines: list[Line], first: int) -> tuple[list[str], int]:
    """Among the titles, names and units above the numbers. Also gives where the rows begin."""
    width = Counter(len(cells) for _, cells in lines[first:]).most_common(1)[0][0]
    worded = {
        place: cells
        for place, (_, cells) in enumerate(lines[:first])
        if sum(map(bool, cells)) >= 2 and not any(map(_is_number, cells))
    }
    if not worded:
        return [], first

    def merit(place: int) -> tuple[bool, ...]:
        cells = worded[place]
        is_units = all(_UNIT.fullmatch(cell) or not cell for cell in cells)
        has_time = any(_UNIT.sub("", cell).lower() in _TIME for cell in cells)
        return has_time and len(cells) >= width, not is_units, len(cells) >= width

    best = max(reversed(worded), key=merit)
    # A row with a mistake in it must be refused, and not passed over as one more title.
    start = next(k for k in range(best + 1, first + 1) if any(map(_is_number, lines[k][1])))
    return worded[best], start


def _without_comments(text: str) -> str:
    """Line numbers stay. A comment just above the numbers is their header, as in NumPy's."""
    bare = _COMMENT.sub("", text)
    start = len(bare) - len(bare.lstrip())
    above, first_line = bare.count("\n", 0, start), bare[start:].partition("\n")[0]
    if not above or re.search(r"[^\W\deE]", first_line.replace("nan", "")):
        return bare
    heading = text.split("\n", above)[above - 1].strip().lstrip("#`").strip()
    heading = "" if re.search(r"\b\d", heading) else heading
    return "\n" * (above - 1) + f"{heading}\n{bare[start:]}"


def _separator(text: str) -> str:
    """The one that gives the most rows of numbers. A comma may be a decimal mark, so it yields."""
    sample = "\n".join(text.split("\n", 300)[:300])
    counts = {each: sum(_is_row(row) for _, row in _cells(sample, each)) for each in "\t;|, "}
    return next(each for each in counts if 2 * counts[each] >= max(counts.values()))


def _cells(text: str, separator: str) -> list[Line]:
    """The lines that hold anything, without the empty cells at their ends."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    lines = []
    try:
        for row in reader:
            cells = [_tidy(cell) for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                lines.append((reader.line_num, cells))
    except csv.Error as error:
        raise ProblemError(f"Line {reader.line_num} cannot be read as CSV: {error}.") from None
    return lines


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = re.sub(r"\s", " ", re.sub("[\u200b-\u200f\ufeff]", "", cell))
        cell = cell.translate(str.maketrans("−–—’", "---'"))
    return cell.strip().removeprefix("'")


def _is_number(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(cell)) and any(s.fullmatch(cell) for s in _STYLES.values())


def _is_row(cells: list[str]) -> bool:
    """Whether these are readings. A first row may lack all but its time."""
    numbers = sum(map(_is_number, cells))
    rest = [cell for cell in cells if cell.lower() not in _MISSING]
    return numbers >= 2 or (numbers == 1 == len(rest) and len(cells) > 1)
