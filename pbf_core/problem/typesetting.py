"""Lays a whole problem out in LaTeX: one row for each dynamic equation, short lines in groups."""

import re
from collections.abc import Iterable, Mapping, Sequence

from pbf_core.problem.formulas.latex import SIGNS, Printer, latex_name, latex_number, latex_text
from pbf_core.problem.formulas.parser import parse_expression, parse_relation
from pbf_core.problem.formulas.syntax import Call, Name, Over, Relation, walk
from pbf_core.problem.lowering.parsed import Parsed

_WIDTH = 56  # In characters as seen. A row fits a column of about 650 pixels.
_LEADING_MINUS = re.compile("^- ")  # After "&" it would be spaced as a subtraction.
_UNSEEN = re.compile(r"\\(?:left|right|frac|math\w+|d+ot|text|operatorname|Big\w)|\\,|[{}^_ ]")


def problem_latex(
    parsed: Parsed,
    constants: Mapping[str, float],
    by_phase: Sequence[Mapping[str, float]] = (),
    rows_of_data: int = 0,
) -> str:
    printer, formulas = Printer(parsed.scope, parsed.time), parsed.formulas
    dynamics, path, points = [], [], []
    for relation in parsed.constraints:
        rows = _wrapped(_relation(relation, printer))
        if not _holds_at_all_times(relation, parsed):
            points.append(rows)
        elif relation.signs[0] == "=":
            dynamics += rows
        else:
            path.append(rows)
    horizon = ", ".join(map(printer.inline, parsed.time))
    path.append([rf"t \in [{horizon}]"])
    history = [
        [rf"{printer(parse_expression(name))}(t) = {printer(parse_expression(line))}"]
        for name, line in formulas.history
    ]
    sections = {
        "maximize" if formulas.maximize else "minimize": _wrapped(printer.terms(parsed.objective)),
        "subject to": dynamics + grouped(path) + grouped(points),
        "history": grouped(history),
    }
    ends = [
        parsed.time[0],
        *(parse_expression(p.until) for p in formulas.phases[:-1]),
        parsed.time[1],
    ]
    for number, (phase, values) in enumerate(zip(formulas.phases, by_phase, strict=True)):
        span = ", ".join(map(printer.inline, ends[number : number + 2]))
        lines = [_wrapped(_relation(parse_relation(line), printer)) for line in phase.constraints]
        sections[f"phase {number + 1}"] = [
            rf"{latex_text(phase.name)}, \quad t \in [{span}]",
            *grouped(lines + _definitions(phase.definitions, printer)),
            *constant_rows({name: values[name] for name, _ in phase.constants if name in values}),
        ]
    sections["where"] = grouped(_definitions(formulas.definitions, printer)) + constant_rows(
        constants
    )
    for name, table in formulas.tables:
        size = r" \times ".join(map(str, table.values.shape))
        kind = rf"\text{{ is a {table.interpolation} table of }}"
        sections["where"].append(rf"{latex_name(name)} {kind} {size} \text{{ values}}")
    if rows_of_data:
        columns = ", ".join(map(latex_name, formulas.columns[:8]))
        columns += r", \dots" * (len(formulas.columns) > 8)
        sections["where"].append(rf"\text{{the data are {rows_of_data:,} rows of }} {columns}")
    return layout(sections)


def _definitions(definitions: Iterable[tuple[str, str]], printer: Printer) -> list[list[str]]:
    return [
        _wrapped([f"{latex_name(name)} =", *printer.terms(parse_expression(line))])
        for name, line in definitions
    ]


def layout(sections: Mapping[str, list[str]]) -> str:
    rows = [
        (rf"\text{{{label}}} \quad " if index == 0 else "") + f"& {_LEADING_MINUS.sub('{-}', row)}"
        for label, section in sections.items()
        for index, row in enumerate(section)
    ]
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"


def constant_rows(constants: Mapping[str, float]) -> list[str]:
    return grouped(
        [f"{latex_name(name)} = {latex_number(f'{value:.6g}')}"]
        for name, value in constants.items()
    )


def grouped(items: Iterable[list[str]]) -> list[str]:
    """Puts items of one row side by side while they fit. Longer ones keep their rows."""
    rows: list[str] = []
    room = 0
    for item in items:
        width = _width(item[0]) + 3
        if len(item) == 1 and width <= room:
            rows[-1] += rf", \quad {item[0]}"
            room -= width
        else:
            rows += item
            room = _WIDTH + 3 - width if len(item) == 1 else 0
    return rows


def _relation(relation: Relation, printer: Printer) -> list[str]:
    pieces = printer.terms(relation.sides[0])
    for sign, side in zip(relation.signs, relation.sides[1:], strict=True):
        first, *rest = printer.terms(side)
        pieces += [f"{SIGNS[sign]} {first}", *rest]
    return [*pieces, rf"\quad ({printer.loops(relation.loops)})"] if relation.loops else pieces


def _wrapped(pieces: list[str]) -> list[str]:
    rows, used = [pieces[0]], _width(pieces[0])
    for piece in pieces[1:]:
        if used + _width(piece) > _WIDTH and used > _WIDTH // 4:
            rows.append(r"\qquad {}")
            used = 4
        rows[-1] += f" {piece}"
        used += _width(piece)
    return rows


def _width(text: str) -> int:
    """Roughly: a command is one character, a sign two, and a fraction shares its width."""
    seen = re.sub(r"\\(?!sin|cos|tan|exp|log)[a-zA-Z]+", "x", _UNSEEN.sub("\0", text))
    count = len(seen.replace("\0", "")) + sum(map(text.count, ("+", "-", "=", r"\le", r"\ge")))
    return count - min(count // 3, 4 * text.count(r"\frac"))


def _holds_at_all_times(relation: Relation, parsed: Parsed) -> bool:
    """Whether a function or a definition stands outside every point value and integral."""
    scope, nodes = parsed.scope, list(walk(*relation.sides))
    calls = [node for node in nodes if isinstance(node, Call)]
    hidden = {id(call.callee) for call in calls if call.arguments != (Name("t"),)}
    for call in calls:
        name, first = scope.find(call.callee.name), call.arguments[0]
        is_one_number = name in ("integral", "before", "after") or (
            name in ("sum", "min", "max")
            and len(call.arguments) == 1
            and not isinstance(first, Over)
        )
        if is_one_number and scope.is_function(name):
            hidden.update(map(id, walk(call)))
    return any(
        scope.kinds.get(str(scope.find(node.name)), "constant") not in ("constant", "parameter")
        for node in nodes
        if isinstance(node, Name) and id(node) not in hidden
        if not any(name.startswith(f"{node.name}[") for name in parsed.parameters)
    )
