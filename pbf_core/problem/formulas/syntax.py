"""The syntax tree of a formula. It keeps the writer's order of terms and brackets."""

from collections.abc import Iterator
from dataclasses import dataclass

# The built-in functions, with the number of arguments of each.
FUNCTIONS = {
    **dict.fromkeys(("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"), 1),
    **dict.fromkeys(("exp", "log", "sqrt", "abs", "integral"), 1),
    "atan2": 2,
}
SYNONYMS = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2"}
# Built in only where a file does not use the word as a name of its own: least and most arguments.
WORDS = {
    **dict.fromkeys(("min", "max"), (1, 10**6)),
    **dict.fromkeys(("before", "after"), (2, 2)),
    "if": (3, 3),
    "sum": (1, 1),
}
RESERVED = frozenset({"t", "pi", *FUNCTIONS})


@dataclass(frozen=True)
class Number:
    value: float
    text: str


@dataclass(frozen=True)
class Name:
    name: str
    primes: int = 0
    index: "Expression | None" = None  # of a member of a family


@dataclass(frozen=True)
class Call:
    """A built-in function of its arguments, or a point value such as x'(0)."""

    callee: Name
    arguments: tuple["Expression", ...]


@dataclass(frozen=True)
class Sum:
    """Terms, each with "+" or "-" before it. A lone negative term is a negation."""

    terms: tuple[tuple[str, "Expression"], ...]


@dataclass(frozen=True)
class Product:
    """Factors, each with "*" or "/" before it, taken from left to right."""

    factors: tuple[tuple[str, "Expression"], ...]


@dataclass(frozen=True)
class Power:
    base: "Expression"
    exponent: "Expression"


@dataclass(frozen=True)
class Brackets:
    inside: "Expression"


@dataclass(frozen=True)
class Comparison:
    """The condition of an `if`: sides joined by "<", "<=", ">" or ">="."""

    sides: tuple["Expression", ...]
    signs: tuple[str, ...]


@dataclass(frozen=True)
class Loop:
    """for index in first..last"""

    index: str
    first: "Expression"
    last: "Expression"


@dataclass(frozen=True)
class Over:
    """The argument of a sum, min or max that runs over indices."""

    body: "Expression"
    loops: tuple[Loop, ...]


Expression = Number | Name | Call | Sum | Product | Power | Brackets | Comparison | Over


@dataclass(frozen=True)
class Relation:
    """Sides joined by "=", "<=" or ">=": one more side than there are signs."""

    sides: tuple[Expression, ...]
    signs: tuple[str, ...]
    loops: tuple[Loop, ...] = ()


def ends_of(loops: tuple[Loop, ...]) -> list[Expression]:
    return [end for loop in loops for end in (loop.first, loop.last)]


def walk(*roots: Expression) -> Iterator[Expression]:
    """Every node under the roots, the name in a call included."""
    pending = list(roots)
    while pending:
        node = pending.pop()
        yield node
        match node:
            case Call(callee, arguments):
                pending += (callee, *arguments)
            case Sum(parts) | Product(parts):
                pending += (part for _, part in parts)
            case Power(base, exponent):
                pending += (base, exponent)
            case Brackets(inside):
                pending.append(inside)
            case Name(_, _, index) if index is not None:
                pending.append(index)
            case Comparison(sides, _):
                pending += sides
            case Over(body, loops):
                pending += (body, *ends_of(loops))


def names_in(*roots: Expression) -> list[Name]:
    return [node for node in walk(*roots) if isinstance(node, Name)]


def unbracketed(node: Expression) -> Expression:
    while isinstance(node, Brackets):
        node = node.inside
    return node
