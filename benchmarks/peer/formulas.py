"""Read a problem file into CasADi expressions, sharing no code with the package's own parser."""

import ast
import operator
import re
import tomllib
from dataclasses import dataclass, field
from math import inf, pi
from typing import Any

import casadi as ca

OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
SPELLED_ALIKE = "sin cos tan asin acos atan atan2 sinh cosh tanh exp log sqrt"
FUNCTIONS = {name: getattr(ca, name) for name in SPELLED_ALIKE.split()} | {"abs": ca.fabs}


@dataclass(frozen=True)
class Row:
    """The constraint 0 ≤ value ≤ upper, where upper is zero or infinite."""

    value: ca.SX
    upper: float


@dataclass
class PointValue:
    """A function's value at one time, and the number that a line pins it to, if any."""

    name: str
    time: ca.SX
    symbol: ca.SX
    pinned: float | None = None


@dataclass
class Formulas:
    """A problem whose differential equations are explicit, as all of the catalogue's are."""

    table: dict[str, Any]
    symbols: dict[str, ca.SX] = field(default_factory=dict)
    rates: dict[str, ca.SX] = field(default_factory=dict)
    bounds: dict[str, list[float]] = field(default_factory=dict)
    path_rows: list[Row] = field(default_factory=list)
    point_rows: list[Row] = field(default_factory=list)
    point_values: dict[str, PointValue] = field(default_factory=dict)
    integrals: list[tuple[ca.SX, ca.SX]] = field(default_factory=list)  # symbol, integrand

    def __post_init__(self) -> None:
        table = self.table
        self.states: list[str] = table.get("states", [])
        self.inputs: list[str] = table.get("controls", []) + table.get("algebraic", [])
        self.parameters: list[str] = table.get("parameters", [])
        for name in (*self.states, *self.inputs, *self.parameters, "t"):
            self.symbols[name] = ca.SX.sym(name)
            self.bounds[name] = [-inf, inf]
        self.names: dict[str, Any] = {"pi": pi, **self.symbols}
        for name, text in (table.get("constants", {}) | table.get("definitions", {})).items():
            self.names[name] = self.read(text)
        self.start, self.end = (self.read(time) for time in table["time"])
        self.sense = -1 if "maximize" in table else 1
        self.objective = self.read(table["maximize" if "maximize" in table else "minimize"])
        for line in table["subject_to"]:
            self._add_line(line)
        if set(self.rates) != set(self.states):
            raise ValueError("The peer needs one line x' = ... for each state.")

    def vector(self, names: list[str]) -> ca.SX:
        return ca.vertcat(ca.SX(0, 1), *(self.symbols[name] for name in names))

    def read(self, formula: str | float) -> ca.SX:
        return self._walk(ast.parse(str(formula).strip().replace("^", "**"), mode="eval").body)

    def _walk(self, node: ast.expr) -> ca.SX:
        match node:
            case ast.Constant(value=float() | int() as number):
                return ca.SX(number)
            case ast.Name(id=name):
                return ca.SX(self.names[name])
            case ast.UnaryOp(op=sign, operand=operand):
                return OPERATORS[type(sign)](self._walk(operand))
            case ast.BinOp(left=left, op=sign, right=right):
                return OPERATORS[type(sign)](self._walk(left), self._walk(right))
            case ast.Call(func=ast.Name(id="integral"), args=[integrand]):
                self.integrals.append((ca.SX.sym("integral"), self._walk(integrand)))
                return self.integrals[-1][0]
            case ast.Call(func=ast.Name(id=name), args=[time]) if name in self.symbols:
                text = ast.unparse(node)
                fresh = PointValue(name, self._walk(time), ca.SX.sym(text))
                return self.point_values.setdefault(text, fresh).symbol
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return FUNCTIONS[name](*map(self._walk, arguments))
        raise ValueError(f"The peer cannot read {ast.unparse(node)}.")

    def _add_line(self, line: str) -> None:
        if explicit := re.fullmatch(r"\s*(\w+)'\s*=([^']*)", line):
            self.rates[explicit[1]] = self.read(explicit[2])
            return
        if "'" in line:
            raise ValueError(f"The peer takes explicit differential equations only, not {line}.")
        parts = re.split(r"(<=|>=|=)", line)
        sides = [self.read(part) for part in parts[::2]]
        for left, sign, right in zip(sides, parts[1::2], sides[1:], strict=False):
            if sign == "=":
                self._add_equation(left, right)
            else:
                self._add_inequality(*((left, right) if sign == "<=" else (right, left)))

    def _add_equation(self, left: ca.SX, right: ca.SX) -> None:
        for point in self.point_values.values():
            if ca.is_equal(left, point.symbol) and right.is_constant():
                point.pinned = float(right)
                return
        self._add_row(Row(left - right, 0.0))

    def _add_inequality(self, low: ca.SX, high: ca.SX) -> None:
        if low.is_constant() and high.is_symbolic() and high.name() in self.bounds:
            self.bounds[high.name()][0] = max(self.bounds[high.name()][0], float(low))
        elif high.is_constant() and low.is_symbolic() and low.name() in self.bounds:
            self.bounds[low.name()][1] = min(self.bounds[low.name()][1], float(high))
        else:
            self._add_row(Row(high - low, inf))

    def _add_row(self, row: Row) -> None:
        on_path = ca.depends_on(row.value, self.vector(self.states + self.inputs))
        (self.path_rows if on_path else self.point_rows).append(row)


def read_formulas(text: str) -> Formulas:
    return Formulas(tomllib.loads(text))
