"""Problems stated in a TOML file of formulas."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any

from pbf_core.problem.data import Data
from pbf_core.problem.files import fields
from pbf_core.problem.files.decoding import read_bytes
from pbf_core.problem.files.linked import with_linked_files
from pbf_core.problem.files.reading import read_document
from pbf_core.problem.files.schema import read_statement
from pbf_core.problem.formulas.families import stem, unlabelled
from pbf_core.problem.formulas.spelling import plain, spelled_out
from pbf_core.problem.guesses import find_unknown
from pbf_core.problem.lowering.assembly import compiler_of
from pbf_core.problem.lowering.binding import Binding
from pbf_core.problem.lowering.constants import Constants, find_constant, range_values
from pbf_core.problem.lowering.kinks import Kinks
from pbf_core.problem.messages import LineError, listing, quote
from pbf_core.problem.model import ProblemError
from pbf_core.problem.problem import Problem
from pbf_core.problem.scene import check_scene
from pbf_core.problem.statement import Statement
from pbf_core.problem.tables import Table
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
    """Unlike `loads`, this also reads the CSV files beside it that the problem names."""
    return loads(with_linked_files(read_bytes(path), Path(path).expanduser().parent))


def _with_line_number(error: LineError, text: str) -> str:
    found = [
        number
        for number, line in enumerate(text.split("\n"), start=1)
        if f'"{unlabelled(error.formula)}"' in line and not line.lstrip().startswith("#")
    ]
    return f"Line {found[0]}, in{str(error).removeprefix('In')}" if len(found) == 1 else str(error)


class TextProblem(Problem):
    """`origin` is the text that was loaded, with its own statement."""

    def __init__(self, statement: Statement, origin: tuple[str, Statement]) -> None:
        self._statement, self._origin = statement, origin
        constants = Constants(statement.formulas, statement.constants)
        compiler = compiler_of(constants.formulas)
        self._parsed = compiler.structure.parsed
        self._scope = self._parsed.scope
        self._constants, self._by_phase = constants.top, constants.by_phase
        self.title, self.description = statement.title, statement.description
        self.reference = statement.reference
        self.constants = MappingProxyType(self._constants)
        self.ranges = range_values(statement.ranges, self._scope, self._constants)
        self.sizes = tuple(name for name, value in constants.formulas.sizes if value.is_integer())
        self.tables = MappingProxyType(dict(statement.formulas.tables))
        self.data = MappingProxyType(statement.data.columns if statement.data else {})
        binding = Binding(compiler, constants, statement)
        self.model, self.kinks = binding.model(), Kinks(binding)
        self.formulas, self.scene = constants.formulas, MappingProxyType(statement.scene)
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
        followed = Constants(statement.formulas, constants).top
        constants |= {name: value for name, value in changes.items() if followed[name] != value}
        return TextProblem(replace(statement, constants=constants, reference=None), self._origin)

    def with_guess(self, guess: Mapping[str, Any] | None = None, /, **more: Any) -> Problem:
        table = dict(self._statement.guess)
        written = {spelled_out(word): word for word in table}
        for word, given in {**(guess or {}), **more}.items():
            name = plain(str(word))
            if stem(name) not in self._scope.families:
                name = find_unknown(name, self.model.functions + self.parameters)
            key = name if name in table else written.get(spelled_out(name), name)
            if given is None:
                table.pop(key, None)
            else:
                table[key] = fields.guess(given, name)
        return TextProblem(replace(self._statement, guess=table), self._origin)

    def with_data(self, data: Any = None, /, **columns: Any) -> Problem:
        if data is not None and not hasattr(data, "items"):
            raise fields.wrong("The data", data, "a dict of columns or a data frame")
        given = {**({} if data is None else dict(data.items())), **columns}
        # Columns that nothing uses may hold anything, such as notes or dates.
        wanted = {name: given[name] for name in given if name in self.data} if self.data else given
        if not wanted:
            raise ProblemError(f"Give columns by name. This problem's are: {listing(self.data)}.")
        readings = Data({**self.data, **wanted})
        if "t" in wanted and (kept := self.data.keys() - wanted.keys()):
            raise ProblemError(f"New times need new values of {listing(sorted(kept))} too.")
        formulas = replace(self._statement.formulas, columns=tuple(readings.columns))
        changed = replace(self._statement, formulas=formulas, data=readings, reference=None)
        return TextProblem(changed, self._origin)

    def with_table(
        self, name: str, x: Any, y: Any = None, z: Any = None, interpolation: str | None = None
    ) -> Problem:
        if name not in self.tables:
            raise ProblemError(
                f"{quote(str(name))} is not a table. The tables are: {listing(self.tables)}."
            )
        if y is None and hasattr(x, "columns"):
            is_grid = len(self.tables[name].axes) == 2
            if not is_grid and len(x.columns) != 2:
                raise ProblemError(f"A data frame for {name} needs two columns: x, and then y.")
            x, y, z = (x.index, x.columns, x) if is_grid else (x.iloc[:, 0], x.iloc[:, 1], None)
        kind = interpolation or self.tables[name].interpolation
        tables = {**self.tables, name: x if isinstance(x, Table) else Table(x, y, z, kind)}
        formulas = replace(self._statement.formulas, tables=tuple(tables.items()))
        return TextProblem(
            replace(self._statement, formulas=formulas, reference=None), self._origin
        )

    def latex(self) -> str:
        rows = len(self.data.get("t", ()))
        return problem_latex(self._parsed, self._constants, self._by_phase, rows)

    def __reduce__(self) -> tuple[Any, ...]:
        return loads, (self.text,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TextProblem) and self._statement == other._statement

    def __hash__(self) -> int:
        return hash(self._statement.formulas)
