"""A recursive-descent parser. No formula is ever run as Python.

relation = sum {("=" | "<=" | ">=") sum} {loop}
sum      = ["+" | "-"] product {("+" | "-") product}
product  = signed {("*" | "/") signed}
signed   = ("+" | "-") signed | atom ["^" signed]
atom     = number | "(" sum ")" | name ["[" sum "]"] {"'"} ["(" argument {"," argument} ")"]
argument = sum {loop}, or first in an `if`: sum {("<" | "<=" | ">" | ">=") sum}
loop     = "for" name "in" sum ".." sum
"""

from functools import lru_cache

from pbf_core.problem import limits
from pbf_core.problem.formulas import mistakes
from pbf_core.problem.formulas.syntax import (
    FUNCTIONS,
    WORDS,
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
    Relation,
    Sum,
)
from pbf_core.problem.formulas.tokens import Token, tokenize
from pbf_core.problem.messages import in_line
from pbf_core.problem.model import ProblemError

_COMPARISONS = ("=", "<=", ">=")
_LONGEST_CACHED = 500


def parse_expression(line: str) -> Expression:
    return (_cached_expression if len(line) <= _LONGEST_CACHED else _expression)(line)


def _expression(line: str) -> Expression:
    parser = _Parser(line)
    tree = parser.sum()
    parser.expect("end")
    return tree


# Guesses and constants are read again whenever a slider moves.
_cached_expression = lru_cache(maxsize=1024)(_expression)


def parse_range(declared: str) -> tuple[Expression, Expression]:
    """The ends in a family's declaration, such as T[1..N]."""
    parser = _Parser(declared)
    parser.expect("name")
    parser.expect("[")
    ends = parser.range()
    parser.expect("]")
    parser.expect("end")
    return ends


def parse_loops(line: str) -> tuple[Loop, ...]:
    """Of a line such as "for i in 1..N"."""
    parser = _Parser(line)
    loops = parser.loops()
    parser.expect("end")
    return loops


def parse_relation(line: str) -> Relation:
    parser = _Parser(line)
    sides, signs = [parser.sum()], []
    while parser.next.kind in _COMPARISONS:
        signs.append(parser.take().kind)
        sides.append(parser.sum())
    loops = parser.loops()
    parser.expect("end")
    if not signs:
        raise in_line(line, 'a constraint needs =, <= or >=. Did you mean to end it with "= 0"?')
    if len(signs) > limits.CHAIN:
        raise in_line(line, f"the limit is {limits.CHAIN} comparisons in a line. Split it up.")
    if len(set(signs)) > 1:
        raise in_line(line, "a chain must run one way, as in a <= x <= b. Split it into two lines.")
    return Relation(tuple(sides), tuple(signs), loops)


class _Parser:
    def __init__(self, line: str) -> None:
        self.line = line
        self.tokens = tokenize(line)
        self.position = 0
        self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def expect(self, kind: str) -> None:
        if self.next.kind != kind:
            raise self.error(mistakes.after_a_value(self.tokens, self.position, kind))
        self.position += 1

    def error(self, complaint: str) -> ProblemError:
        return in_line(self.line, complaint, self.next.start)

    def sum(self) -> Expression:
        first = self.take().kind if self.next.kind in ("+", "-") else "+"
        terms = [(first, self.product())]
        while self.next.kind in ("+", "-"):
            terms.append((self.take().kind, self.product()))
        return terms[0][1] if len(terms) == 1 and first == "+" else Sum(tuple(terms))

    def product(self) -> Expression:
        factors = [("*", self.signed())]
        while self.next.kind in ("*", "/"):
            factors.append((self.take().kind, self.signed()))
        return factors[0][1] if len(factors) == 1 else Product(tuple(factors))

    def signed(self) -> Expression:
        self.depth += 1
        if self.depth > limits.FORMULA_DEPTH:
            raise self.error(
                f"the formula is nested deeper than the limit of {limits.FORMULA_DEPTH}. "
                "Move parts of it to [definitions]."
            )
        if self.next.kind in ("+", "-"):
            sign, tree = self.take().kind, self.signed()
            tree = tree if sign == "+" else Sum((("-", tree),))
        else:
            tree = self.atom()
            if self.next.kind == "^":
                self.take()
                tree = Power(tree, self.signed())
        self.depth -= 1
        return tree

    def atom(self) -> Expression:
        if self.next.kind == "number":
            value = float(self.next.text)
            if value > limits.MAGNITUDE:
                raise self.error(f"a number is larger than the limit of {limits.MAGNITUDE:g}.")
            return Number(value, self.take().text)
        if self.next.kind == "name":
            return self.name_or_call()
        if self.next.kind != "(":
            raise self.error(mistakes.before_a_value(self.tokens, self.position))
        self.take()
        inside = self.sum()
        self.expect(")")
        return Brackets(inside)

    def name_or_call(self) -> Expression:
        word, primes, index = self.take().text, 0, None
        if self.next.kind == "[":
            self.take()
            index = self.sum()
            self.expect("]")
        while self.next.kind == "'":
            self.take()
            primes += 1
        if primes > limits.DERIVATIVE_ORDER:
            raise self.error(f"the limit on a derivative's order is {limits.DERIVATIVE_ORDER}.")
        if word in FUNCTIONS and self.next.kind == "^":
            raise self.error(f"a power goes after the brackets. Write {word}(x)^2.")
        if self.next.kind != "(":
            return Name(word, primes, index)
        if advice := mistakes.list_as_argument(self.tokens, self.position):
            raise self.error(advice)
        self.take()
        arguments = [self.condition() if word == "if" else self.argument()]
        while self.next.kind == ",":
            takes_more = word in WORDS or (word.endswith("tan2") and len(arguments) == 1)
            if not takes_more and mistakes.decimal_comma(self.tokens, self.position):
                break
            self.take()
            arguments.append(self.argument())
        self.expect(")")
        return Call(Name(word, primes, index), tuple(arguments))

    def argument(self) -> Expression:
        body, loops = self.sum(), self.loops()
        return Over(body, loops) if loops else body

    def condition(self) -> Expression:
        sides, signs = [self.sum()], list[str]()
        while self.next.kind in ("<", "<=", ">", ">=") and len(signs) < limits.CHAIN:
            signs.append(self.take().kind)
            sides.append(self.sum())
        if self.next.kind == "=" or self.next.text in ("and", "or"):
            raise self.error(
                "a condition is one chain of <, <=, > or >=, as in if(6 <= t < 9, a, b). For "
                "more, nest them: if(t < 6, a, if(t < 9, b, a))."
            )
        return Comparison(tuple(sides), tuple(signs)) if signs else sides[0]

    def loops(self) -> tuple[Loop, ...]:
        loops: list[Loop] = []
        while self.next.text == "for" and len(loops) < limits.CHAIN:
            self.take()
            index = self.next
            if index.kind != "name" or self.tokens[self.position + 1].text != "in":
                raise self.error(mistakes.LOOP)
            self.position += 2
            loops.append(Loop(index.text, *self.range()))
        return tuple(loops)

    def range(self) -> tuple[Expression, Expression]:
        first = self.sum()
        if self.next.kind != "..":
            raise self.error(mistakes.LOOP)
        self.take()
        return first, self.sum()
