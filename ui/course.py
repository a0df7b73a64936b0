"""The course's table of contents, from lessons/course.toml.

It is data, so that the frame can list the lessons on every page and import none of them.
"""

import tomllib
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

_FOLDER = Path(__file__).resolve().parents[1] / "lessons"


@dataclass(frozen=True)
class CourseEntry:
    number: int
    slug: str
    part: str
    title: str
    summary: str

    @property
    def label(self) -> str:
        return f"{self.number}. {self.title}"


def _read() -> tuple[CourseEntry, ...]:
    parts = tomllib.loads((_FOLDER / "course.toml").read_text(encoding="utf-8"))
    listed = [(slug, part, about) for part in parts for slug, about in parts[part].items()]
    return tuple(
        CourseEntry(number, slug, part, **about)
        for number, (slug, part, about) in enumerate(listed, start=1)
    )


# A lesson may be listed while it is still being written. The app shows it once it has its words.
LISTED = {entry.slug: entry for entry in _read()}
COURSE = tuple(entry for entry in LISTED.values() if (_FOLDER / entry.slug / "words.md").exists())
SHORT_WAY = ("ringing", "norm_bound", "quadrature")  # for those who came for PBF
PARTS = {part: tuple(entries) for part, entries in groupby(COURSE, lambda entry: entry.part)}
