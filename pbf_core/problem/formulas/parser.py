"""A recursive-descent parser. No formula is ever run as Python.

relation = sum {("=" | "<=" | ">=") sum}
sum      = ["+" | "-"] product {("+" | "-") product}
product  = signed {("*" | "/") signed}
signed   = ("+" | "-") signed | atom ["^" signed]
atom     = number | "(" sum ")" | name {"'"} ["(" sum {"," sum} ")"]
"""

from functools import lru_cache

from pbf_core.problem import limits
from pbf_core.problem.formulas.syntax import (
    FUNCTIONS,
    Brackets,
    Call,
    Expression,
    Name,
    Number,
    Power,
    Product,
    Relation,
    Sum,
)
from pbf_core.problem.formulas.tokens import Token, tokenize
from pbf_core.problem.messages import in_line, quote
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


def parse_relation(line: str) -> Relation:
    parser = _Parser(line)
    sides, signs = [parser.sum()], []
    while parser.next.kind in _COMPARISONS:
        signs.append(parser.take().kind)
        sides.append(parser.sum())
    parser.expect("end")
    if not signs:
        raise in_line(line, 'a constraint needs =, <= or >=. Did you mean to end it with "= 0"?')
    if len(set(signs)) > 1:
        raise in_line(line, "a chain must run one way, as in a <= x <= b. Split it into two lines.")
    return Relation(tuple(sides), tuple(signs))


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
            raise self.error(self.what_is_wrong_after_a_value())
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
            raise self.error(self.what_is_wrong_before_a_value())
        self.take()
        inside = self.sum()
        self.expect(")")
        return Brackets(inside)

    def name_or_call(self) -> Expression:
        word, primes = self.take().text, 0
        while self.next.kind == "'":
            self.take()
            primes += 1
        if primes > limits.DERIVATIVE_ORDER:
            raise self.error(f"the limit on a derivative's order is {limits.DERIVATIVE_ORDER}.")
        if word in FUNCTIONS and self.next.kind == "^":
            raise self.error(f"a power goes after the brackets. Write {word}(x)^2.")
        if self.next.kind != "(":
            return Name(word, primes)
        self.take()
        arguments = [self.sum()]
        while self.next.kind == ",":
            takes_more = word.endswith("tan2") and len(arguments) == 1
            if not takes_more and self.decimal_comma():
                break
            self.take()
            arguments.append(self.sum())
        self.expect(")")
        return Call(Name(word, primes), tuple(arguments))

    def decimal_comma(self) -> str:
        """Advice, if the next token is a comma squeezed between two numbers."""
        before, comma, after = self.tokens[self.position - 1 : self.position + 2]
        squeezed = before.end == comma.start and comma.end == after.start
        if not (squeezed and before.kind == after.kind == "number"):
            return ""
        whole, part = before.text[:20], after.text[:20]
        thousands = f", or {whole}{part} if the comma marks thousands" if len(part) == 3 else ""
        return f"numbers take a decimal point, not a comma. Write {whole}.{part}{thousands}."

    def what_is_wrong_before_a_value(self) -> str:
        if self.position == 0 and self.next.kind == "end":
            return "the formula is empty."
        if self.next.kind == "end":
            return f"a value is missing after the last {quote(self.tokens[-2].text)}."
        return f"a number or a name is missing before {quote(self.next.text)}."

    def what_is_wrong_after_a_value(self) -> str:
        before, token = self.tokens[self.position - 1], self.next
        left, right = before.text[:60], token.text[:60]
        match token.kind:
            case "end":
                return 'a bracket is not closed. Add ")".'
            case ")":
                return 'a ")" closes nothing. Remove it, or add its "(".'
            case ",":
                return self.decimal_comma() or (
                    "a comma is out of place. Give each constraint its own pair of quotes."
                )
            case "<" | ">":
                return f"a strict inequality has no optimum on its edge. Write {token.kind}=."
            case "=" | "<=" | ">=":
                opened = sum(
                    (seen.kind == "(") - (seen.kind == ")") for seen in self.tokens[: self.position]
                )
                if opened:
                    return f'a bracket is not closed before "{right}". Add ")".'
                return f'"{right}" belongs in subject_to. Here, write only the formula.'
            case "'":
                return "a prime goes straight after a name, as in x' or x'(0)."
        if left in FUNCTIONS:
            return f"{left} needs brackets. Write {left}({right})."
        if right == "dt":
            return 'write an integral as integral(u^2), without "dt".'
        if before.kind == token.kind == "number":
            return (
                f"two numbers, {left} and {right}, stand side by side. Write one, such as 1000.5."
            )
        fix = "Put * there" if before.kind in (")", "'") else f"Write {left}*{right}"
        fix += "…)" if fix.endswith("(") else ""
        return f'an operator is missing between "{left}" and "{right}". {fix}.'
