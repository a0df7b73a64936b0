"""The rows into which a problem's lines are sorted."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Row(NamedTuple):
    node: int
    line: str


@dataclass(frozen=True)
class Linear:
    """The line slope · variable + offset ≥ 0, or = 0, with constant nodes for coefficients."""

    variable: int
    slope: int
    offset: int
    line: str
    is_equation: bool


@dataclass
class Stage:
    """All that holds over time in one phase, or in a problem without phases."""

    phase: int | None
    running_cost: int
    integrands: dict[int, Row] = field(default_factory=dict)
    equations: list[Row] = field(default_factory=list)
    inequalities: list[Row] = field(default_factory=list)
    bounds: list[Linear] = field(default_factory=list)
    conditions: list[Linear] = field(default_factory=list)  # equations in one function alone
