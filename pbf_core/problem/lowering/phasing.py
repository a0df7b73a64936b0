"""Constants and definitions, which may stand for something else in each phase.

A line is translated once, with a variable for each such name. It is then put into a phase by
substituting what the name means there.
"""

from collections.abc import Callable
from functools import cached_property

from pbf_core.problem.formulas.parser import parse_expression
from pbf_core.problem.formulas.syntax import Expression
from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.lowering.parsed import Parsed
from pbf_core.problem.messages import in_line, quote

_DEEPEST = 12  # definitions of phases that wait for each other; it bounds the recursion


class Phasing:
    def __init__(
        self,
        parsed: Parsed,
        graph: Graph,
        translate: Callable[[Expression, str], int],
        differentiate: Callable[[int, str], int],
    ) -> None:
        self._parsed, self._graph = parsed, graph
        self._translate, self._differentiate = translate, differentiate
        self._phases = parsed.formulas.phases
        self._valued = [set(names) for names in parsed.formulas.settings]
        self._defined = {name for lines in parsed.phases for name in lines.definitions}
        self.differing = self._defined.union(*self._valued)
        self.differing |= {name for phase in self._phases for name, _ in phase.constants}
        self._definitions: dict[tuple[str, int | None], int] = {}
        self._meanings: dict[tuple[int, int | None], int] = {}
        self._waiting: list[tuple[object, int | None]] = []

    def named(self, name: str) -> int:
        is_constant = self._parsed.scope.kinds[name] == "constant"
        if name not in self.differing:
            return self._graph.constant(name) if is_constant else self.definition(name, None)
        if is_constant and name not in self._defined:
            return self._graph.variable(("setting", name))
        return self._graph.variable(("phased", name, 0))

    def definition(self, name: str, phase: int | None) -> int:
        if (name, phase) not in self._definitions:
            lines = self._parsed.top if phase is None else self._parsed.phases[phase]
            tree, line = lines.definitions[name]
            self._definitions[name, phase] = self._once(
                (name, phase), name, line, lambda: self._translate(tree, line)
            )
        return self._definitions[name, phase]

    @cached_property
    def ends(self) -> list[tuple[int, str]]:
        """The start of the horizon and the end of each phase, each with its line."""
        start, end = self._parsed.formulas.time
        found = []
        for line in (start, *(phase.until for phase in self._phases[:-1]), end):
            tree = self._parsed.expander.expand(parse_expression(line), line)
            node = self._once((line, -1), "this time", line, lambda: self._translate(tree, line))  # noqa: B023
            found.append((self.at_top(node, line), line))
        return found

    def in_phase(self, node: int, phase: int | None, line: str) -> int:
        names = self._differing_in(node)
        meanings = {name: self._meaning(name, phase, line) for name in names}
        return self._graph.substitute(node, meanings) if names else node

    def at_top(self, node: int, line: str) -> int:
        return self.in_phase(node, None, line)

    def by_time(self, node: int, line: str, is_before: bool = False) -> int:
        """The node for the whole horizon, with conditions on time to choose among the phases."""
        if not self._differing_in(node):
            return node
        graph, time = self._graph, self._graph.variable(("time",))
        result = self.in_phase(node, len(self._phases) - 1, line)
        for phase in reversed(range(len(self._phases) - 1)):
            own, end = self.in_phase(node, phase, line), self.ends[phase + 1][0]
            if is_before:
                result = graph.apply("choose", graph.subtract(time, end), result, own)
            else:
                result = graph.apply("choose", graph.subtract(end, time), own, result)
        return result

    def at_instant(self, node: int, instant: int, side: str, line: str) -> int:
        """The node as it reads in the phase that holds the instant."""
        if not self._differing_in(node):
            return node
        ends = [end for end, _ in self.ends]
        if instant not in ends:
            return self.by_time(node, line, side == "before")
        place = ends.index(instant)
        before, after = max(place - 1, 0), min(place, len(self._phases) - 1)
        if side:
            return self.in_phase(node, before if side == "before" else after, line)
        found = self.in_phase(node, before, line)
        if found != self.in_phase(node, after, line):
            name, end = self._graph.nodes[self._differing_in(node)[0]][1][1], self.ends[place][1]
            raise in_line(
                line,
                f"{name} may change at {end}, so a value that uses it there is ambiguous. Write "
                f"before(…, {end}) or after(…, {end}).",
            )
        return found

    def _differing_in(self, node: int) -> list[int]:
        variables = self._graph.variables_of(node) if self.differing else ()
        return [v for v in variables if self._graph.nodes[v][1][0] in ("setting", "phased")]

    def _meaning(self, variable: int, phase: int | None, line: str) -> int:
        if (variable, phase) not in self._meanings:
            _, name, *primes = self._graph.nodes[variable][1]
            node = self._once((variable, phase), name, line, lambda: self._value(name, phase, line))
            for _ in range(sum(primes)):
                node = self._differentiate(node, line)
            self._meanings[variable, phase] = node
        return self._meanings[variable, phase]

    def _value(self, name: str, phase: int | None, line: str) -> int:
        if phase is not None and name in self._parsed.phases[phase].definitions:
            return self.in_phase(self.definition(name, phase), phase, line)
        if name in self._valued[0 if phase is None else phase + 1]:
            return self._graph.constant(name if phase is None else (name, phase))
        if name in self._parsed.top.definitions:
            return self.in_phase(self.definition(name, None), phase, line)
        if phase is None:
            raise in_line(
                line,
                f"{name} differs from phase to phase, and this line belongs to none. Write "
                f"before({name}, t1) or after({name}, t1), or give {name} a top-level value.",
            )
        raise in_line(
            line,
            f"{name} has no value in the phase {quote(self._phases[phase].name)}. Give it one "
            "there, or at the top level for the phases that do not.",
        )

    def _once(
        self, key: tuple[object, int | None], name: str, line: str, work: Callable[[], int]
    ) -> int:
        if key in self._waiting:
            raise in_line(line, f"the definition of {name} is circular.")
        if len(self._waiting) > _DEEPEST:
            raise in_line(line, f"definitions of phases nest past the limit of {_DEEPEST} here.")
        self._waiting.append(key)
        try:
            return work()
        finally:
            self._waiting.pop()
