"""The `phases` of a problem given as Python functions."""

from collections.abc import Mapping, Sequence
from typing import Any

from pbf_core.problem import limits
from pbf_core.problem.checks import pinned_bounds, tightest
from pbf_core.problem.files import fields
from pbf_core.problem.messages import check_count, did_you_mean, listing, quote
from pbf_core.problem.model import Instant, Phase, ProblemError
from pbf_core.problem.python.parts import Declarations, Parts
from pbf_core.problem.python.path import Path

_REPLACED = ("running_cost", "dynamics")
_ADDED = ("equations", "inequalities")
_DICTS = ("constants", "bounds", "guess")
_KEYS = ("name", "until", *_REPLACED, *_ADDED, *_DICTS)


class StatedPhase:
    """The problem's parts and names as they are in one phase."""

    def __init__(self, whole: Parts, own: Mapping[str, Any], name: str, end: Instant) -> None:
        self.name, self.end = name, end
        common: Any = whole | {
            "constants": {**whole.get("constants", {}), **own.get("constants", {})}
        }
        common["data"] = None  # only sums over the whole horizon see it
        self.names = Declarations(common)
        self.parts = common | {"name": name} | {key: own[key] for key in _REPLACED if key in own}
        self.parts |= {f"own_{key}": own.get(key) for key in _ADDED}
        only = Declarations(common | {key: own.get(key, {}) for key in ("bounds", "guess")})
        self.guesses, guessed = only.guesses()
        for parameter in {*guessed, *own.get("bounds", {})} & set(only.parameters):
            raise ProblemError(
                f"The parameter {parameter} has one value in all phases. Move its bounds and its "
                f"guess from the phase {quote(name)} to the top level."
            )
        self.sides = tightest([*self.names.bounds(), *only.bounds()])
        pinned = {bound.name for bound in pinned_bounds(self.sides)}
        self.bounds = tuple(bound for bound in self.sides.values() if bound.name not in pinned)

    def lowered(self, path: Path, jumps: tuple[str, ...]) -> Phase:
        bounds = tuple(bound for bound in self.bounds if bound.name in self.names.functions)
        lines = path.equations, path.inequalities
        return Phase(self.name, self.end, path.kernel, *lines, bounds, jumps, self.guesses)


def stated_phases(parts: Parts, names: Declarations) -> list[StatedPhase]:
    """A problem without phases counts as one."""
    given: Any = parts.get("phases") or [{}]
    if not isinstance(given, list | tuple) or not all(isinstance(own, Mapping) for own in given):
        raise fields.wrong("phases", given, 'a list of dicts, such as [{"until": "t1"}, {}]')
    check_count(len(given), limits.PHASES, "phases")
    stated: list[StatedPhase] = []
    for number, own in enumerate(given, 1):
        name = fields.text(own.get("name", f"phase {number}"), "The name of a phase", 100)
        _check_keys(own, name)
        if any(name == earlier.name for earlier in stated):
            raise ProblemError(f"Two phases are called {quote(name)}. Rename one.")
        if number == len(given):
            if "until" in own and names.instant(own["until"]) != names.end:
                raise ProblemError(
                    f'The last phase, {quote(name)}, lasts to the end. Take out its "until".'
                )
            end = names.end
        elif "until" in own:
            end = names.instant(own["until"], f"The end of {quote(name)}")
        else:
            raise ProblemError(
                f'The phase {quote(name)} needs "until": a number, a constant or a parameter.'
            )
        stated.append(StatedPhase(parts, own, name, end))
    return stated


def _check_keys(own: Mapping[str, Any], name: str) -> None:
    for key, value in own.items():
        if key not in _KEYS:
            advice = did_you_mean(str(key), _KEYS) or f" It takes: {listing(_KEYS, most=20)}."
            raise ProblemError(f'The phase {quote(name)} cannot have "{key}".{advice}')
        if key in _DICTS and not isinstance(value, Mapping):
            raise fields.wrong(f"{key} of {quote(name)}", value, "a dict with names as its keys")


def jumps_of(
    stated: Sequence[StatedPhase], sides: Sequence[tuple[str, Instant, str]], names: Declarations
) -> list[tuple[str, ...]]:
    """For each phase, the states whose value after its start is asked for."""
    joins = [own.end for own in stated[:-1]]
    freed = {(name, instant) for name, instant, side in sides if side == "after"}
    for name, instant, side in sides:
        if side and instant not in joins:
            raise ProblemError(
                f"at.{side}.{name}(...) takes the time at which a phase ends and another begins. "
                f"At any other time, write at.{name}(...)."
            )
        if not side and (name, instant) in freed:
            raise ProblemError(
                f"{name} jumps where {quote(stated[joins.index(instant)].name)} ends, so "
                f"at.{name}(...) is ambiguous there. Write at.before.{name} or at.after.{name}."
            )
    return [()] + [
        tuple(name for name in names.states if (name, join) in freed and join not in joins[:number])
        for number, join in enumerate(joins)
    ]
