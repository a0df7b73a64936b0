"""Writing to a console that lacks some characters, as Windows' pipes and files lack Greek."""

import codecs
import io
import re
import sys
import unicodedata

_SIGNS = {
    "∫": "integral ", "−": "-", "–": "-", "—": "-", "×": "x", "·": "*", "÷": "/", "⁄": "/",
    "≤": "<=", "≥": ">=", "≈": "~", "±": "+/-", "∞": "inf", "√": "sqrt", "∂": "d",
    "‘": "'", "’": "'", "′": "'", "“": '"', "”": '"', "→": "->", "‖": "||", "°": " deg",
    "∑": "sum", "ß": "ss",
}  # fmt: skip
_COMPOSED = {"ẋ": "x'", "ẍ": "x''", "ẏ": "y'", "≠": "!="}  # whose marks carry the meaning
_POWER = re.compile("[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)")


def spell_what_cannot_be_encoded() -> None:
    codecs.register_error("pbf-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="pbf-spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    if power := _POWER.match(error.object, error.start):
        return "^" + _in_ascii(power[0]), power.end()
    character = error.object[error.start]
    return _COMPOSED.get(character) or _in_ascii(character), error.start + 1


def _in_ascii(text: str) -> str:
    """Decomposing turns x₁ into x1, ϑ into θ, and ő into o and an accent, which is dropped."""
    parts = unicodedata.normalize("NFKD", text)
    return "".join(_letter(part) for part in parts if not unicodedata.combining(part))


def _letter(character: str) -> str:
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        name = greek[2].lower().replace("lamda", "lambda")  # Unicode's own spelling
        return name.capitalize() if greek[1] == "CAPITAL" else name
    return _SIGNS.get(character) or character.encode("ascii", "backslashreplace").decode()
