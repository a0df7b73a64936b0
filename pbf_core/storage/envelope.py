"""The outside of every saved file: strict JSON with a format, a version and a checksum."""

import hashlib
import json
import math
from typing import Any, NoReturn

from pbf_core.problem import ProblemError
from pbf_core.storage.strict_json import json_ready

RESULT, SWEEP = "pbf-result", "pbf-sweep"
VERSION = 1
NOT_FINITE = {"NaN": math.nan, "Infinity": math.inf, "-Infinity": -math.inf}


class DamageError(ProblemError):
    """Takes the reason alone, and words the message around it."""

    def __str__(self) -> str:
        return f"The saved file is damaged: {self.args[0]}. Use another copy, or solve again."


def encode(value: Any) -> str:
    """Compact JSON. It has no NaN or infinity, so those are written as strings."""
    return _compact(json_ready(value, json.dumps))


def seal(kind: str, content: str) -> bytes:
    """The bytes of a file, given its encoded content."""
    head = f'"format": "{kind}", "version": {VERSION}, "sha256": "{_checksum(content)}"'
    return f'{{{head},\n"content": {content}}}\n'.encode()


def unseal(data: bytes) -> tuple[str, Any]:
    """The format and the content of a file."""
    if not is_saved(data):
        raise ProblemError(
            "This is not a saved result or sweep of PBF Lab. A problem file opens with pbf.load."
        )
    try:
        document = json.loads(data, parse_constant=_refuse)
        kind, version, content = (document.get(key) for key in ("format", "version", "content"))
        checksum = _checksum(_compact(content))
    except (ValueError, RecursionError):
        raise DamageError("it is cut short, or is not valid JSON") from None
    if kind not in (RESULT, SWEEP):
        raise ProblemError("This JSON file is not a saved result or sweep of PBF Lab.")
    if type(version) is not int or version < 1:
        raise DamageError("it states no version")
    if version > VERSION:
        raise ProblemError(
            f"This file has format version {version}, and this PBF Lab reads up to version "
            f"{VERSION}. Update PBF Lab to open it."
        )
    if document.get("sha256") != checksum:
        raise DamageError("it was changed after it was saved, since its checksum does not match")
    return kind, content


def is_saved(data: bytes) -> bool:
    """Whether this starts like a JSON object, in any encoding. No problem file does."""
    return data[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)


def _checksum(content: str) -> str:
    return hashlib.sha256(content.encode()).hexdigest()


def _refuse(word: str) -> NoReturn:
    raise ValueError(word)
