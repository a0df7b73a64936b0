"""A small picture of each built-in problem, kept as a file so that the gallery opens at once.

`python -m pbf_core.gallery` redraws those whose problem has changed.
"""

import hashlib
from pathlib import Path

from pbf_core.catalog.entries import file_of

FOLDER = Path(__file__).with_name("pictures")
WIDTH, HEIGHT = 360, 220


def path(name: str) -> Path:
    return FOLDER / f"{name}.svg"


def stamp(name: str) -> str:
    """The last line of a picture: a fingerprint of the text that it was drawn from."""
    text = file_of(name).read_text(encoding="utf-8")
    return f"<!-- {hashlib.sha256(text.encode()).hexdigest()[:16]} -->\n"


def is_current(name: str) -> bool:
    return path(name).exists() and path(name).read_text(encoding="utf-8").endswith(stamp(name))
