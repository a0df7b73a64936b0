"""Cuts a formula into numbers, names and signs."""

import re
from typing import NamedTuple

from pbf_core.problem import limits
from pbf_core.problem.formulas.spelling import plain
from pbf_core.problem.messages import in_line, quote

NAME = re.compile(r"[^\W\d_]\w*")
_TOKEN = re.compile(
    rf"""(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<name>{NAME.pattern})
      | (?P<sign>\*\*|<=|>=|==|=<|=>|\.\.|[-+*/^(),'=<>\[\]])
      | (?P<stray>\S)""",
    re.VERBOSE,
)
_RAISED_POINT = re.compile(r"[0-9]·(?!10(?:\^|\*\*|[⁺⁻⁰¹²³⁴-⁹]))[0-9]")
_CHOICE = re.compile(
    rf"\s*({NAME.pattern})(?:\s*∈\s*\{{.*|\s+in\s*\{{.*|\s+(?:is\s+)?(?:integer|binary)\s*)"
)
_SAME_SIGN = {"**": "^", "==": "=", "=<": "<=", "=>": ">="}
_ADVICE = {
    "{}": "Use round brackets.",
    "?": "Write a choice as if(t < 2, a, b).",
    ":": "Write a range as 1..N, and a choice as if(t < 2, a, b).",
    "|": "Write abs(x) for |x|.",
    "\\$": "Write formulas without LaTeX, such as sin(theta)/2.",
    ";&": "Give each constraint its own pair of quotes, with commas between them.",
    "°": "Angles are in radians: write 30*pi/180.",
    "!≠": "Constraints use =, <= or >=.",
    "%": "Write a percentage as a fraction, such as 0.05.",
    '"': "Write a second derivative with two primes, x''.",
    "#": "A comment goes outside the quotes.",
    "_": "A name starts with a letter.",
    ".": "A point belongs in a number, such as 0.5; write * to multiply, and sin(x) for np.sin(x).",
}


class Token(NamedTuple):
    kind: str  # "number", "name", "end", or the sign itself
    text: str
    start: int
    end: int


def whole_numbers(name: str) -> str:
    return (
        f"an unknown cannot be limited to whole numbers. Allow all values between, as in "
        f'"0 <= {name} <= 1": the best control is often on or off by itself. If it is not, '
        f'give each stretch a [[phase]] with a free end and the line "{name} = 0" or "{name} = 1".'
    )


def tokenize(line: str) -> list[Token]:
    if len(line) > limits.FORMULA_CHARACTERS:
        raise in_line(
            line,
            f"the formula has {len(line):,} characters and the limit is "
            f"{limits.FORMULA_CHARACTERS:,}. Move parts of it to [definitions].",
        )
    if raised := _RAISED_POINT.search(line):
        complaint = 'a "·" between digits may be a decimal point or a product. Write "." or "*".'
        raise in_line(line, complaint, raised.start())
    text = plain(line)
    if choice := _CHOICE.fullmatch(text):
        raise in_line(line, whole_numbers(choice[1]))
    tokens = []
    for match in _TOKEN.finditer(text):
        kind, word = str(match.lastgroup), match[0]
        if kind == "stray":
            advice = next((f" {fix}" for marks, fix in _ADVICE.items() if word in marks), "")
            complaint = f"the character {quote(word)} has no meaning in a formula.{advice}"
            raise in_line(line, complaint, match.start())
        if kind == "name" and len(word) > limits.NAME_CHARACTERS:
            complaint = f"a name is longer than the limit of {limits.NAME_CHARACTERS} characters."
            raise in_line(line, complaint, match.start())
        kind = _SAME_SIGN.get(word, word) if kind == "sign" else kind
        tokens.append(Token(kind, word, *match.span()))
    return [*tokens, Token("end", "", len(text), len(text))]
