"""From a path or bytes to text, in the encodings that editors save."""

import codecs
import os
import re
from pathlib import Path

from pbf_core.problem import limits
from pbf_core.problem.messages import check_count, did_you_mean, quote
from pbf_core.problem.model import ProblemError

# UTF-32 goes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "a Word, Excel or zip file",
    b"{\\rtf": "rich text",
}
_LINE_BREAK = re.compile("\r{0,2}\n|[\r\u2028\u2029\x85\x0b\x0c]")
_FENCED = re.compile(r"(\s*+)```\w*+( *\n.*\n)```\s*+", re.DOTALL)
# Any bytes pass for Windows-1252. Whole words of odd letters or of kana betray another code page,
# and pairs such as Ã© betray UTF-8 with a stray byte.
_ANOTHER_ENCODING = re.compile(
    rb"[\x80-\x90\x98-\x9f\xa1-\xff]{4}|(?:[\x82\x83].){3}|[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80-\xbf]{2}"
)
LONG_LIST = re.compile(r"\[(?:[-+0-9eE.,\s]|nan){40,}+\]")
_SAVE_AS_TEXT = "Save the problem as plain text in UTF-8."


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    file, shown = Path(os.path.expanduser(path)), quote(str(path))
    try:
        if file.is_dir():
            raise ProblemError(f"{shown} is a folder. Give the path of a .toml file.")
        with file.open("rb") as stream:
            return stream.read(limits.FILE_BYTES_WITH_NUMBERS + 1)
    except FileNotFoundError:
        advice = did_you_mean(
            file.name,
            (
                other.name
                for other in file.parent.glob("*.csv" if file.suffix == ".csv" else "*.toml")
            ),
        )
        raise ProblemError(f"There is no file {shown}.{advice or ' Check the path.'}") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise ProblemError(f"The file {shown} cannot be read: {reason}.") from None


def decode(source: str | bytes) -> str:
    """The text, with plain line ends and no byte-order mark."""
    if not isinstance(source, str | bytes | bytearray | memoryview):
        raise ProblemError(
            f"A problem's text must be str or bytes, not {type(source).__name__}. "
            "To read a file, use load(path)."
        )
    size = len(source)
    if isinstance(source, str) and size <= limits.FILE_BYTES_WITH_NUMBERS:
        size = len(source.encode(errors="replace"))
    if size > limits.FILE_BYTES_WITH_NUMBERS:
        raise _too_large()
    text = plain_text(source)
    if size > limits.FILE_BYTES and len(LONG_LIST.sub("", text).encode()) > limits.FILE_BYTES:
        raise _too_large()
    for listed in LONG_LIST.finditer(text):  # Refused here, since TOML is slow to read.
        most = max(limits.DATA_ROWS, limits.TABLE_ENTRIES)
        check_count(listed[0].count(","), most, "rows or entries in one list")
    fenced = _FENCED.fullmatch(text)  # As copied from a Markdown page.
    return fenced[1] + fenced[2] if fenced else text


def _too_large() -> ProblemError:
    return ProblemError(
        f"The file is larger than the limit of {limits.FILE_BYTES:,} bytes, or "
        f"{limits.FILE_BYTES_WITH_NUMBERS:,} with its lists of numbers."
    )


def plain_text(source: str | bytes, what: str = "a problem file", fix: str = _SAVE_AS_TEXT) -> str:
    """Any file's text, whatever its encoding and line ends."""
    text = source if isinstance(source, str) else _decode_bytes(bytes(source), what, fix)
    text = _LINE_BREAK.sub("\n", text.lstrip("\ufeff").rstrip("\x1a\0"))
    if re.search("[\0\ud800-\udfff]", text):
        raise ProblemError(f"This is not a text file. {fix}")
    return text


def _decode_bytes(data: bytes, what: str, fix: str) -> str:
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise ProblemError(f"This is {kind}, not {what}. {fix}")
    encodings = [encoding for mark, encoding in _MARKS.items() if data.startswith(mark)][:1]
    if not encodings and data.rstrip(b"\0").count(0) > len(data) // 4:
        encodings = ["utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"]
    odd = _ANOTHER_ENCODING.search(data)
    for encoding in encodings or (["utf-8"] if odd else ["utf-8", "cp1252"]):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
    raise ProblemError(
        f"Line {line} has characters in an encoding other than UTF-8, UTF-16 or Windows-1252, or "
        f"the file mixes two. {fix}"
    )
