"""The list of built-in problems, and loading by name or path."""

import difflib
import os
import tomllib
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from pbf_core.problem import Problem, ProblemError, read_file

FOLDER = Path(__file__).parent
GROUPS = ("paper", "outside")


@dataclass(frozen=True)
class Entry:
    """A built-in problem. `settings` are options of `solve`; none means automatic mode."""

    name: str
    group: str
    title: str
    teaches: str
    settings: dict[str, Any] = field(default_factory=dict)


def names() -> tuple[str, ...]:
    """The names that `load` accepts: the paper's problems, then those from elsewhere."""
    return tuple(_entries())


def entry(name: str) -> Entry:
    """Describe a built-in problem without compiling it."""
    if name not in _entries():
        raise ProblemError(f"There is no built-in problem named {name!r}. {_suggestion(name)}")
    found = _entries()[name]
    return replace(found, settings=dict(found.settings))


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
            name, table = file.stem, _read_toml(file)
            title, teaches = table.get("title", name), table.get("description", "")
            entries[name] = Entry(name, group, title, teaches, settings.get(name, {}))
    return entries


def _read_toml(file: Path) -> dict[str, Any]:
    return tomllib.loads(file.read_text(encoding="utf-8"))


def _suggestion(wrong: str) -> str:
    word = str(wrong).lower().removesuffix(".toml").replace("-", "_").replace(" ", "_")
    containing = [name for name in names() if len(word) > 2 and word in name]
    close = containing[:4] or difflib.get_close_matches(word, names(), n=1)
    hint = f"Did you mean {' or '.join(map(repr, close))}? " if close else ""
    return f"{hint}`pbf list` shows the catalogue."
