"""The course's table of contents, from lessons/course.toml.

It is data, so that the frame can list the lessons on every page and import none of them.
"""

import tomllib
from dataclasses import dataclass
from pathlib import Path

_CONTENTS = Path(__file__).resolve().parents[1] / "lessons" / "course.toml"


@dataclass(frozen=True)
class CourseEntry:
    number: int
    slug: str
    title: str
    summary: str

    @property
    def label(self) -> str:
        return f"{self.number}. {self.title}"


def _read() -> tuple[CourseEntry, ...]:
    lessons = tomllib.loads(_CONTENTS.read_text(encoding="utf-8"))
    return tuple(CourseEntry(n, slug, **lessons[slug]) for n, slug in enumerate(lessons, start=1))


COURSE = _read()
