"""The variables of a problem's graph, and a formula's value at another time.

They have these keys:

    ("function", name), ("rate", name), ("parameter", name), ("time",), ("column", name)
    ("delayed", function, node of the lag)
    ("probe", function, node of the instant), with a fourth part for a side of a join
    ("integral", node of the integrand), with a third part for a sum over the rows of the data
    ("setting", name) and ("phased", name, primes): a constant and a definition that differ by phase
"""

from typing import Any

from pbf_core.problem import limits
from pbf_core.problem.kernels.calculus import affine
from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.lowering.phasing import Phasing
from pbf_core.problem.messages import in_line

OVER_TIME = ("function", "rate", "time", "delayed", "phased", "column")


class Variables:
    phasing: Phasing

    def __init__(self) -> None:
        self.graph = Graph()
        self.time = self.graph.variable(("time",))
        self.origins: dict[int, str] = {}  # the line that first has each point value and integral

    def key(self, variable: int) -> tuple[Any, ...]:
        return tuple(self.graph.nodes[variable][1])

    def variables(self, node: int, *kinds: str) -> list[int]:
        return [each for each in self.graph.variables_of(node) if self.key(each)[0] in kinds]

    def _at(self, name: str, node: int, instant: int, line: str) -> int:
        if not self.variables(node, *OVER_TIME) or name == "t":
            raise in_line(line, f"{name} is not a function of time. To multiply, write {name}*(…).")
        if instant == self.time:
            return node
        if not self.variables(instant, *OVER_TIME):
            return self.at_instant(node, instant, line)
        graph, node = self.graph, self.phasing.by_time(node, line)
        form = affine(graph, instant, [self.time])
        if self.variables(node, *OVER_TIME) == [self.time] == self.variables(instant, *OVER_TIME):
            return graph.substitute(node, {self.time: instant})
        if form is None or form[1][self.time] != graph.one or graph.masks[form[0]]:
            raise in_line(
                line,
                f"{name}(…) is the value of {name} at one instant, or a delay {name}(t - d) for a "
                f"constant d that is the same in all phases. To find the best d, sweep it. To "
                f"multiply, write {name}*(…).",
            )
        varying = self.variables(node, *OVER_TIME)
        lag = graph.negate(form[0])
        earlier = {v: instant if v == self.time else self._delayed(v, lag, line) for v in varying}
        return graph.substitute(node, earlier)

    def _delayed(self, variable: int, lag: int, line: str) -> int:
        kind, name, *earlier = self.key(variable)
        if kind == "rate":
            raise self._delayed_rate(name, line)
        if kind == "column":
            raise in_line(line, f"the column {name} has a value only in each row of a sum(…).")
        return self._remember(("delayed", name, self.graph.total([lag, *earlier])), line)

    def _delayed_rate(self, name: str, line: str) -> Exception:
        return in_line(
            line,
            f'a derivative cannot be delayed. Add an algebraic variable w with "w = {name}\'", and '
            "write w(t - d).",
        )

    def at_instant(self, node: int, instant: int, line: str, side: str = "") -> int:
        """The node's value at an instant, or just "before" or "after" it."""
        instant = self.phasing.at_top(instant, line)
        node = self.phasing.at_instant(node, instant, side, line)
        values = {self.time: instant}
        for variable in self.variables(node, *OVER_TIME):
            kind, *names = self.key(variable)
            if kind in ("delayed", "column"):
                raise in_line(
                    line,
                    f"the {'column' if kind == 'column' else 'delayed value of'} {names[0]} has no "
                    "point value. Write the instant out, as in x(2 - d); readings go in sum(…).",
                )
            if kind != "time":
                key = "probe", names[0] + "'" * (kind == "rate"), instant
                values[variable] = self._remember((*key, side) if side else key, line)
        return self.graph.substitute(node, values)

    def _remember(self, key: tuple[Any, ...], line: str) -> int:
        variable = self.graph.variable(key)
        self.origins.setdefault(variable, line)
        if len(self.origins) > limits.POINT_VALUES + limits.INTEGRALS + limits.DELAYS:
            raise in_line(
                line,
                f"the problem is past the limit of {limits.POINT_VALUES:,} point values, "
                f"{limits.INTEGRALS} integrals or {limits.DELAYS} delays.",
            )
        return variable
