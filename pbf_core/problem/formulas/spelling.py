"""What a PDF or a word processor does to a formula, undone."""

import re
import unicodedata

_LOWER_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
GREEK = {chr(ord("α") + index): name for index, name in enumerate(_LOWER_GREEK.split())}
GREEK |= {letter.upper(): name.title() for letter, name in GREEK.items() if letter != "ς"}

_LOOKALIKES = {
    "'": "′’‘´`ʹʼ‛",
    "''": "″”ʺ",
    "'''": "‴",
    "-": "−–—‐‑‒",
    "*": "×·⋅∙•∗✕⨯\u2062",
    "/": "÷⁄∕",
    "<=": "≤⩽≦",
    ">=": "≥⩾≧",
    "^": "ˆ∧",
    " sqrt ": "√",
    " integral ": "∫",
    "inf": "∞",
    "Δ": "∆",
    "": "\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufeff\u00ad",
}
_PLAIN = str.maketrans({odd: plain for plain, odds in _LOOKALIKES.items() for odd in odds})
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_FRACTION = re.compile("[¼-¾⅐-⅞]")
_DOTTED = re.compile(r"([^\W\d])\u0307(\w*)")
_TWICE_DOTTED = re.compile(r"(?<!\w)([xyzqrθφϕψ])\u0308(\d*)(?!\w)")


def plain(text: str) -> str:
    """The same formula in the characters of the grammar. Letters of any alphabet stay."""
    if text.isascii():
        return text.replace("`", "'")
    # These two go first: normalising would turn x² into x2, and 1½ into 11/2.
    text = _SUPERSCRIPT.sub(lambda match: f"^({match[0]})", text)
    text = _FRACTION.sub(lambda match: f" ({match[0]})", text)
    text = unicodedata.normalize("NFKD", text.translate(_PLAIN))
    text = _TWICE_DOTTED.sub(r"\1\2''", _DOTTED.sub(r"\1\2'", text))
    return unicodedata.normalize("NFC", text).translate(_PLAIN)


def spelled_out(name: str) -> str:
    """The name with its Greek letters in Latin ones, so that θ and theta are the same name."""
    return name if name.isascii() else "".join(GREEK.get(letter, letter) for letter in name)
