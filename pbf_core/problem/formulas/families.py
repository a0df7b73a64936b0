"""Writes families out: T[i] becomes the plain name T[3], and each `for` one copy for each index."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from pbf_core.problem import limits
from pbf_core.problem.formulas.evaluate import evaluate
from pbf_core.problem.formulas.parser import parse_range
from pbf_core.problem.formulas.scope import Scope
from pbf_core.problem.formulas.syntax import (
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
    walk,
)
from pbf_core.problem.messages import in_line

Indices = Mapping[str, int]
_AT_INDICES = re.compile(r" \(at \w+ = -?\d+(, \w+ = -?\d+)*\)$")


def stem(name: str) -> str:
    """T, of T[3] or T[1..N]."""
    return name.partition("[")[0].strip()


def labelled(line: str, indices: Indices) -> str:
    """How messages and results name one copy of a line."""
    values = ", ".join(f"{name} = {value}" for name, value in indices.items())
    return f"{unlabelled(line)} (at {values})" if indices else line


def unlabelled(line: str) -> str:
    return _AT_INDICES.sub("", line)


def may_have_indices(line: str) -> bool:
    return "[" in line or ".." in line or not line.isascii()


class Expander:
    """`sizes` are the constants that ranges and indices may use."""

    def __init__(self, scope: Scope, sizes: Mapping[str, float]) -> None:
        self._scope, self._sizes = scope, sizes
        self._terms = 0

    def members(self, declared: str) -> list[str]:
        """The names that a declaration such as T[1..N], or a plain name, stands for."""
        if "[" not in declared:
            return [declared]
        numbers = self._range(*parse_range(declared), declared, {})
        if len(numbers) > limits.FUNCTIONS:
            complaint = f"the family has {len(numbers):,} members, past the limit of"
            raise in_line(declared, f"{complaint} {limits.FUNCTIONS}.")
        if not numbers:
            raise in_line(declared, f"the range {numbers.start}..{numbers.stop - 1} is empty.")
        return [f"{stem(declared)}[{number}]" for number in numbers]

    def relations(self, relation: Relation, line: str) -> Iterator[tuple[Relation, str]]:
        if not may_have_indices(line):
            yield relation, line
            return
        for indices in self.each(relation.loops, relation.sides, line, {}):
            sides = tuple(self._visit(side, line, indices) for side in relation.sides)
            yield Relation(sides, relation.signs), labelled(line, indices)

    def expand(self, tree: Expression, line: str, indices: Indices | None = None) -> Expression:
        return self._visit(tree, line, indices or {}) if indices or may_have_indices(line) else tree

    def each(
        self, loops: tuple[Loop, ...], body: tuple[Expression, ...], line: str, indices: Indices
    ) -> Iterator[Indices]:
        """The indices of each copy. The size is checked before the first copy is made."""
        if not loops:
            yield indices
            return
        loop = loops[0]
        if loop.index == "t":
            raise in_line(
                line,
                '"for" runs over an index, not over time. A line holds at all times, or all '
                "through the [[phase]] that it stands in.",
            )
        if loop.index in indices or loop.index in self._scope.kinds or loop.index == "pi":
            raise in_line(line, f"the index {loop.index} is already a name. Use another letter.")
        numbers = self._range(loop.first, loop.last, line, indices)
        self._terms += len(numbers) * max(sum(1 for _ in walk(*body)), 1)
        if self._terms > limits.FAMILY_TERMS:
            raise in_line(
                line,
                f"written out for each index, the formulas pass the limit of "
                f"{limits.FAMILY_TERMS:,} names, numbers and signs. Shorten the ranges.",
            )
        for number in numbers:
            yield from self.each(loops[1:], body, line, {**indices, loop.index: number})

    def _range(self, first: Expression, last: Expression, line: str, indices: Indices) -> range:
        return range(self._whole(first, line, indices), self._whole(last, line, indices) + 1)

    def _whole(self, tree: Expression, line: str, indices: Indices) -> int:
        label = labelled(line, indices)

        def value_of(name: str) -> np.float64:
            if name not in self._sizes:
                raise in_line(
                    label,
                    f"an index or a range is a formula of numbers, indices and constants that are "
                    f"the same in all phases, and {name} is none of these.",
                )
            return np.float64(self._sizes[name])

        with np.errstate(all="ignore"):
            value = float(evaluate(self._visit(tree, line, indices), label, self._scope, value_of))
        if not abs(value) <= 1e9:
            raise in_line(label, f"an index is {value:g}, which is past the limit of 1e9.")
        if abs(value - round(value)) > 1e-9:
            raise in_line(label, f"an index or a range needs a whole number, but has {value:g}.")
        return round(value)

    def _visit(self, tree: Expression, line: str, indices: Indices) -> Expression:
        def visit(node: Expression) -> Expression:
            return self._visit(node, line, indices)

        match tree:
            case Name(word, 0, None) if word in indices:
                return Number(float(indices[word]), str(indices[word]))
            case Name():
                return self._name(tree, line, indices)
            case Call(callee, (Over(body, loops),)) if self._scope.is_over_indices(callee.name):
                copies = [
                    self._visit(body, line, i) for i in self.each(loops, (body,), line, indices)
                ]
                if callee.name == "sum":
                    return Sum(tuple(("+", copy) for copy in copies))
                if not copies:
                    raise in_line(line, f"{callee.name}(…) runs over an empty range.")
                return Call(callee, tuple(copies)) if len(copies) > 1 else copies[0]
            case Call(callee, arguments):
                return Call(self._name(callee, line, indices), tuple(map(visit, arguments)))
            case Over():
                raise in_line(
                    line,
                    '"for" ends a line of subject_to, or stands in the built-in sum, min or max, '
                    "as in sum(x[i]^2 for i in 1..N).",
                )
            case Sum(parts) | Product(parts):
                return type(tree)(tuple((sign, visit(part)) for sign, part in parts))
            case Power(base, exponent):
                return Power(visit(base), visit(exponent))
            case Brackets(inside):
                return Brackets(visit(inside))
            case Comparison(sides, _):
                return replace(tree, sides=tuple(map(visit, sides)))
        return tree

    def _name(self, tree: Name, line: str, indices: Indices) -> Name:
        if tree.name in indices:
            complaint = f"the index {tree.name} is a number. To multiply, write {tree.name}*(…)."
            raise in_line(line, complaint)
        if tree.index is None:
            return tree
        family = self._scope.find(tree.name) or self._scope.resolve(tree.name, line)
        members = self._scope.families.get(family)
        if members is None:
            raise in_line(
                line,
                f'{family} is not a family. Declare one as "{family}[1..N]" among the unknowns; '
                f"for a number that differs by index, use a table and write {family}(i). "
                "Otherwise use round brackets.",
            )
        member = f"{family}[{self._whole(tree.index, line, indices)}]"
        if member not in self._scope.kinds:
            raise in_line(
                labelled(line, indices),
                f"there is no {member}: the family runs from {members[0]} to {members[-1]}. "
                "Narrow the range, and give the end its own line.",
                len(line),
            )
        return Name(member, tree.primes)
