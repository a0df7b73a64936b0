"""A problem's text as one URL parameter: "1." and the zlib stream in URL-safe Base64."""

import base64
import re
import zlib

from pbf_core.problem import ProblemError, limits

VERSION = 1
# With the other parameters, a URL then stays under the 8 kB that common proxies accept.
LINK_CHARACTERS = 6_000

_FORM = re.compile(r"([1-9][0-9]{0,5})\.([A-Za-z0-9_-]*)")
_DAMAGED = (
    "The problem in this link is damaged. Mail and chat programs often cut a long link short: "
    "copy all of it, or ask for the problem file."
)


def pack(text: str) -> str:
    """Any text packs, so that a link also keeps a problem that has a mistake in it."""
    data = text.encode(errors="replace")
    packed = zlib.compress(data[: limits.FILE_BYTES])
    token = f"{VERSION}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"
    if len(token) > LINK_CHARACTERS or len(data) > limits.FILE_BYTES:
        raise ProblemError(
            f"This problem is too long for a link, which holds {LINK_CHARACTERS:,} characters "
            f"after compression and {limits.FILE_BYTES:,} bytes before. Share its file instead."
        )
    return token


def unpack(token: str) -> str:
    if len(token) > LINK_CHARACTERS:
        raise ProblemError(f"The link's problem is over {LINK_CHARACTERS:,} characters long.")
    if not (match := _FORM.fullmatch(token)):
        raise ProblemError(_DAMAGED)
    if int(match[1]) > VERSION:
        raise ProblemError("This link was made by a newer PBF Lab. Update this one to open it.")
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(base64.urlsafe_b64decode(match[2] + "=="), limits.FILE_BYTES + 1)
        text = data.decode() if stream.eof else None
    except (ValueError, zlib.error):
        raise ProblemError(_DAMAGED) from None
    if len(data) > limits.FILE_BYTES:
        raise ProblemError(f"The link's problem unpacks to over {limits.FILE_BYTES:,} bytes.")
    if text is None:
        raise ProblemError(_DAMAGED)
    return text
