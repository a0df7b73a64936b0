"""From a [scene] table to checked parts, with a message for each way to get one wrong."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from pbf_core.problem import limits
from pbf_core.problem.files import fields
from pbf_core.problem.formulas.families import Indices
from pbf_core.problem.messages import LineError, check_count, did_you_mean, listing, quote
from pbf_core.problem.model import ProblemError
from pbf_core.problem.scene import vocabulary as words
from pbf_core.problem.scene.formulas import Calculator, Formula
from pbf_core.problem.scene.vocabulary import SHAPES, Kind
from pbf_core.problem.statement import Formulas

_SETTINGS = ("view", "let", "seconds", "frames", "still", "clock", "unit", "description")
_VIEW: dict[str, Kind] = {
    "x": "pair", "y": "pair", "equal": "flag", "turn": "number", "tilt": "number",
}  # fmt: skip
_OVER_TIME = {"time", "function", "rate", "delayed"}
# These have no one place, so no other part can be tied to them.
_NOWHERE = ("ground", "water", "ceiling", "wall", "ruler", "gauge", "curve", "polygon")


@dataclass(frozen=True)
class Part:
    """`values` hold a `Formula` for each number, and a name for a point that is another part.

    A part that `follows` the solution is drawn again for each ghost.
    """

    name: str
    shape: str
    values: Mapping[str, Any]
    follows: bool


@dataclass(frozen=True, eq=False)
class Scene:
    parts: tuple[Part, ...]
    view: Mapping[str, Any]
    calculator: Calculator
    seconds: float
    frames: int
    still: float
    clock: str
    unit: str
    description: str


def formulas_in(value: Any) -> Iterator[Formula]:
    if isinstance(value, Formula):
        yield value
    elif isinstance(value, tuple | list | Mapping):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from formulas_in(each)


def read_scene(table: Mapping[str, Any], formulas: Formulas) -> Scene:
    entries = {name: given for name, given in table.items() if name not in _SETTINGS}
    check_count(len(entries), words.MOST_PARTS, "parts in [scene]")
    with _place("let"):
        reader = _Reader(_with_definitions(formulas, table.get("let", {})))
    with _place("view"):
        view = reader.view(table.get("view", {}))
    for name, given in entries.items():
        with _place(name):
            reader.add_each(name, given)
    parts = tuple(reader.parts.values())
    with _place(""):
        scene = Scene(
            parts,
            view,
            reader.calculator,
            seconds=_setting(table, "seconds", 4, 0.5, 60),
            frames=round(_setting(table, "frames", 121, 2, words.MOST_FRAMES)),
            still=_setting(table, "still", 0.6, 0, 1),
            clock=_text(table.get("clock", "t"), "clock"),
            unit=_text(table.get("unit", ""), "unit"),
            description=fields.text(table.get("description", ""), "description", 1000),
        )
    _check_size(scene)
    return scene


@contextmanager
def _place(name: str) -> Iterator[None]:
    """Says in which line of the scene an error is."""
    place = f"{quote(name)} of [scene]" if name else "[scene]"
    try:
        yield
    except LineError as error:
        error.args = (f"{error} This is in {place}.",)
        raise
    except ProblemError as error:
        raise ProblemError(f"In {place}: {error}") from None


def _check_size(scene: Scene) -> None:
    if all(part.shape == "handle" for part in scene.parts):
        raise ProblemError('[scene] draws nothing. Add a part, such as ball = { at = ["t", 0] }.')
    gauges = sum(part.shape == "gauge" for part in scene.parts)
    check_count(gauges, words.MOST_GAUGES, "gauges in [scene]")
    heavy = (part for part in scene.parts if part.shape == "spring" or "attitude" in part.values)
    points = sum(len(part.values.get("points", "at")) for part in scene.parts)
    points += sum(12 if part.shape == "spring" else 60 for part in heavy)
    check_count(points * scene.frames, words.MOST_POSITIONS, "points times frames in [scene]")
    formulas = formulas_in([scene.view, *(part.values for part in scene.parts)])
    operations = scene.calculator.operations(formulas)
    check_count(operations, words.MOST_OPERATIONS, "operations in the formulas of [scene]")


def _setting(table: Mapping[str, Any], key: str, default: float, low: float, high: float) -> float:
    value = fields.number(table.get(key, default), key)
    if not low <= value <= high:
        raise fields.wrong(key, table[key], f"a number from {low:g} to {high:g}")
    return value


def _text(given: Any, key: str) -> str:
    text = fields.text(given, key, words.TEXT_CHARACTERS)
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _with_definitions(formulas: Formulas, given: Any) -> Formulas:
    if not isinstance(given, Mapping):
        raise fields.wrong("let", given, 'a table of named formulas, such as { r = "2*x" }')
    check_count(len(given), limits.DEFINITIONS, "named formulas")
    own = tuple(
        (fields.name(name, "let"), fields.formula(line, quote(name)))
        for name, line in given.items()
    )
    if taken := dict(own).keys() & dict(formulas.definitions).keys():
        raise ProblemError(f"{listing(sorted(taken))} is in [definitions] already. Rename it.")
    return replace(formulas, definitions=formulas.definitions + own)


def _usual(word: str) -> str:
    word = word.strip().lower()
    return words.SYNONYMS.get(word, word)


def _shape_of(name: str, given: Mapping[str, Any]) -> str:
    """A part without a shape is what its name says: cart, cart2 and left_cart are all carts."""
    if "shape" in given:
        written = _text(given["shape"], "shape")
        candidates, complaint = [written], f"{quote(written)} is not a shape."
    else:
        written, candidates = name, re.findall(r"[^\W\d_]+", name)[::-1]
        complaint = 'say what it is, as in shape = "ball".'
        if other := next((key for key in ("type", "kind") if key in given), None):
            raise ProblemError(f'write "shape" in place of "{other}".')
    for word in map(_usual, candidates):
        if word in SHAPES:
            return word
    advice = did_you_mean(written, SHAPES)
    if not advice or "shape" not in given:
        advice = f" The shapes are {listing(sorted(SHAPES), most=100)}."
    raise ProblemError(complaint + advice)


class _Reader:
    def __init__(self, formulas: Formulas) -> None:
        self.calculator = Calculator(formulas)
        self.parts: dict[str, Part] = {}
        self._indices: Indices | None = None

    def view(self, given: Any) -> dict[str, Any]:
        if not isinstance(given, Mapping):
            raise fields.wrong("view", given, "a table, such as { x = [-1, 2], y = [0, 1] }")
        view = self._values(given, _VIEW, "the view")
        self._check_still(view, "the view")
        return view

    def add_each(self, name: str, given: Any) -> None:
        """With each = "i in 1..N", a part is repeated for the members of a family."""
        if not isinstance(given, Mapping):
            advice = did_you_mean(name, _SETTINGS) or (
                " If this line belongs to the problem itself, move it above the first [table]."
            )
            raise ProblemError(
                f'a part is a table, such as cart = {{ at = ["x", 0] }}, with braces.{advice}'
            )
        shape = _shape_of(_text(name, "a part's name"), given)
        own = {key: value for key, value in given.items() if key not in ("shape", "each")}
        if "each" not in given:
            return self._add(name, shape, own)
        members = self.calculator.members(_text(given["each"], '"each"'))
        check_count(len(self.parts) + len(members), words.MOST_PARTS, "parts")
        for indices in members:
            self._indices = indices
            self._add(f"{name}[{','.join(map(str, indices.values()))}]", shape, own)
        self._indices = None

    def _add(self, name: str, shape: str, given: Mapping[str, Any]) -> None:
        keys, needs = SHAPES[shape]
        values = self._values(given, keys, f"a {shape}")
        for group in needs:
            count = sum(key in values for key in group)
            if not count or (count > 1 and shape != "label"):
                wanted = " or ".join(f'"{key}"' for key in group)
                raise ProblemError(f"a {shape} needs {wanted}{', but only one' * (count > 1)}.")
        kinds = self.calculator.kinds(formulas_in(values))
        if shape == "handle":
            values["moves"] = self._moved_constants(values, kinds)
        if shape == "curve" and kinds & _OVER_TIME - {"time"}:
            raise ProblemError(
                'a curve is a formula of t and constants. For a motion, use shape = "path".'
            )
        self._check_still([values.get(key) for key in ("over", "range", "width")], "that value")
        points = [values.get(key) for key in ("at", "from", "to")] + [*values.get("points", ())]
        tied = any(self.parts[each].follows for each in points if isinstance(each, str))
        self.parts[name] = Part(name, shape, values, tied or bool(kinds - {"time"}))

    def _check_still(self, values: Any, what: str) -> None:
        if self.calculator.kinds(formulas_in(values)) & _OVER_TIME:
            raise ProblemError(
                f"{what} cannot vary with time. Use numbers, constants or values such as x(0)."
            )

    def _moved_constants(self, values: Mapping[str, Any], kinds: set[str]) -> tuple[str, ...]:
        if kinds:
            raise ProblemError('a handle is placed by constants alone, as in at = ["goal", 0].')
        used = self.calculator.constants(values["at"])
        moves = tuple(values.get("moves", used))
        if not 1 <= len(set(moves)) == len(moves) <= 2:
            raise ProblemError(
                f'a handle moves one or two constants, and its "at" holds {listing(used)}. Place '
                'it by a constant, and say which it moves, as in moves = "goal".'
            )
        for name in moves:
            if name not in used:
                raise ProblemError(f'its "at" must depend on {name}, the constant that it moves.')
        return moves

    def _values(
        self, given: Mapping[str, Any], keys: Mapping[str, Kind], owner: str
    ) -> dict[str, Any]:
        values = {}
        for written, value in given.items():
            key = written if written in keys else _usual(written)
            if key not in keys:
                meant = [each for each in words.MEANT.get(written, ()) if each in keys]
                advice = f' Did you mean "{meant[0]}"?' if meant else did_you_mean(written, keys)
                advice = advice or f" Its keys are {listing(keys, most=20)}."
                raise ProblemError(f"{quote(written)} is not a key of {owner}.{advice}")
            values[key] = self._value(keys[key], value, f'"{written}"')
        return values

    def _value(self, kind: Kind, given: Any, key: str) -> Any:
        match kind:
            case "number":
                return self.calculator.add(fields.formula(given, key), self._indices)
            case "point" if isinstance(given, str):
                return self._earlier_part(given, key)
            case "point" | "vector":
                return self._numbers(given, key, (2, 3), 'two values, such as ["x", 0]')
            case "pair":
                return self._numbers(given, key, (2,), "two values, such as [0, 2.5]")
            case "size":
                sides = given if isinstance(given, list) else [given, given]
                return self._numbers(sides, key, (2,), "a number, or [width, height]")
            case "attitude":
                return self._numbers(given, key, (3, 4), "[heading, pitch, roll] or a quaternion")
            case "points":
                if not isinstance(given, list) or len(given) < 2:
                    raise fields.wrong(key, given, 'a list of points, such as [[0, 0], ["x", 1]]')
                check_count(len(given), words.MOST_POINTS, "points")
                return tuple(self._value("point", each, "Each point") for each in given)
            case "text":
                return _text(given, key)
            case "flag":
                if not isinstance(given, bool):
                    raise fields.wrong(key, given, "true or false, without quotes")
                return given
            case "color":
                return _color(_text(given, key))
            case "constants":
                return tuple(map(self._constant, fields.names(given, key)))
        if given not in words.CHOICES[kind]:
            raise fields.wrong(key, given, " or ".join(map(quote, words.CHOICES[kind])))
        return given

    def _numbers(
        self, given: Any, key: str, counts: tuple[int, ...], wanted: str
    ) -> tuple[Formula, ...]:
        if not isinstance(given, list) or len(given) not in counts:
            raise fields.wrong(key, given, wanted)
        return tuple(self._value("number", each, f"Each value of {key}") for each in given)

    def _earlier_part(self, name: str, key: str) -> str:
        places = [each for each, part in self.parts.items() if part.shape not in _NOWHERE]
        if name not in places:
            raise ProblemError(
                f'{key} must be a point, such as ["x", 0], or the name of a part above that has '
                f"one place, but it is {quote(name)}.{did_you_mean(name, places)}"
            )
        return name

    def _constant(self, word: str) -> str:
        scope = self.calculator.scope
        constants = [name for name, kind in scope.kinds.items() if kind == "constant"]
        if (name := scope.find(word)) not in constants:
            raise ProblemError(f"{quote(word)} is not a constant.{did_you_mean(word, constants)}")
        return str(name)


def _color(word: str) -> str:
    if re.fullmatch("#([0-9a-fA-F]{3}){1,2}", word):
        return word if len(word) == 7 else "#" + "".join(2 * digit for digit in word[1:])
    if _usual(word) not in words.COLORS:
        advice = did_you_mean(word, words.COLORS) or (
            f' Use {listing(words.COLORS, most=20)}, or a code such as "#1f83d6".'
        )
        raise ProblemError(f"{quote(word)} is not a colour.{advice}")
    return words.COLORS[_usual(word)]
