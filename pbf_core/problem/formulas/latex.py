"""A syntax tree as LaTeX that KaTeX accepts, in the writer's own order."""

import re
from itertools import groupby

from pbf_core.problem.formulas.scope import Scope
from pbf_core.problem.formulas.spelling import GREEK
from pbf_core.problem.formulas.syntax import (
    FUNCTIONS,
    Brackets,
    Call,
    Comparison,
    Expression,
    Loop,
    Name,
    Number,
    Over,
    Power,
    Product,
    Sum,
    unbracketed,
)

# The other capitals look like Latin letters and have no command.
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split()  # noqa: SIM905
_LETTERS = {name for name in GREEK.values() if name.islower() or name in _CAPITALS}
SIGNS = {"=": "=", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">"}
_MEMBER = re.compile(r"(.+)\[(-?\d+)\]('*)", re.DOTALL)
_OPEN_ENDED = (r"\sum_", r"\min_", r"\max_")
_LONGEST_LIMITS = 120
_USUAL = {"tf": "t_f", "ti": "t_i"}
_OPERATORS = {"asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan"}
_OPERATORS["atan2"] = r"\operatorname{atan2}"
_ENDS_IN_WORD = re.compile(r"\\mathit\{\w+\}$")
_STEM = re.compile(
    r"(.+?)(?:_(.+)|(\d+)|(max|min|ref|(?<=^[apuvwFI])[xyz]|(?<=^[uv])[rt]))?", re.DOTALL
)


def latex_name(name: str) -> str:
    """One symbol: theta is θ, y1 and T_max have subscripts, x' has a dot. Any text is safe."""
    if member := _MEMBER.fullmatch(name):
        return _indexed(latex_name(member[1] + member[3]), member[2])
    bare = name.rstrip("'")
    primes = len(name) - len(bare)
    parts = _STEM.fullmatch(_USUAL.get(bare, bare))
    if parts is None:
        return ""
    stem, index = _word(parts[1], "mathit"), parts[2] or parts[3] or parts[4]
    if 0 < primes <= 2:
        stem = rf"\{'d' * primes}ot{{{stem}}}"
    symbol = f"{stem}_{{{_word(index, 'mathrm')}}}" if index else stem
    return f"{symbol}^{{({primes})}}" if primes > 2 else symbol


def _indexed(symbol: str, index: str) -> str:
    if "^" not in symbol and "_{" in symbol:
        return f"{symbol[:-1]},{index}}}"
    return f"{{{symbol}}}_{{{index}}}" if "^" in symbol else f"{symbol}_{{{index}}}"


def latex_text(text: str) -> str:
    """Words of the user's, such as a phase's name. Signs that LaTeX would obey become spaces."""
    kept = "".join(each if each.isalnum() or each in ".,:;()-+/" else " " for each in text)
    return rf"\text{{{kept}}}"


def _word(word: str, font: str) -> str:
    word = GREEK.get(word, word)
    if word in _LETTERS:
        return f"\\{word}"
    if word.isascii() and word.isalnum():
        return word if len(word) == 1 or word.isdigit() else f"\\{font}{{{word}}}"
    return f"\\{font}{{{''.join(map(_character, word))}}}"


def _character(letter: str) -> str:
    if letter.isascii():
        return letter if letter.isalnum() else r"\_"
    if GREEK.get(letter) in _LETTERS:
        return f"{{\\{GREEK[letter]}}}"
    return rf"\text{{{letter}}}" if letter.isalnum() else r"\_"


def latex_number(text: str) -> str:
    digits, _, exponent = text.lower().partition("e")
    digits = f"0{digits}" if digits.startswith(".") else digits.removesuffix(".")
    if not exponent:
        return digits
    power = f"10^{{{'-' * exponent.startswith('-')}{exponent.lstrip('+-0') or 0}}}"
    return power if digits == "1" else rf"{digits} \times {power}"


