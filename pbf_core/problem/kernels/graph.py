"""A straight-line program in which each distinct operation appears once.

A node is its index, so arguments always come before their uses. Constant factors are moved to the
front of a product, where they merge and are worked out before a solve. Nothing is cancelled:
0*log(x) and x/x keep their domains.
"""

import operator
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from pbf_core.problem import limits
from pbf_core.problem.formulas.syntax import FUNCTIONS
from pbf_core.problem.model import ProblemError

LEAVES = ("number", "constant", "variable")
OPERATIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in FUNCTIONS if name != "integral"},
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": np.power,
    "reciprocal": np.reciprocal,
    "sign": np.sign,
    # The exponent in the derivative of x^n. Stopping at 0 avoids 0 * x^-1, which is NaN at x = 0.
    "lowered": lambda exponent: exponent - (exponent != 0),
}


class Graph:
    def __init__(self) -> None:
        self.nodes: list[tuple[Any, ...]] = []  # (operation, *arguments) or (leaf kind, key)
        self.masks: list[int] = []  # one bit for each variable that a node depends on
        self.variables: list[int] = []  # the node of each bit
        self._index: dict[tuple[Any, ...], int] = {}
        self.zero, self.one, self.minus_one = map(self.number, (0, 1, -1))

    def number(self, value: float) -> int:
        return self._intern(("number", float(value)), 0)

    def constant(self, name: str) -> int:
        return self._intern(("constant", name), 0)

    def variable(self, key: Hashable) -> int:
        if ("variable", key) not in self._index:
            self.variables.append(self._intern(("variable", key), 1 << len(self.variables)))
        return self._index["variable", key]

    def literal(self, node: int) -> float | None:
        return self.nodes[node][1] if self.nodes[node][0] == "number" else None

    def arguments(self, node: int) -> tuple[int, ...]:
        return () if self.nodes[node][0] in LEAVES else self.nodes[node][1:]

    def variables_of(self, node: int) -> list[int]:
        mask, found = self.masks[node], []
        while mask:
            found.append(self.variables[(mask & -mask).bit_length() - 1])
            mask &= mask - 1
        return found

    def under(self, roots: Iterable[int], mask: int | None = None) -> list[int]:
        """The nodes that the roots need, in order; with a mask, those that depend on its bits."""
        seen, pending = set(), list(roots)
        while pending:
            node = pending.pop()
            if node not in seen and (mask is None or self.masks[node] & mask):
                seen.add(node)
                pending += self.arguments(node)
        return sorted(seen)

    def apply(self, operation: str, *arguments: int) -> int:
        if operation in ("add", "subtract", "multiply", "divide", "power"):
            return int(getattr(self, operation)(*arguments))
        return self._operation(operation, *arguments)

    def add(self, left: int, right: int) -> int:
        if self.zero in (left, right):
            return right if left == self.zero else left
        (a, x), (b, y) = self._split(left), self._split(right)
        if x == y != self.one:
            return self.multiply(self.add(a, b), x)
        if b == self.minus_one and y != self.one:
            return self._operation("subtract", left, y)
        if a == self.minus_one and x != self.one:
            return self._operation("subtract", right, x)
        return self._operation("add", *sorted((left, right)))

    def subtract(self, left: int, right: int) -> int:
        if self.masks[right] and left != self.zero and self._split(right)[0] != self.minus_one:
            return self._operation("subtract", left, right)
        return self.add(left, self.negate(right))

    def negate(self, node: int) -> int:
        return self.multiply(self.minus_one, node)

    def multiply(self, left: int, right: int) -> int:
        if self.one in (left, right):
            return right if left == self.one else left
        (a, x), (b, y) = self._split(left), self._split(right)
        rest = self.power(x, self.number(2)) if x == y != self.one else self._times(*sorted((x, y)))
        return self._times(self._times(*sorted((a, b))), rest)

    def divide(self, left: int, right: int) -> int:
        (a, x), (b, y) = self._split(left), self._split(right)
        factor = a if b == self.one else self._operation("divide", a, b)
        inverse = y if y == self.one else self._operation("reciprocal", y)
        return self.multiply(factor, self.multiply(x, inverse))

    def power(self, base: int, exponent: int) -> int:
        value, inner = self.literal(exponent), self.nodes[base]
        if value is None or not self.masks[base]:
            return self._operation("power", base, exponent)
        if value == 1:
            return base
        if value == 0.5:
            return self._operation("sqrt", base)
        if value < 0 and (value.is_integer() or value == -0.5):
            return self.divide(self.one, self.power(base, self.number(-value)))
        # Both keep the domain, and give derivatives at zero that the chain rule would miss.
        if inner[0] == "sqrt" and (value % 2 or self._is_never_negative(inner[1])):
            return self.power(inner[1], self.number(value / 2))
        if inner[0] == "abs" and value % 2 == 0:
            return self.power(inner[1], exponent)
        return self._operation("power", base, exponent)

    def total(self, terms: Iterable[int]) -> int:
        result = self.zero
        for term in terms:
            result = self.add(result, term)
        return result

    def substitute(self, root: int, replacements: Mapping[int, int]) -> int:
        """The root with some of its variables replaced by other nodes."""
        new = dict(replacements)
        for node in self.under([root], sum(self.masks[variable] for variable in replacements)):
            if node not in new:
                arguments = (new.get(argument, argument) for argument in self.arguments(node))
                new[node] = self.apply(self.nodes[node][0], *arguments)
        return new.get(root, root)

    def copy(self) -> "Graph":
        twin = Graph()
        twin.nodes, twin.masks = self.nodes.copy(), self.masks.copy()
        twin.variables, twin._index = self.variables.copy(), self._index.copy()
        return twin

    def evaluate(self, order: Iterable[int], leaves: Mapping[Any, Any]) -> dict[int, Any]:
        """The values of nodes listed by `under`, given those of constants and variables by key."""
        values: dict[int, Any] = {}
        with np.errstate(all="ignore"):
            for node in order:
                operation, *arguments = self.nodes[node]
                if operation in LEAVES:
                    key = arguments[0]
                    values[node] = np.float64(key if operation == "number" else leaves[key])
                else:
                    values[node] = OPERATIONS[operation](*[values[each] for each in arguments])
        return values

    def _split(self, node: int) -> tuple[int, int]:
        """A constant factor and the rest."""
        if not self.masks[node]:
            return node, self.one
        entry = self.nodes[node]
        if entry[0] == "multiply" and not self.masks[entry[1]]:
            return entry[1], entry[2]
        return self.one, node

    def _times(self, left: int, right: int) -> int:
        if self.one in (left, right):
            return right if left == self.one else left
        return self._operation("multiply", left, right)

    def _is_never_negative(self, root: int) -> bool:
        """Whether the root is plainly a sum of squares."""
        pending, seen = [root], set()
        while pending:
            node = pending.pop()
            operation, *arguments = self.nodes[node]
            if operation in ("add", "multiply"):
                pending += set(arguments) - seen
                seen.update(arguments)
            elif operation == "number":
                if arguments[0] < 0:
                    return False
            elif operation != "power" or (self.literal(arguments[1]) or 1) % 2:
                return False
        return True

    def _operation(self, operation: str, *arguments: int) -> int:
        mask = self.masks[arguments[0]] | self.masks[arguments[-1]]
        if not mask and None not in (literals := [self.literal(each) for each in arguments]):
            with np.errstate(all="ignore"):
                return self.number(OPERATIONS[operation](*map(np.float64, literals)))
        return self._intern((operation, *arguments), mask)

    def _intern(self, entry: tuple[Any, ...], mask: int) -> int:
        node = self._index.setdefault(entry, len(self.nodes))
        if node == len(self.nodes):
            if node >= limits.OPERATIONS:
                raise ProblemError(
                    "The formulas and their derivatives need more than the limit of "
                    f"{limits.OPERATIONS:,} operations. Simplify them, or name their large parts "
                    "as algebraic variables."
                )
            self.nodes.append(entry)
            self.masks.append(mask)
        return node
