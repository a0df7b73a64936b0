"""The keys of a problem file, read into a `Statement`."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from pbf_core.problem import limits
from pbf_core.problem.files import fields
from pbf_core.problem.formulas.spelling import plain
from pbf_core.problem.messages import check_count, did_you_mean, listing, quote
from pbf_core.problem.model import ProblemError
from pbf_core.problem.statement import Formulas, Reference, Statement

FORMAT = 1
_UNKNOWNS = ("states", "controls", "algebraic", "parameters")
_TABLES = ("constants", "definitions", "ranges", "guess", "reference")
_PLAIN_KEYS = (
    *("format", "title", "description", *_UNKNOWNS),
    *("time", "minimize", "maximize", "subject_to"),
)
_SPELLINGS = {"minimise": "minimize", "maximise": "maximize"}
_MEANT = {
    **dict.fromkeys(("objective", "cost", "min"), "minimize"),
    **dict.fromkeys(("constraints", "equations", "dynamics", "bounds", "st"), "subject_to"),
    **{"name": "title", "horizon": "time", "inputs": "controls", "max": "maximize"},
}


def canonical_key(key: str) -> str:
    key = plain(key).strip().lower().replace(" ", "_").replace("-", "_")
    return _SPELLINGS.get(key, key)


def read_statement(document: Mapping[str, Any]) -> Statement:
    # The version comes first, since a later format may have keys that this one lacks.
    for key, given in document.items():
        if canonical_key(key) == "format":
            _check_format(given)
    data = _known_keys(document, (*_PLAIN_KEYS, *_TABLES, "scene"), "a problem file")
    tables = {key: _table(data, key) for key in _TABLES}
    _check_nothing_fell_into_a_table(data, tables)
    check_count(len(tables["constants"]), limits.CONSTANTS, "constants")
    constants = {
        fields.name(name, "[constants]"): fields.value(given, f"The constant {quote(name)}")
        for name, given in tables["constants"].items()
    }
    return Statement(
        title=fields.text(data.get("title", ""), "title", limits.TITLE_CHARACTERS)
        or "Untitled problem",
        description=fields.text(
            data.get("description", ""), "description", limits.DESCRIPTION_CHARACTERS
        ),
        formulas=_formulas(data, tuple(constants), tables["definitions"]),
        constants=constants,
        ranges={
            name: fields.pair(given, f"The range of {quote(name)}", "[0, 2.5]")
            for name, given in tables["ranges"].items()
        },
        guess={name: fields.guess(given, name) for name, given in tables["guess"].items()},
        reference=_reference(tables["reference"]),
        scene=_table(data, "scene"),
    )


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
            advice = meant or did_you_mean(key, known)
            if not advice and isinstance(value, int | float) and "constants" in known:
                advice = " A named number goes under [constants]."
            advice = advice or f" The keys are {listing(known, most=20)}."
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
            is_list = isinstance(value, list) and table not in ("guess", "ranges")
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
        fields.names(data.get(key, []), key) for key in _UNKNOWNS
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
    lines = data.get("subject_to", [])
    if isinstance(lines, str):
        lines = [line for line in lines.splitlines() if line.strip()]
    if not isinstance(lines, list):
        raise fields.wrong("subject_to", lines, """a list, such as ["x' = u", "x(0) = 1"]""")
    check_count(len(states + controls + algebraic), limits.FUNCTIONS, "unknown functions")
    check_count(len(parameters), limits.PARAMETERS, "parameters")
    check_count(len(definitions), limits.DEFINITIONS, "definitions")
    check_count(len(lines), limits.CONSTRAINTS, "constraints")
    sense = "maximize" if "maximize" in data else "minimize"
    start, end = fields.pair(data["time"], "time", '[0, 2.5] or [0, "tf"]')
    return Formulas(
        states=states,
        controls=controls,
        algebraic=algebraic,
        parameters=parameters,
        constants=constants,
        definitions=tuple(
            (fields.name(name, "[definitions]"), fields.formula(given, f"The definition {name}"))
            for name, given in definitions.items()
        ),
        time=(fields.formula(start, "time"), fields.formula(end, "time")),
        objective=fields.formula(data[sense], sense),
        maximize=sense == "maximize",
        constraints=tuple(fields.formula(line, "Each line of subject_to") for line in lines),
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
