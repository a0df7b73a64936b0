"""An experiment is a list of independent solves, and a way to read their results.

Every solve starts from its problem's own guess, so whoever runs them may cache them or spread them
over processes.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pbf_core.analysis.errors import signed_gap
from pbf_core.paper.report import Finding, Plot, Report, Run, Table
from pbf_core.problem import Problem
from pbf_core.solution import Solution

PBF, LGR, HS, TR = "PBF", "LGR", "Hermite-Simpson", "Trapezoidal"
METHOD_OF = {PBF: "pbf", LGR: "lgr", HS: "hermite-simpson", TR: "trapezoidal"}
# The paper proposes ω = τ, and this is the value wherever it states one for a single solve.
PAPER_SETTINGS: Mapping[str, Any] = {"degree": 5, "elements": 100, "omega": 1e-10, "tau": 1e-10}


@dataclass(frozen=True)
class Case:
    """One solve. Cases that share a label are one method on several meshes."""

    label: str
    problem: Problem
    options: Mapping[str, Any]


def cases(
    problem: Problem,
    variants: Mapping[str, Mapping[str, Any]],
    meshes: Sequence[int] = (),
    **shared: Any,
) -> list[Case]:
    """Each variant on each mesh. Options default to `shared`, and then to the paper's settings."""
    sizes: list[dict[str, Any]] = [{"elements": elements} for elements in meshes] or [{}]
    return [
        Case(label, problem, {**PAPER_SETTINGS, **shared, **size, **options})
        for label, options in variants.items()
        for size in sizes
    ]


def methods(*labels: str) -> dict[str, dict[str, Any]]:
    return {label: {"method": METHOD_OF[label]} for label in labels or METHOD_OF}


class Results:
    """The solutions of an experiment's cases, by label."""

    def __init__(self, cases: Sequence[Case], solutions: Sequence[Solution]) -> None:
        self.by_label: dict[str, list[Solution]] = {}
        for case, solution in zip(cases, solutions, strict=True):
            self.by_label.setdefault(case.label, []).append(solution)

    def __getitem__(self, label: str) -> Solution:
        """The solution on the finest mesh."""
        return self.by_label[label][-1]

    def on(self, label: str, elements: int) -> Solution:
        return next(each for each in self.by_label[label] if each.elements == elements)


Part = Finding | Plot | Table


@dataclass(frozen=True)
class Experiment:
    """`is_quick` means that all its solves together take about a second."""

    name: str
    title: str
    section: str
    setup: str
    cases: Callable[[], list[Case]]
    read: Callable[[Results], Sequence[Part]]
    is_quick: bool = True

    def report(self, solutions: Sequence[Solution]) -> Report:
        """Compare the solutions of `cases()`, in their order, with the paper."""
        planned = self.cases()
        parts = self.read(Results(planned, solutions))
        return Report(
            self.name,
            self.title,
            self.section,
            self.setup,
            findings=tuple(part for part in parts if isinstance(part, Finding)),
            plots=tuple(part for part in parts if isinstance(part, Plot)),
            tables=tuple(part for part in parts if isinstance(part, Table)),
            runs=tuple(map(_run, planned, solutions)),
        )


def _run(case: Case, solution: Solution) -> Run:
    return Run(
        case.label,
        solution.elements,
        solution.status,
        solution.message,
        solution.objective,
        signed_gap(solution),
        solution.residual,
        solution.iterations,
        solution.seconds,
    )
