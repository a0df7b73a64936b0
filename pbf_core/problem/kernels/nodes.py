"""A straight-line program in which each distinct operation appears once.

A node is its index, so arguments always come before their uses.
"""

import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np

from pbf_core.problem import limits
from pbf_core.problem.formulas.syntax import FUNCTIONS
from pbf_core.problem.model import ProblemError

# (operation, *arguments), or (one of LEAVES, key). An operation is a name or a table's `Lookup`.
Entry = tuple[Any, ...]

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
    "maximum": np.maximum,
    "minimum": np.minimum,
    "choose": lambda gap, above, otherwise: np.asarray(np.where(gap > 0, above, otherwise))[()],
    # The exponent in the derivative of x^n. Stopping at 0 avoids 0 * x^-1, which is NaN at x = 0.
    "lowered": lambda exponent: exponent - (exponent != 0),
}


def function_of(operation: Any) -> Callable[..., Any]:
    return OPERATIONS[operation] if isinstance(operation, str) else operation  # type: ignore[no-any-return]


def run(program: Sequence[tuple[int, Entry]], leaves: Mapping[Any, Any]) -> dict[int, Any]:
    """The value of each node, given those of the constants and variables by key."""
    values: dict[int, Any] = {}
    with np.errstate(all="ignore"):
        for node, (operation, *arguments) in program:
            if operation in LEAVES:
                key = arguments[0]
                values[node] = np.float64(key if operation == "number" else leaves[key])
            else:
                values[node] = function_of(operation)(*[values[each] for each in arguments])
    return values


class Nodes:
    def __init__(self) -> None:
        self.nodes: list[Entry] = []
        self.masks: list[int] = []  # one bit for each variable that a node depends on
        self.variables: list[int] = []  # the node of each bit
        self._index: dict[Entry, int] = {}
        self._steps = 0
        self.zero, self.one, self.minus_one = map(self.number, (0, 1, -1))

    def number(self, value: float) -> int:
        return self._intern(("number", float(value)), 0)

    def constant(self, name: Hashable) -> int:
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

    def program(self, roots: Iterable[int]) -> list[tuple[int, Entry]]:
        return [(node, self.nodes[node]) for node in self.under(roots)]

    def spend(self, steps: int) -> None:
        """Counts a sweep, which takes time even when it finds every node already there."""
        self._steps += steps
        if self._steps > limits.DIFFERENTIATION_STEPS:
            raise _too_large(f"{limits.DIFFERENTIATION_STEPS:,} steps to differentiate")

    def copy(self) -> Self:
        twin = type(self)()
        twin.nodes, twin.masks, twin._steps = self.nodes.copy(), self.masks.copy(), self._steps
        twin.variables, twin._index = self.variables.copy(), self._index.copy()
        return twin

    def _operation(self, operation: Any, *arguments: int) -> int:
        mask = 0
        for argument in arguments:
            mask |= self.masks[argument]
        if not mask and None not in (literals := [self.literal(each) for each in arguments]):
            with np.errstate(all="ignore"):
                return self.number(function_of(operation)(*map(np.float64, literals)))
        return self._intern((operation, *arguments), mask)

    def _intern(self, entry: Entry, mask: int) -> int:
        node = self._index.setdefault(entry, len(self.nodes))
        if node == len(self.nodes):
            if node >= limits.OPERATIONS:
                raise _too_large(f"{limits.OPERATIONS:,} operations, derivatives included")
            self.nodes.append(entry)
            self.masks.append(mask)
        return node


def _too_large(limit: str) -> ProblemError:
    return ProblemError(
        f"The formulas need more than the limit of {limit}. Simplify them, or give their large "
        "parts names under algebraic, each with its equation."
    )
