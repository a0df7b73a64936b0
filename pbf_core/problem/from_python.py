"""Problems stated as Python functions, written with NumPy."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Unpack

import numpy as np

from pbf_core.problem import limits
from pbf_core.problem.files import fields
from pbf_core.problem.formulas.latex import latex_name, latex_number
from pbf_core.problem.guesses import find_unknown
from pbf_core.problem.messages import did_you_mean, listing
from pbf_core.problem.model import ProblemError
from pbf_core.problem.problem import Problem
from pbf_core.problem.python.parts import Declarations, Parts
from pbf_core.problem.typesetting import constant_rows, grouped, layout


def from_functions(**parts: Unpack[Parts]) -> Problem:
    """A problem of named unknowns. Each function takes one argument, `at`, that holds them.

    Names: `states`, `controls`, `algebraic`, `parameters`, and the dict `constants`.
    `time` is (start, end): numbers, or names of parameters or constants.

    Over time, with `at.x`, `at.dot.x` and `at.t`: `running_cost`, `dynamics` (the states'
    derivatives), `equations` (= 0), `inequalities` (≥ 0), and the dict `integrals` of integrands.

    Once, with point values such as `at.x(0)` and `at.x(at.tf)` and with each integral by name:
    `terminal_cost`, `point_equations` (= 0) and `point_inequalities` (≥ 0).

    Also `bounds={"u": (-1, 1)}`, `guess`, `maximize`, `title` and `description`.

    docs/python-problems.md explains `phases`, `breaks`, `tables`, `delays` with `history`, and
    `data` with `misfits` or `data_cost`.
    """
    return PythonProblem(parts)


def _plain(name: str) -> str:
    return "".join(letter if letter.isalnum() else " " for letter in name)


def _copied(given: Any) -> Any:
    """So that the caller's later changes to a dict, a list or an array do not reach us."""
    if isinstance(given, Mapping):
        return {key: _copied(value) for key, value in given.items()}
    if isinstance(given, list):
        return list(map(_copied, given))
    return given.copy() if isinstance(given, np.ndarray) else given


class PythonProblem(Problem):
    def __init__(self, parts: Parts) -> None:
        self._parts = _copied(parts)
        self._names = Declarations(self._parts)
        title, description = parts.get("title", "Untitled problem"), parts.get("description", "")
        self.title = fields.text(title, "title", limits.TITLE_CHARACTERS)
        self.description = fields.text(description, "description", limits.DESCRIPTION_CHARACTERS)
        self.constants = MappingProxyType(self._names.constants)
        self._parts["data"] = self._names.data or None
        self.tables = MappingProxyType(self._names.tables)
        self.data = MappingProxyType(self._names.data)
        self.ranges = {}
        self.reference = None
        self.refresh()

    def refresh(self) -> None:
        from pbf_core.problem.python.lowering import lower  # Spares problem files the import.

        self.model = lower(self._parts, self._names)

    @property
    def text(self) -> None:
        return None

    def with_constants(self, /, **values: float) -> Problem:
        constants = self._names.constants
        for name in values:
            if name not in constants:
                advice = did_you_mean(name, constants) or f" They are: {listing(constants)}."
                raise ProblemError(f'"{name}" is not a constant of this problem.{advice}')
        return PythonProblem(self._parts | {"constants": constants | values}) if values else self

    def with_guess(self, guess: Mapping[str, Any] | None = None, /, **more: Any) -> Problem:
        given = [*self._parts.get("guess", {}).items(), *(guess or {}).items(), *more.items()]
        table = {find_unknown(str(word), self._names.unknowns): value for word, value in given}
        kept = {name: value for name, value in table.items() if value is not None}
        return PythonProblem(self._parts | {"guess": kept})

    def latex(self) -> str:
        """The outline only, since the functions cannot be read as formulas."""
        model = self.model
        start, end = (
            latex_name(text) if text[0].isalpha() else latex_number(text)
            for text in self._names.time
        )
        rates = [f"{name}'" for name in model.states]
        over_time = ", ".join(map(latex_name, (*rates, *self._names.unknowns, "t")))
        once = [rf"{latex_name(model.functions[probe.function])}(\cdot)" for probe in model.probes]
        scalars = map(latex_name, self._names.integrals + model.parameters)
        at_points = ", ".join([*dict.fromkeys(once), *scalars])
        costs = {
            "running_cost": rf"\int_{{{start}}}^{{{end}}} f({over_time})\,dt",
            "terminal_cost": rf"\varphi({at_points})",
            "misfits": rf"\sum_{{\text{{readings}}}} \|r({over_time})\|^2",
            "data_cost": rf"\sum_{{\text{{readings}}}} \ell({over_time})",
        }
        constraints = {
            f"c({over_time}) = 0": model.path_equations,
            rf"g({over_time}) \ge 0": model.path_inequalities,
            f"b({at_points}) = 0": model.point_equations,
            rf"d({at_points}) \ge 0": model.point_inequalities,
        }
        bounds = [
            [" ".join((latex_name(each.name), sign, latex_number(f"{each.value:.6g}")))]
            for each in model.bounds
            if not each.phases
            for sign in [r"\ge" if each.is_lower else r"\le"]
        ]
        objective = " + ".join(term for key, term in costs.items() if key in model.objective)
        return layout(
            {
                "maximize" if model.sense < 0 else "minimize": [objective],
                "subject to": [row for row, lines in constraints.items() if lines]
                + grouped(bounds),
                "in phases": [", ".join(rf"\text{{{_plain(p.name)}}}" for p in model.phases)]
                * bool(model.phases),
                "where": constant_rows(self.constants),
            }
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return PythonProblem, (self._parts,)
