"""A film as a file."""

import os
from pathlib import Path

from pbf_core.problem import Problem, ProblemError
from pbf_core.scene.composing import Shown, film
from pbf_core.scene.scripts import NO_SCENE
from pbf_core.storage.files import write_atomically


def check_output(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Refuses before a solve what `save` would refuse after it."""
    _kind(path)
    if not problem.scene:
        raise ProblemError(NO_SCENE)


def save(shown: Shown, path: str | os.PathLike[str]) -> None:
    """Writes an animation to a .gif file, or a still to a .svg or .png file."""
    kind, made = _kind(path), film(shown)
    content = (
        made.gif() if kind == ".gif" else made.png() if kind == ".png" else made.svg().encode()
    )
    write_atomically(path, content)


def _kind(path: str | os.PathLike[str]) -> str:
    kind = Path(path).suffix.lower()
    if kind not in (".gif", ".png", ".svg"):
        raise ProblemError(
            f"{Path(path).name!r} must end in .gif for an animation, or .svg or .png for a still."
        )
    return kind
