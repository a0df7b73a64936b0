"""Arithmetic on nodes, with the simplifications that are always safe.

Constant factors move to the front of a product, where they merge and are worked out before a
solve. Nothing is cancelled: 0*log(x) and x/x keep their domains.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from pbf_core.problem.kernels.nodes import Nodes


class Graph(Nodes):
    def apply(self, operation: Any, *arguments: int) -> int:
        if operation in ("add", "subtract", "multiply", "divide", "power"):
            return int(getattr(self, operation)(*arguments))
        if operation == self.nodes[arguments[0]][0] == "abs":
            return arguments[0]
        if operation in ("maximum", "minimum", "choose") and arguments[-1] == arguments[-2]:
            return arguments[-1]
        if operation == "choose" and (gap := self.literal(arguments[0])) is not None:
            return arguments[1 if gap > 0 else 2]
        return self._operation(operation, *arguments)

    def add(self, left: int, right: int) -> int:
        if self.zero in (left, right):
            return right if left == self.zero else left
        (a, x), (b, y) = self.split(left), self.split(right)
        if x == y != self.one:
            return self.multiply(self.add(a, b), x)
        if b == self.minus_one and y != self.one:
            return self._operation("subtract", left, y)
        if a == self.minus_one and x != self.one:
            return self._operation("subtract", right, x)
        return self._operation("add", *sorted((left, right)))

    def subtract(self, left: int, right: int) -> int:
        if self.masks[right] and left != self.zero and self.split(right)[0] != self.minus_one:
            return self._operation("subtract", left, right)
        return self.add(left, self.negate(right))

    def negate(self, node: int) -> int:
        return self.multiply(self.minus_one, node)

    def multiply(self, left: int, right: int) -> int:
        if self.one in (left, right):
            return right if left == self.one else left
        (a, x), (b, y) = self.split(left), self.split(right)
        rest = self.power(x, self.number(2)) if x == y != self.one else self._times(*sorted((x, y)))
        return self._times(self._times(*sorted((a, b))), rest)

    def divide(self, left: int, right: int) -> int:
        (a, x), (b, y) = self.split(left), self.split(right)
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
        if inner[0] == "sqrt" and (value % 2 == 1 or self._is_never_negative(inner[1])):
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
        order = self.under([root], sum(self.masks[variable] for variable in replacements))
        self.spend(len(order))
        for node in order:
            if node not in new:
                arguments = (new.get(argument, argument) for argument in self.arguments(node))
                new[node] = self.apply(self.nodes[node][0], *arguments)
        return new.get(root, root)

    def rewritten(
        self, roots: Sequence[int], rules: Mapping[int, Callable[[list[int]], int]]
    ) -> list[int]:
        """The roots with some nodes replaced, each by its rule applied to its new arguments."""
        new: dict[int, int] = {}
        for node in self.under(roots, mask=-1) if rules else ():
            old = self.arguments(node)
            arguments = [new.get(argument, argument) for argument in old]
            if node in rules:
                new[node] = rules[node](arguments)
            elif tuple(arguments) != old:
                new[node] = self.apply(self.nodes[node][0], *arguments)
        return [new.get(root, root) for root in roots]

    def factors(self, root: int) -> list[int]:
        """What the root is the product of, as far as a few steps show."""
        found, pending = list[int](), [root]
        while pending:
            node = pending.pop()
            if self.nodes[node][0] == "multiply" and len(found) + len(pending) < 50:
                pending += self.arguments(node)
            else:
                found.append(node)
        return found

    def split(self, node: int) -> tuple[int, int]:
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
        pending, seen = [root], {root}
        while pending:
            node = pending.pop()
            self.spend(1)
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
