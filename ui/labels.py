"""A label's Markdown and simple TeX, for a control that draws itself and for a screen reader."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

Piece = tuple[str, str]  # the HTML tag, and its text

_SIGNS = {
    "cdot": "·", "times": "×", "infty": "∞", "int": "∫", "sum": "Σ", "pm": "±", "to": "→",
    "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "approx": "≈", "ell": "ℓ",
    "partial": "∂", "sqrt": "√", "circ": "°", "star": "*", "ast": "*", "vartheta": "ϑ",
    "lambda": "λ", "Lambda": "Λ", "lvert": "|", "rvert": "|", "lVert": "‖", "rVert": "‖", "|": "‖",
    ",": " ", ";": " ", "quad": " ", "!": "", "left": "", "right": "", "prime": "′",
}  # fmt: skip
_ACCENTS = {"dot": "\u0307", "ddot": "\u0308", "hat": "\u0302", "bar": "\u0304", "tilde": "\u0303"}
_UPRIGHT = ("text", "mathrm", "operatorname", "mathbf", "mathcal", "mathbb")
_FORMULA = re.compile(r"(?<!\\)\$(.+?)(?<!\\)\$")
_TOKEN = re.compile(r"(\\[a-zA-Z]+)(?: (?=[a-zA-Z\\]))?|(\\.|.)")


@lru_cache(maxsize=1024)
def pieces(label: str) -> tuple[Piece, ...]:
    r"""`Weight $\omega_1$` gives ("span", "Weight "), ("var", "ω") and ("sub", "1")."""
    found: list[Piece] = []
    for place, part in enumerate(_FORMULA.split(label)):
        if place % 2:
            found += _formula(map("".join, _TOKEN.findall(part)))
        else:
            found.append(("span", re.sub(r"\\(\W|_)|[*`\u2060]", r"\1", part)))
    return tuple(piece for piece in found if piece[1])


def words(label: str) -> str:
    """The label as plain text."""
    lead = {"sub": " ", "sup": " to the power "}
    return "".join(lead.get(tag, "") + text for tag, text in pieces(label))


def _formula(tokens: Iterator[str]) -> Iterator[Piece]:
    for token in tokens:
        if token == "}":
            return
        yield from _term(token, tokens)


def _term(token: str, rest: Iterator[str]) -> Iterator[Piece]:
    name = token.removeprefix("\\")
    if token == "{":
        yield from _formula(rest)
    elif token in ("_", "^"):
        raised = _argument(rest)
        is_sign = raised in ("°", "*", "′")
        yield "span" if is_sign else "sub" if token == "_" else "sup", raised
    elif token == name:
        yield "var" if token.isalpha() else "span", token.replace("-", "−")
    elif name in _ACCENTS:
        yield "var", _argument(rest) + _ACCENTS[name]
    elif name in _UPRIGHT:
        yield "span", _argument(rest)
    elif name in ("frac", "tfrac", "dfrac"):
        parts = _argument(rest), _argument(rest)
        yield "span", "/".join(part if part.isalnum() else f"({part})" for part in parts)
    else:
        sign = _SIGNS.get(name, _greek(name))
        yield "var" if len(sign) == 1 and sign.islower() else "span", sign


def _argument(tokens: Iterator[str]) -> str:
    first = next((token for token in tokens if token != " "), "")
    return "".join(text for _, text in _term(first, tokens))


def _greek(name: str) -> str:
    """The letter, or else the name itself, which suits \\max and \\sin."""
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {name.removeprefix('var').upper()}")
    except KeyError:
        return name
