"""The keys of a problem file, read into a `Statement`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pbf_core.problem import limits
from pbf_core.problem.data import Data
from pbf_core.problem.files import fields
from pbf_core.problem.formulas.mistakes import ENDLESS
from pbf_core.problem.formulas.spelling import plain
from pbf_core.problem.formulas.tokens import whole_numbers
from pbf_core.problem.messages import check_count, did_you_mean, listing, quote
from pbf_core.problem.model import ProblemError
from pbf_core.problem.statement import Formulas, Guess, PhaseFormulas, Reference, Statement, Value
from pbf_core.problem.tables import Table

FORMAT = 1
_UNKNOWNS = ("states", "controls", "algebraic", "parameters")
_TABLES = ("constants", "definitions", "ranges", "guess", "reference", "history", "data", "tables")
_PHASE_KEYS = ("name", "until", "subject_to", "constants", "definitions", "guess")
_WHOLE = ("integer", "integers", "binary", "discrete", "integer_controls", "binary_controls")
_PLAIN_KEYS = (
    *("format", "title", "description", *_UNKNOWNS),
    *("time", "minimize", "maximize", "subject_to"),
)
_SPELLINGS = {"minimise": "minimize", "maximise": "maximize"}
_MEANT = {
    **dict.fromkeys(("objective", "cost", "min"), "minimize"),
    **dict.fromkeys(("constraints", "equations", "dynamics", "bounds", "st"), "subject_to"),
    **{"name": "title", "horizon": "time", "inputs": "controls", "max": "maximize"},
    **{"phases": "phase", "table": "tables", "end": "until", "method": "interpolation"},
}


def canonical_key(key: str) -> str:
    key = plain(key).strip().lower().replace(" ", "_").replace("-", "_")
    return _SPELLINGS.get(key, key)


def read_statement(document: Mapping[str, Any]) -> Statement:
    # The version comes first, since a later format may have keys that this one lacks.
    for key, given in document.items():
        if canonical_key(key) == "format":
            _check_format(given)
    data = _known_keys(document, (*_PLAIN_KEYS, *_TABLES, "phase", "scene"), "a problem file")
    tables = {key: _table(data, key) for key in _TABLES}
    _check_nothing_fell_into_a_table(data, tables | {"scene": _table(data, "scene")})
    constants, phases = _constants(tables["constants"]), _phases(data.get("phase", []))
    readings = Data(_without_a_file(tables["data"], "[data]")) if "data" in data else None
    check_count(len(tables["tables"]), limits.TABLES, "tables")
    formulas = replace(
        _formulas(data, tuple(constants), tables["definitions"]),
        tables=tuple(_interpolated(name, given) for name, given in tables["tables"].items()),
        columns=tuple(readings.columns) if readings else (),
        phases=tuple(phase for phase, _ in phases),
        history=tuple(
            (
                fields.name_or_family(name, "[history]"),
                fields.formula(given, f"The history of {name}"),
            )
            for name, given in tables["history"].items()
        ),
    )
    return Statement(
        title=fields.text(data.get("title", ""), "title", limits.TITLE_CHARACTERS)
        or "Untitled problem",
        description=fields.text(
            data.get("description", ""), "description", limits.DESCRIPTION_CHARACTERS
        ),
        formulas=formulas,
        constants=constants,
        ranges={
            name: fields.pair(given, f"The range of {quote(name)}", "[0, 2.5]")
            for name, given in tables["ranges"].items()
        },
        guess={name: fields.guess(given, name) for name, given in tables["guess"].items()},
        reference=_reference(tables["reference"]),
        scene=_table(data, "scene"),
        data=readings,
        phase_guesses=tuple(guess for _, guess in phases),
    )


def _constants(table: Mapping[str, Any]) -> dict[str, Value]:
    check_count(len(table), limits.CONSTANTS, "constants")
    for name, given in table.items():
        if isinstance(given, list):
            raise ProblemError(
                f"The constant {quote(name)} is a list, but a constant is one number. For values "
                f"that change with time, write [tables.{name[:60]}] with x = [the times], y = [the "
                f'values] and interpolation = "step" or "linear", and use {name[:60]}(t). For one '
                f"value for each member of a family, write x = [1, 2, …] and use {name[:60]}(i). "
                "Readings go under [data]."
            )
    return {
        fields.name(name, "[constants]"): fields.value(given, f"The constant {quote(name)}")
        for name, given in table.items()
    }


def _definitions(table: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    check_count(len(table), limits.DEFINITIONS, "definitions")
    return tuple(
        (fields.name(name, "[definitions]"), fields.formula(given, f"The definition {name}"))
        for name, given in table.items()
    )


def _constraints(lines: Any) -> tuple[str, ...]:
    if isinstance(lines, str):
        lines = [line for line in lines.splitlines() if line.strip()]
    if not isinstance(lines, list):
        raise fields.wrong("subject_to", lines, """a list, such as ["x' = u", "x(0) = 1"]""")
    check_count(len(lines), limits.CONSTRAINTS, "constraints")
    return tuple(fields.formula(line, "Each line of subject_to") for line in lines)


def _without_a_file(table: Mapping[str, Any], place: str) -> Mapping[str, Any]:
    """`read_file` has put a CSV's numbers in place of its name. Text alone never opens a file."""
    if any(canonical_key(key) == "file" and isinstance(table[key], str) for key in table):
        raise ProblemError(
            f"{place} names a file, which is read only for a problem that is itself loaded from a "
            "file, by pbf.load or the pbf command. Here, put the numbers in the text, or upload "
            "the CSV in the Workbench."
        )
    return table


