"""Problems stated in a TOML file of formulas."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any

from pbf_core.problem.files import fields
from pbf_core.problem.files.decoding import read_bytes
from pbf_core.problem.files.reading import read_document
from pbf_core.problem.files.schema import read_statement
from pbf_core.problem.formulas.spelling import plain, spelled_out
from pbf_core.problem.guesses import find_unknown
from pbf_core.problem.lowering.assembly import compiler_of
from pbf_core.problem.lowering.binding import bind
from pbf_core.problem.lowering.constants import constant_values, find_constant, range_values
from pbf_core.problem.messages import LineError
from pbf_core.problem.model import ProblemError
from pbf_core.problem.problem import Problem
from pbf_core.problem.scene import check_scene
from pbf_core.problem.statement import Statement
from pbf_core.problem.typesetting import problem_latex


def loads(text: str | bytes) -> Problem:
    """The problem in the text or the bytes of a problem file."""
    text, document = read_document(text)
    statement = read_statement(document)
    try:
        return TextProblem(statement, (text, statement))
    except LineError as error:
        raise ProblemError(_with_line_number(error, text)) from None


def read_file(path: str | Path) -> Problem:
    return loads(read_bytes(path))


def _with_line_number(error: LineError, text: str) -> str:
    found = [
        number
        for number, line in enumerate(text.split("\n"), start=1)
        if f'"{error.formula}"' in line and not line.lstrip().startswith("#")
    ]
    return f"Line {found[0]}, in{str(error).removeprefix('In')}" if len(found) == 1 else str(error)


class TextProblem(Problem):
    """`origin` is the text that was loaded, with its own statement."""

    def __init__(self, statement: Statement, origin: tuple[str, Statement]) -> None:
        self._statement, self._origin = statement, origin
        compiler = compiler_of(statement.formulas)
        self._parsed = compiler.structure.parsed
        self._scope = self._parsed.scope
        self._constants = constant_values(statement.constants, self._scope)
        self.title, self.description = statement.title, statement.description
        self.reference = statement.reference
        self.constants = MappingProxyType(self._constants)
        self.ranges = range_values(statement.ranges, self._scope, self._constants)
        self.model = bind(compiler, self._constants, statement.guess)
        self.formulas, self.scene = statement.formulas, MappingProxyType(statement.scene)
        check_scene(self.scene, self.formulas)

    @cached_property
    def text(self) -> str:
        from pbf_core.problem.files.writing import rewritten  # Spares a plain solve the import.

        return rewritten(*self._origin, self._statement)

    def with_constants(self, /, **values: float) -> Problem:
        statement, changes = self._statement, {}
        for word, given in values.items():
            name = find_constant(plain(word), self._scope, self._constants)
            changes[name] = fields.number(given, f"The constant {name}")
        changed = {name: value for name, value in changes.items() if value != self._constants[name]}
        if not changed:
            return self
        constants = {**statement.constants, **changed}
        # A formula that was asked to keep its value must not follow the constants that it uses.
        followed = constant_values(constants, self._scope)
        constants |= {name: value for name, value in changes.items() if followed[name] != value}
        return TextProblem(replace(statement, constants=constants, reference=None), self._origin)

    def with_guess(self, guess: Mapping[str, Any] | None = None, /, **more: Any) -> Problem:
        table = dict(self._statement.guess)
        written = {spelled_out(word): word for word in table}
        for word, given in {**(guess or {}), **more}.items():
            name = find_unknown(plain(str(word)), self.model.functions + self.parameters)
            key = name if name in table else written.get(spelled_out(name), name)
            if given is None:
                table.pop(key, None)
            else:
                table[key] = fields.guess(given, name)
        return TextProblem(replace(self._statement, guess=table), self._origin)

    def latex(self) -> str:
        return problem_latex(self._parsed, self._constants)

    def __reduce__(self) -> tuple[Any, ...]:
        return loads, (self.text,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TextProblem) and self._statement == other._statement

    def __hash__(self) -> int:
        return hash(self._statement.formulas)
