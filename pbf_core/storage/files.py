"""Files that are either whole or absent, and names that are safe on any system."""

import os
import re
import secrets
import time
from contextlib import suppress
from pathlib import Path

from pbf_core.problem import ProblemError

PathLike = str | os.PathLike[str]

_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")
_OTHER_FORMATS = ".xlsx .xls .ods .tsv .parquet .mat .npz .npy .png .svg .pdf .jpg .gif .html"
# Windows refuses to replace a file that another program has open, with "access denied", a sharing
# violation or a lock violation. A virus scanner soon lets go; Excel does not.
_IN_USE = (5, 32, 33)
_PAUSES = (0.01, 0.03, 0.1, 0.2, 0.4, 0.5, 0.75)  # seconds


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


def check_result_name(path: PathLike) -> None:
    """Refuse an ending that would promise another program a format that a result is not in."""
    ending = as_path(path).suffix.lower()
    if ending in _OTHER_FORMATS.split():
        raise ProblemError(
            f"A result cannot be saved as {ending}. Name the file .json to reopen it later, or "
            ".csv to get a table."
        )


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
        _rename_patiently(partial, target)
    finally:
        with suppress(OSError):  # it is gone, or held too, which must not hide the first error
            partial.unlink()


def _rename_patiently(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        try:
            return os.replace(source, target)
        except OSError as error:
            if not _is_in_use(error):
                raise
        time.sleep(pause)
    os.replace(source, target)


def _is_in_use(error: Exception) -> bool:
    return getattr(error, "winerror", None) in _IN_USE


def _reason(error: Exception) -> object:
    if _is_in_use(error):
        return (
            "it is open in another program, such as Excel or a virus scanner, or it is read-only. "
            "Close it there, or choose another name"
        )
    return getattr(error, "strerror", None) or error