def _interpolated(word: str, given: Any) -> tuple[str, Table]:
    name = fields.name(word, "[tables]")
    if not isinstance(given, Mapping):
        raise ProblemError(
            f"A table needs a name: write a line such as [tables.price], and x and y below it. "
            f'Here "{name}" stands directly below [tables].'
        )
    place = f"[tables.{name}]"
    keys = _known_keys(_without_a_file(given, place), ("x", "y", "z", "interpolation"), place)
    if "x" not in keys or "y" not in keys:
        raise ProblemError(f"{place} needs x and y, such as x = [0, 1, 2] and y = [5, 7, 6].")
    try:
        return name, Table(**keys)
    except ProblemError as error:
        raise ProblemError(f"In {place}: {error}") from None


def _phases(given: Any) -> list[tuple[PhaseFormulas, dict[str, Guess]]]:
    if not isinstance(given, list) or not all(isinstance(each, Mapping) for each in given):
        raise ProblemError("Begin each phase with a line [[phase]], in double brackets.")
    check_count(len(given), limits.PHASES, "phases")
    phases: list[tuple[PhaseFormulas, dict[str, Guess]]] = []
    for number, written in enumerate(given, start=1):
        for key in written:
            if canonical_key(key) in set(_PLAIN_KEYS) - {"subject_to", "time"}:
                raise ProblemError(
                    f"{quote(key)} stands below [[phase]], but belongs to the whole problem. Move "
                    "it above the first [[phase]]."
                )
        data = _known_keys(written, _PHASE_KEYS, "a phase")
        name = fields.text(data.get("name", ""), "a phase's name", limits.NAME_CHARACTERS)
        name = name or f"phase {number}"
        if any(name == phase.name for phase, _ in phases):
            raise ProblemError(f"Two phases are named {quote(name)}. Rename one.")
        until = fields.formula(data.get("until", ""), "until")
        if number < len(given) and not until:
            raise ProblemError(
                f"The phase {quote(name)} needs its end: until = 2.5, or for a free one "
                'until = "t1", with t1 among the parameters.'
            )
        if number == len(given) and until:
            raise ProblemError(
                f"The last phase, {quote(name)}, ends with the horizon. Remove its until, or add "
                "a [[phase]] after it."
            )
        constants, definitions, guess = (_table(data, key) for key in _PHASE_KEYS[3:])
        _check_nothing_fell_into_a_table(data, {"phase.constants": constants})
        for twice in constants.keys() & definitions.keys():
            raise ProblemError(f"The phase {quote(name)} gives {quote(twice)} twice. Remove one.")
        formulas = PhaseFormulas(
            name,
            until,
            _constraints(data.get("subject_to", [])),
            tuple(_constants(constants).items()),
            _definitions(definitions),
        )
        phases.append((formulas, {key: fields.guess(each, key) for key, each in guess.items()}))
    return phases


