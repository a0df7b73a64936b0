"""The outcome of an experiment, as plain data that a page or a terminal can show."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from pbf_core.arrays import Floats
from pbf_core.storage.strict_json import json_ready

Verdict = Literal["agrees", "differs", "for information"]
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Finding:
    """A number or a claim of the paper, beside ours. `value` is our number, where there is one."""

    subject: str
    paper: str
    ours: str
    verdict: Verdict
    why: str = ""
    value: float | None = None


@dataclass(frozen=True)
class Series:
    """`role` is a method's name, or "exact", "guess" or "obstacle".

    `variant` tells apart series of one role. With `statuses`, each point is a solve of its own.
    """

    label: str
    role: str
    x: Floats
    y: Floats
    variant: int = 0
    statuses: tuple[str, ...] = ()


@dataclass(frozen=True)
class Plot:
    """A "convergence" plot is of |y| on log axes, and a "matrix" has an entry at each (x, y)."""

    kind: Literal["curves", "convergence", "plane", "matrix"]
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Run:
    """How one solve ended."""

    label: str
    elements: int
    status: str
    message: str
    objective: float
    gap: float | None
    residual: float
    iterations: int
    seconds: float


@dataclass(frozen=True)
class Report:
    name: str
    title: str
    section: str
    setup: str
    findings: tuple[Finding, ...]
    plots: tuple[Plot, ...]
    tables: tuple[Table, ...]
    runs: tuple[Run, ...]

    def to_dict(self) -> dict[str, Any]:
        """Lists, numbers and text only. What is not finite becomes None, since JSON lacks it."""
        plain: dict[str, Any] = json_ready(asdict(self))
        return plain
