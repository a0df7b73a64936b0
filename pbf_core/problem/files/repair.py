"""Turns text that went through a word processor back into TOML.

Only what has a single reading is mended: curly quotes around strings, odd spaces and minus signs
outside them, and keys that TOML wants in quotes, such as θ or x'. Line numbers do not change.
"""

import re

_DOUBLE = '"“”„‟«»'
_SINGLE = "‘’‚"
_PIECE = re.compile(
    rf"""(?P<kept>\#.*
        | \"\"\"(?s:.*?)(?:\"\"\"|\Z) | '''(?s:.*?)(?:'''|\Z)
        | "(?:[^"\\\n]|\\.)*"(?=[^\S\n]*(?:[,\]}}\#=]|$)))
      | (?P<key>(?:^|(?<=[{{,]))[^\S\n]*[^\W\d]\w*['′’]*(?=[^\S\n]*=))
      | [{_DOUBLE}](?P<double>.*?)[{_DOUBLE}](?=[^\S\n]*(?:[,\]}}\#=]|$))
      | ['{_SINGLE}](?P<single>.*?)['{_SINGLE}](?=[^\S\n]*(?:[,\]}}\#]|$))
      | (?P<unclosed>['{_DOUBLE}{_SINGLE}].*)
      | (?P<plain>[^\S\n]+|\w+|.)""",
    re.VERBOSE | re.MULTILINE,
)
_INVISIBLE = dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad", "")
_OUTSIDE_STRINGS = str.maketrans(
    {**dict.fromkeys("−–—‐‑", "-"), **_INVISIBLE, "，": ",", "＝": "=", "［": "[", "］": "]"}
)
_ODD_SPACE = re.compile(r"[^\S\n\t]")


def repaired(text: str) -> str:
    return _PIECE.sub(_mend, text)


def _mend(match: re.Match[str]) -> str:
    piece, kind = match[0], match.lastgroup
    if kind == "plain":
        return _ODD_SPACE.sub(" ", piece).translate(_OUTSIDE_STRINGS)
    if kind == "key":
        key = piece.lstrip()
        indent = " " * (len(piece) - len(key))
        return indent + (key if re.fullmatch(r"\w+", key, re.ASCII) else f'"{key}"')
    if kind in ("double", "single"):
        is_literal = re.fullmatch("'[^']*'", piece)
        inside = match[kind].replace("\\", "\\\\").replace('"', '\\"')
        # A straight quote inside straight quotes is more likely a missing comma.
        is_doubtful = '"' in match[kind] or re.search(f"[{_DOUBLE}]\\s+[{_DOUBLE}]", match[kind])
        return piece if is_literal or is_doubtful else f'"{inside}"'
    return piece
