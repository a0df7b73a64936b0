"""Finds the scene to draw, and the names that its formulas may use."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.files.reading import read_document
from pbf_core.problem.files.schema import read_statement
from pbf_core.problem.from_text import TextProblem
from pbf_core.problem.lowering.parsed import scope_of
from pbf_core.problem.scene import Scene, scene_of
from pbf_core.scene.runs import Run

Drawing = str | Mapping[str, Any]

NO_SCENE = "This problem has no [scene] table, so there is nothing to draw. See docs/scenes.md."
_NO_PROBLEM = read_statement({"states": ["x"], "time": [0, 1], "minimize": "0"}).formulas


def scene_for(
    runs: Sequence[Run],
    problem: Problem | None,
    drawing: Drawing | None,
    constants: Mapping[str, float],
) -> Scene:
    """The drawing, or else the problem's own. It knows the names of the problem and of the runs."""
    table = _read(drawing) if isinstance(drawing, str) else drawing or (problem and problem.scene)
    if not table:
        raise ProblemError(NO_SCENE)
    formulas, taken = replace(_NO_PROBLEM, states=()), set()
    if isinstance(problem, TextProblem):
        formulas = problem.formulas
        taken = {*problem.model.functions, *problem.parameters, *scope_of(formulas).kinds}

    def new(names: list[str]) -> tuple[str, ...]:
        plain = (name for name in names if name[-1] != "'" and name[0] != "_")
        return tuple(name for name in dict.fromkeys(plain) if name not in taken)

    formulas = replace(
        formulas,
        states=formulas.states + new([name for run in runs for name in run.functions]),
        parameters=formulas.parameters + new([name for run in runs for name in run.parameters]),
        constants=formulas.constants + new([name for name in constants if isinstance(name, str)]),
    )
    return scene_of(table, formulas)


def constants_of(problem: Problem | None) -> Mapping[Any, float]:
    """By name, and those that differ by phase by name and phase too."""
    if problem and problem.kinks:
        return problem.kinks.binding.constants.leaves
    return problem.constants if problem else {}


@lru_cache(maxsize=64)
def _read(text: str) -> Mapping[str, Any]:
    document = read_document(text)[1]
    return document["scene"] if list(document) == ["scene"] else document