def _check_format(version: Any) -> None:
    if type(version) is not int or not 1 <= version < 10**6:
        raise fields.wrong("format", version, f"a version number, such as {FORMAT}")
    if version > FORMAT:
        raise ProblemError(
            f"This file says format = {version}, and this version of PBF Lab reads format "
            f"{FORMAT}. Upgrade PBF Lab to open it."
        )


def _known_keys(given: Mapping[str, Any], known: tuple[str, ...], place: str) -> dict[str, Any]:
    data = {}
    for written, value in given.items():
        key = canonical_key(written)
        if key not in known:
            meant = f' Did you mean "{_MEANT[key]}"?' if _MEANT.get(key) in known else ""
            if key in _WHOLE:
                meant = f" In PBF Lab {whole_numbers('u')}"
            advice = meant or did_you_mean(key, known)
            if not advice and isinstance(value, int | float) and "constants" in known:
                advice = " A named number goes under [constants]."
            advice = advice or f" The keys are {listing(known, most=25)}."
            raise ProblemError(f"{quote(written)} is not a key of {place}.{advice}")
        if key in data:
            raise ProblemError(f'The key "{key}" is given twice. Remove one.')
        data[key] = value
    return data


def _table(data: Mapping[str, Any], key: str) -> dict[str, Any]:
    given = data.get(key, {})
    if not isinstance(given, Mapping):
        raise fields.wrong(key, given, f"a table: a line [{key}], then lines of name = value")
    table = {plain(name).strip(): value for name, value in given.items()}
    if len(table) < len(given):
        raise ProblemError(f"[{key}] holds one name in two spellings. Remove one.")
    return table


def _check_nothing_fell_into_a_table(data: Mapping[str, Any], tables: Mapping[str, Any]) -> None:
    """In TOML a key belongs to the last [table] above it, which surprises most people."""
    for table, entries in tables.items():
        for written, value in entries.items():
            key = canonical_key(written)
            is_list = isinstance(value, list) and table not in ("guess", "ranges", "data")
            telling = key in ("subject_to", "minimize", "maximize") or is_list
            if key in _PLAIN_KEYS and key not in data and telling:
                raise ProblemError(
                    f'"{written}" stands below [{table}], which makes it part of that table. '
                    "Move it above the first [table]."
                )


def _formulas(
    data: Mapping[str, Any], constants: tuple[str, ...], definitions: Mapping[str, Any]
) -> Formulas:
    states, controls, algebraic, parameters = (
        fields.names(data.get(key, []), key, fields.name_or_family) for key in _UNKNOWNS
    )
    if not states + controls + algebraic:
        raise ProblemError(
            'The problem has no unknown function. Add states = ["x"] or controls = ["u"].'
        )
    if "time" not in data:
        raise ProblemError("The horizon is missing. Add a line such as time = [0, 1].")
    if ("minimize" in data) == ("maximize" in data):
        raise ProblemError(
            'Give exactly one of minimize and maximize, such as minimize = "integral(u^2)".'
        )
    if isinstance(data["time"], list) and float("inf") in data["time"]:
        raise ProblemError(f"The horizon must be finite. {ENDLESS}")
    check_count(len(states + controls + algebraic), limits.FUNCTIONS, "unknown functions")
    check_count(len(parameters), limits.PARAMETERS, "parameters")
    sense = "maximize" if "maximize" in data else "minimize"
    start, end = fields.pair(data["time"], "time", '[0, 2.5] or [0, "tf"]')
    return Formulas(
        states=states,
        controls=controls,
        algebraic=algebraic,
        parameters=parameters,
        constants=constants,
        definitions=_definitions(definitions),
        time=(fields.formula(start, "time"), fields.formula(end, "time")),
        objective=fields.formula(data[sense], sense),
        maximize=sense == "maximize",
        constraints=_constraints(data.get("subject_to", [])),
    )


def _reference(table: Mapping[str, Any]) -> Reference | None:
    if not table:
        return None
    data = _known_keys(table, ("objective", "source"), "[reference]")
    if "objective" not in data:
        raise ProblemError("[reference] needs the known value, such as objective = 1.5.")
    objective = data["objective"]
    if isinstance(objective, str):
        with suppress(ValueError):
            objective = float(plain(objective))
    return Reference(
        fields.number(objective, "The reference objective"),
        fields.text(data.get("source", ""), "the reference source", limits.DESCRIPTION_CHARACTERS),
    )
