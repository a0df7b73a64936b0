"""From a file's content to its TOML tables, with syntax errors explained."""

import re
import tomllib
from typing import Any

from pbf_core.problem import limits
from pbf_core.problem.files.decoding import decode
from pbf_core.problem.files.repair import repaired
from pbf_core.problem.messages import quote
from pbf_core.problem.model import ProblemError

_POSITION = re.compile(r" \(at line (\d+), column (\d+)\)| \(at end of document\)")
# The TOML reader's time grows with the square of the number of parts in a key such as a.b.c.
_DOTTED_KEY = re.compile(r"""\.[ \t]*(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*\.[ \t]*){40}""")
_STRING_OR_COMMENT = re.compile(r'"[^"]*"|#.*')
_NUMBER_LIST = re.compile(r"^[^#\"\n=]*+=[ \t]*+\[(?:[-+0-9eE.,\s]++|nan|#.*+)*+\]", re.MULTILINE)

# Patterns in the line at fault, once its strings are emptied, each with its fix.
_ADVICE = (
    (r'^[^"]*(""[^"]*)*"[^"]*$', "A quote is not closed."),
    (r'""\s*""', "Put a comma between the items."),
    (r"=\s*[-+]?\d+,\d+(e[-+]?\d+)?\s*$", "Numbers take a decimal point, not a comma: write 0.5."),
    (r"(?<![\w.])\.\d|\d\.(?!\d)", "A decimal point needs a digit on each side: write 0.5 or 2.0."),
    (r"^\s*\w+\s*:", "Write key = value, with = and not a colon."),
    (r"^\s*(?i:subject to)", "Write subject_to = [...], with an underscore."),
    (r"^\s*\w+\[", 'A key with an index goes in quotes, as in "T[3]" = 1.'),
    (r"[\[,]\s*(NaN|NA|None|null|,)", "Write nan, in small letters, for a missing reading."),
    (r"=\s*$", "A value is missing after =."),
    (r";", "Separate the items of a list with commas, and put no semicolon at the end of a line."),
    (r"=\s*[-+]?\d+([\s']\d{3})+", "Write a number without spaces or separators, such as 10000."),
    (
        r"[=,\[]\s*[-+]?(\(|[^\W\d]|[\d.]+\s*([*/^]|[^\W\deE]))",
        'Names and formulas go in double quotes, such as "tf" or "pi/2"; a number takes no unit.',
    ),
)


def read_document(source: str | bytes) -> tuple[str, dict[str, Any]]:
    """Valid TOML, which is the given text unless that needed mending, and what it holds."""
    text = decode(source)
    if not text.strip():
        raise ProblemError("The problem is empty. It needs at least states, time and minimize.")
    if _DOTTED_KEY.search(text):
        raise _too_deep()
    _check_lists_for_decimal_commas(text)
    try:
        return text, _parse(text)
    except tomllib.TOMLDecodeError:
        mended = repaired(text)
    _check_lists_for_decimal_commas(mended)
    try:
        return mended, _parse(mended)
    except tomllib.TOMLDecodeError as error:
        raise ProblemError(_explain(str(error), text, mended)) from None


def _check_lists_for_decimal_commas(text: str) -> None:
    """[0, 0,5, 1] is valid TOML, but hardly means four values."""
    for found in _NUMBER_LIST.finditer(text):
        listed = re.sub("#.*", "", found[0])
        # A list written without any spaces, as 1,2,3, may still be broken into lines.
        gap = r"[ \t]+" if re.search(r",[-+\d.]++,[-+\d]", listed) else r"\s+"
        suspect = re.search(r"(?<![\d.])\d++,\d++(?!\.)", listed)
        if suspect and re.search(rf",{gap}[-+\d]", listed):
            below = listed.count("\n", 0, suspect.start())
            number, line = text.count("\n", 0, found.start()) + below + 1, listed.split("\n")[below]
            raise ProblemError(
                f"Line {number}, {quote(line.strip())}, may hold a decimal comma. Write "
                "decimals with a point, as in 0.5, and put a space after each comma between values."
            )


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise _too_deep() from None
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:  # Python refuses to read an integer of thousands of digits.
        raise ProblemError(f"A number is larger than the limit of {limits.MAGNITUDE:g}.") from None


def _too_deep() -> ProblemError:
    return ProblemError("Lists or tables are nested past any limit. A problem needs two levels.")


def _explain(complaint: str, text: str, mended: str) -> str:
    position = _POSITION.search(complaint)
    reason = _POSITION.sub("", complaint)[:200]
    lines = mended.rstrip().split("\n")
    number = min(int(position[1]), len(lines)) if position and position[1] else len(lines)
    column = int(position[2]) if position and position[2] else 0
    shown = quote(text.split("\n")[number - 1].strip(), column)
    advice = _advice(reason, lines[number - 1], column)
    return f"Line {number}, {shown}, is not valid TOML ({reason}). {advice}"


def _advice(reason: str, line: str, column: int) -> str:
    if "twice" in reason and "'phase'" in reason:
        return "Begin each phase with [[phase]], in double brackets."
    if "overwrite" in reason or "twice" in reason:
        return "This key or table is given twice: remove one."
    if "Unescaped" in reason or "hex value" in reason:
        return "Write formulas without backslashes, such as sin(theta)."
    if reason == "Unclosed array" and not line[: column - 1].strip():
        return 'Put a comma at the end of the line before, or close the list with "]".'
    line = re.sub("[“”„]", '"', line)
    bare = _STRING_OR_COMMENT.sub(lambda match: '""' * (match[0][0] == '"'), line[:2000])
    if reason == "Invalid value" and not line[: column - 1].strip():
        return 'Put each item in double quotes, and close the list above with "]".'
    for pattern, advice in _ADVICE:
        if re.search(pattern, bare):
            return advice
    if "array" in reason or not (column or "after a key" in reason):
        return 'Put commas between the items of a list, and close it with "]".'
    return 'A line is key = value, a [table] or a # comment. Equations go in subject_to = ["…"].'