class Printer:
    def __init__(self, scope: Scope, time: list[Expression]) -> None:
        self._scope = scope
        self._limits = ""
        limits = f"_{{{self.inline(time[0])}}}^{{{self.inline(time[1])}}}"
        self._limits = limits if len(limits) <= _LONGEST_LIMITS else ""

    def __call__(self, tree: Expression, inline: bool = False) -> str:
        match tree:
            case Number(_, text):
                return latex_number(text)
            case Name(word, primes, index):
                symbol = latex_name((self._scope.find(word) or word) + "'" * primes)
                return symbol if index is None else _indexed(symbol, self.inline(index))
            case Comparison(sides, signs):
                rest = (
                    f"{SIGNS[sign]} {self(side, True)}"
                    for sign, side in zip(signs, sides[1:], strict=True)
                )
                return " ".join([self(sides[0], True), *rest])
            case Over(body, _):
                return self._operand(body, inline)
            case Call():
                return self._call(tree)
            case Brackets(inside):
                return _brackets(self(inside, inline))
            case Power(base, exponent):
                text = self(base, inline)
                if isinstance(base, Name | Number | Call) and ("^" in text or r"\sqrt" in text):
                    is_closed = isinstance(base, Call) and text.endswith(")")
                    text = text if is_closed else _brackets(text)
                text = _brackets(text) if text.startswith(_OPEN_ENDED) else text
                text = text if isinstance(base, Name) else f"{{{text}}}"
                return f"{text}^{{{self.inline(exponent)}}}"
            case Sum():
                return " ".join(self.terms(tree, inline))
            case Product():
                return self._product(tree, inline)

    def inline(self, tree: Expression) -> str:
        """With slashes for fractions, for exponents, limits and instants."""
        return self(unbracketed(tree), inline=True)

    def loops(self, loops: tuple[Loop, ...]) -> str:
        return r",\ ".join(
            rf"{latex_name(each.index)} = {self.inline(each.first)},\dots,{self.inline(each.last)}"
            for each in loops
        )

    def terms(self, tree: Expression, inline: bool = False) -> list[str]:
        """The pieces between which a line may break."""
        if isinstance(tree, Sum):
            pieces = [f"{sign} {self._operand(term, inline)}" for sign, term in tree.terms]
            return [pieces[0].removeprefix("+ "), *pieces[1:]]
        if isinstance(tree, Call) and self._scope.find(tree.callee.name) == "integral":
            inside = unbracketed(tree.arguments[0])
            if isinstance(inside, Sum) and len(inside.terms) > 4:
                first, *middle, last = self.terms(inside)
                return [rf"\int{self._limits} \Bigl({first}", *middle, rf"{last}\Bigr)\,dt"]
        return [self(tree, inline)]

    def _operand(self, tree: Expression, inline: bool) -> str:
        return _brackets(self(tree, inline)) if isinstance(tree, Sum) else self(tree, inline)

    def _call(self, tree: Call) -> str:
        name, first = self._scope.find(tree.callee.name), unbracketed(tree.arguments[0])
        if not self._scope.is_function(name):
            return f"{self(tree.callee)}({', '.join(map(self.inline, tree.arguments))})"
        if name not in FUNCTIONS and (text := self._word_call(str(name), tree.arguments)):
            return text
        if name == "integral":
            return rf"\int{self._limits} {self._operand(first, False)}\,dt"
        if name == "sqrt":
            return rf"\sqrt{{{self(first)}}}"
        if name == "abs":
            return rf"\left|{self(first)}\right|"
        operator = _OPERATORS.get(str(name), f"\\{name}")
        return operator + _brackets(", ".join(map(self, tree.arguments)))

    def _word_call(self, name: str, arguments: tuple[Expression, ...]) -> str:
        """Empty for min and max of several values, which read like any function."""
        first = arguments[0]
        if name == "if":
            return rf"\begin{{cases}} {self._cases(arguments)} \end{{cases}}"
        if name in ("before", "after"):
            value = self(first) if isinstance(first, Name) else _brackets(self(unbracketed(first)))
            time = self.inline(arguments[1])
            time = f"{{{time}}}" if isinstance(arguments[1], Name | Number) else f"{{({time})}}"
            return f"{value}({time}^{{{'-' if name == 'before' else '+'}}})"
        if isinstance(first, Over) and name == "sum":
            signs = (
                rf"\sum_{{{latex_name(each.index)} = {self.inline(each.first)}}}"
                f"^{{{self.inline(each.last)}}}"
                for each in first.loops
            )
            return " ".join([*signs, self(first)])
        if len(arguments) > 1:
            return ""
        below = r"\text{rows}" if name == "sum" else "t"
        below = self.loops(first.loops) if isinstance(first, Over) else below
        return rf"\{name}_{{{below}}} {self._operand(first, False)}"

    def _cases(self, arguments: tuple[Expression, ...]) -> str:
        condition, value, rest = map(unbracketed, arguments)
        row = rf"{self(value)} & \text{{if }} {self(condition)} \cr "
        if isinstance(rest, Call) and isinstance(rest.arguments[0], Comparison):
            return row + self._cases(rest.arguments)
        return rf"{row}{self(rest)} & \text{{otherwise}}"

    def _product(self, tree: Product, inline: bool) -> str:
        runs = [
            [factor for _, factor in run] for _, run in groupby(tree.factors, lambda pair: pair[0])
        ]
        pieces = []
        for index in range(0, len(runs), 2):
            above, below = runs[index], runs[index + 1] if index + 1 < len(runs) else []
            if inline or not below:
                slashes = "".join(f"/{self._operand(factor, inline)}" for factor in below)
                pieces.append(self._factors(above, inline) + slashes)
            else:
                top, bottom = (
                    self(unbracketed(run[0])) if len(run) == 1 else self._factors(run, inline)
                    for run in (above, below)
                )
                pieces.append(rf"\frac{{{top}}}{{{bottom}}}")
        return r" \cdot ".join(pieces) if inline else _side_by_side(pieces)

    def _factors(self, factors: list[Expression], inline: bool) -> str:
        texts = [self._operand(factor, inline) for factor in factors]
        # A sum's sign would otherwise seem to reach over the factors after it.
        closed = [_brackets(text) if text.startswith(_OPEN_ENDED) else text for text in texts[:-1]]
        return _side_by_side([*closed, texts[-1]])


def _side_by_side(factors: list[str]) -> str:
    text = factors[0]
    for factor in factors[1:]:
        # 2·3 must not read as 23, nor 2·½ as two and a half, nor shear·h as one word.
        needs_dot = (
            _ENDS_IN_WORD.search(text[-80:])
            or re.match(r"\{*\d", factor)
            or (factor.startswith(r"\frac") and text[-1].isdigit())
        )
        text += (r" \cdot " if needs_dot else r"\,") + factor
    return text


def _brackets(text: str) -> str:
    is_tall = any(mark in text for mark in (r"\frac", r"\int", r"\sqrt", "^"))
    return rf"\left({text}\right)" if is_tall else f"({text})"
