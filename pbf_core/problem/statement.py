"""A problem as its file states it: checked for form, with the formulas still text."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pbf_core.problem.data import Data
from pbf_core.problem.tables import Table

# A number, or a formula.
Value = float | str
Guess = Value | tuple[Value, ...]


@dataclass(frozen=True)
class Reference:
    """A known optimal objective and where it comes from."""

    objective: float
    source: str = ""


@dataclass(frozen=True)
class PhaseFormulas:
    """`until` is empty for the last phase."""

    name: str
    until: str
    constraints: tuple[str, ...]
    constants: tuple[tuple[str, Value], ...]
    definitions: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Formulas:
    """All that decides the generated code. The values of the constants are no part of it."""

    states: tuple[str, ...]
    controls: tuple[str, ...]
    algebraic: tuple[str, ...]
    parameters: tuple[str, ...]
    constants: tuple[str, ...]
    definitions: tuple[tuple[str, str], ...]
    time: tuple[str, str]
    objective: str
    maximize: bool
    constraints: tuple[str, ...]
    tables: tuple[tuple[str, Table], ...] = ()
    columns: tuple[str, ...] = ()  # of the data, t included
    phases: tuple[PhaseFormulas, ...] = ()
    history: tuple[tuple[str, str], ...] = ()
    # These two are worked out from the constants, by `lowering.constants.Constants`.
    sizes: tuple[tuple[str, float], ...] = ()  # the constants that ranges and indices use
    # The constants that differ by phase and have a value: at the top level, then in each phase.
    settings: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class Statement:
    title: str
    description: str
    formulas: Formulas
    constants: Mapping[str, Value]
    ranges: Mapping[str, tuple[Value, Value]]
    guess: Mapping[str, Guess]
    reference: Reference | None
    # A drawing does not make it another problem: a saved sweep resumes after one is added.
    scene: Mapping[str, Any] = field(default_factory=dict, compare=False)
    data: Data | None = None
    phase_guesses: tuple[Mapping[str, Guess], ...] = ()
