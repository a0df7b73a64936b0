"""The list of built-in problems, and loading by name or path."""

import dataclasses
import difflib
import os
import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from pbf_core.catalog.subjects import FIELDS, TOPICS
from pbf_core.problem import Problem, ProblemError, read_file

FOLDER = Path(__file__).parent
GROUPS = ("paper", "outside", "further")


@dataclass(frozen=True)
class Entry:
    """A built-in problem. `settings` are options of `solve`; none means automatic mode.

    `summary` says what is to be done. `field` and `topics` are keys of `FIELDS` and `TOPICS`, and
    `precision` is the relative error within which the reference value is trusted.
    """

    name: str
    group: str
    title: str
    teaches: str
    settings: dict[str, Any] = dataclasses.field(default_factory=dict)
    summary: str = ""
    field: str = ""
    topics: tuple[str, ...] = ()
    precision: float = 0.0


def names() -> tuple[str, ...]:
    """The names that `load` accepts: the paper's problems, then those from elsewhere."""
    return tuple(_entries())


def titles() -> dict[str, str]:
    """Each name with its label for a menu, field by field. Typing a field then narrows the menu."""
    by_field = (each for field in FIELDS for each in find(field))
    return {each.name: f"{each.field.capitalize()}: {each.title}" for each in by_field}


def entry(name: str) -> Entry:
    """Describe a built-in problem without compiling it."""
    if name not in _entries():
        raise ProblemError(f"There is no built-in problem named {name!r}. {_suggestion(name)}")
    found = _entries()[name]
    return replace(found, settings=dict(found.settings))


def find(field: str | None = None, topic: str | None = None, words: str = "") -> list[Entry]:
    """The problems of a field, on a topic and with all these words, in the gallery's order."""
    for kind, given, known in (("field", field, FIELDS), ("topic", topic, TOPICS)):
        if given is not None and given not in known:
            raise ProblemError(f"There is no {kind} {given!r}. Choose from {', '.join(known)}.")
    return [
        each
        for each in map(entry, _index())
        if field in (None, each.field)
        and topic in (None, *each.topics)
        and all(word in _searched(each) for word in words.casefold().split())
    ]


def load(name_or_path: str | os.PathLike[str]) -> Problem:
    """Load a built-in problem by its name, or a problem file by its path.

    A name wins over a file of the same name; write "./name" or pass a `Path` for the file. A
    built-in problem is compiled once, while a file is read anew on every call.
    """
    if isinstance(name_or_path, os.PathLike):
        return read_file(Path(name_or_path))
    if not isinstance(name_or_path, str):
        kind = type(name_or_path).__name__
        raise ProblemError(
            f"Expected a problem's name or a file's path, not a value of type {kind}."
        )
    if name_or_path in _entries():
        return _built_in(name_or_path)
    if "\n" in name_or_path:
        raise ProblemError("This looks like the text of a problem. Read it with `pbf.loads`.")
    if os.path.exists(name_or_path) or os.path.dirname(name_or_path):
        return read_file(Path(name_or_path))
    raise ProblemError(
        f"There is no built-in problem or file named {name_or_path!r}. {_suggestion(name_or_path)}"
    )


def file_of(name: str) -> Path:
    return FOLDER / entry(name).group / f"{name}.toml"


@cache
def _built_in(name: str) -> Problem:
    return read_file(file_of(name))


@cache
def _entries() -> dict[str, Entry]:
    settings = _read_toml(FOLDER / "settings.toml")
    rank = {name: place for place, name in enumerate(settings)}
    entries = {}
    for group in GROUPS:
        files = (FOLDER / group).glob("*.toml")
        for file in sorted(files, key=lambda file: (rank.get(file.stem, len(rank)), file.stem)):
            name, head = file.stem, _read_head(file)
            description = head.get("description", "")
            about = {"summary": description, "teaches": description, **_index().get(name, {})}
            about["topics"] = tuple(about.get("topics", ()))
            title = head.get("title", name)
            entries[name] = Entry(name, group, title, settings=settings.get(name, {}), **about)
    return entries


@cache
def _index() -> dict[str, dict[str, Any]]:
    return _read_toml(FOLDER / "index.toml")


def _searched(each: Entry) -> str:
    topics = (f"{topic} {TOPICS[topic].label}" for topic in each.topics)
    parts = (each.name, each.title, each.summary, each.teaches, FIELDS[each.field], *topics)
    return " ".join(parts).casefold()


def _read_head(file: Path) -> dict[str, Any]:
    """The title and the description, without the cost of parsing the rest."""
    return tomllib.loads(file.read_text(encoding="utf-8").partition("\nstates =")[0])


def _read_toml(file: Path) -> dict[str, Any]:
    return tomllib.loads(file.read_text(encoding="utf-8"))


def _suggestion(wrong: str) -> str:
    word = str(wrong).lower().removesuffix(".toml").replace("-", "_").replace(" ", "_")
    containing = [name for name in names() if len(word) > 2 and word in name]
    close = containing[:4] or difflib.get_close_matches(word, names(), n=1)
    hint = f"Did you mean {' or '.join(map(repr, close))}? " if close else ""
    return f"{hint}`pbf list` shows the catalogue."
