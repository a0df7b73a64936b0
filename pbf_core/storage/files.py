"""Files that are either whole or absent, and names that are safe on any system."""

import os
import re
import secrets
from pathlib import Path

from pbf_core.problem import ProblemError

PathLike = str | os.PathLike[str]

_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


def as_path(given: PathLike) -> Path:
    """With ~ expanded. Unlike `Path.expanduser`, it takes a name such as ~old.json as it is."""
    if not isinstance(given, str | os.PathLike):
        raise ProblemError(f"Expected a file's path, not a value of type {type(given).__name__}.")
    return Path(os.path.expanduser(given))


def write_atomically(path: PathLike, data: bytes) -> None:
    """Write beside the file and then rename, so that a kill leaves the old file or the new one."""
    target = as_path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a pipe or a device must not be replaced
        else:
            _replace(target.resolve(), data)
    except (OSError, ValueError) as error:
        raise ProblemError(f"{str(path)!r} cannot be written: {_reason(error)}.") from None


def read(path: PathLike) -> bytes:
    file = as_path(path)
    try:
        return file.read_bytes()
    except (OSError, ValueError) as error:
        raise ProblemError(f"{str(path)[:200]!r} cannot be read: {_reason(error)}.") from None


def check_outputs(source: str, *paths: PathLike | None) -> None:
    """Refuse outputs that cannot be written, or would overwrite `source` or each other."""
    taken = [as_path(source).resolve()] if os.path.exists(as_path(source)) else []
    for path in filter(None, paths):
        target = as_path(path).resolve()
        for is_wrong, reason in (
            (target.is_dir(), "it is a folder"),
            (not target.parent.is_dir(), "its folder does not exist"),
            (target in taken, "this command already uses that file"),
        ):
            if is_wrong:
                raise ProblemError(f"{str(path)!r} cannot be written: {reason}.")
        taken.append(target)


def file_stem(title: str) -> str:
    """A title as a file name without its ending: letters, digits and underscores only."""
    stem = "_".join(re.findall(r"[^\W_]+", title.lower()))[:50].rstrip("_")
    return f"{stem}_problem" if _DEVICES.fullmatch(stem) else stem or "problem"


def _replace(target: Path, data: bytes) -> None:
    partial = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.partial")
    try:
        with partial.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            partial.chmod(target.stat().st_mode)
        os.replace(partial, target)
    finally:
        partial.unlink(missing_ok=True)


def _reason(error: Exception) -> object:
    return getattr(error, "strerror", None) or error
