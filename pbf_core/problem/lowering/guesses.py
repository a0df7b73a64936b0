"""The [guess] table as functions of time. A formula may use definitions and other guesses."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem import limits
from pbf_core.problem.formulas.evaluate import evaluate
from pbf_core.problem.formulas.families import Expander
from pbf_core.problem.formulas.parser import parse_expression
from pbf_core.problem.formulas.syntax import Expression, names_in
from pbf_core.problem.guesses import evenly_spaced, find_unknown
from pbf_core.problem.kernels.nodes import run
from pbf_core.problem.lowering.constants import Constants, fixed_value
from pbf_core.problem.lowering.structure import Structure
from pbf_core.problem.messages import check_count, in_line
from pbf_core.problem.model import GuessFunction, Instant, ProblemError
from pbf_core.problem.statement import Guess, Statement

# Where formulas are tried. The ends are left out, since sin(t)/t is a fair guess.
_FRACTIONS = np.linspace(0.01, 0.99, 12)


def guesses_by_phase(
    structure: Structure,
    statement: Statement,
    constants: Constants,
    instants: Mapping[int, Instant],
) -> list["Guesses"]:
    """Those of the top level, and then each phase's own."""
    parsed, table = structure.parsed, dict(statement.guess)
    own_tables = [dict(each) for each in statement.phase_guesses]
    for own in own_tables:  # A parameter is the same in all phases.
        table |= {word: own.pop(word) for word in [*own] if word in parsed.parameters}
    # A formula that uses what differs by phase is worked out in each of them.
    names, differing = structure.translator.phasing.differing, {}
    for word, given in table.items() if names else ():
        if isinstance(given, str) and word not in parsed.parameters:
            used = {parsed.scope.find(seen.name) for seen in names_in(parse_expression(given))}
            if used & (names | parsed.top.definitions.keys()):
                differing[word] = given
    top = Guesses(structure, {w: g for w, g in table.items() if w not in differing}, constants.top)
    top.add_hidden_parameters(instants, constants.leaves)
    top.check(instants[structure.start], instants[structure.end], top.parameters)
    found, ends = [top], [structure.start, *structure.joins, structure.end]
    for phase, own in enumerate(own_tables):
        found.append(Guesses(structure, differing | own, constants.by_phase[phase], phase, top))
        found[-1].check(instants[ends[phase]], instants[ends[phase + 1]], top.parameters)
    return found


class Guesses:
    """Those of a `phase` may use the `outer` ones, of the top level, once these are checked."""

    def __init__(
        self,
        structure: Structure,
        table: Mapping[str, Guess],
        constants: Mapping[str, float],
        phase: int | None = None,
        outer: "Guesses | None" = None,
    ) -> None:
        self._structure, self._constants = structure, constants
        self._scope = structure.parsed.scope
        parsed, expander = structure.parsed, Expander(self._scope, constants)
        defined = parsed.top.definitions | (
            {} if phase is None else parsed.phases[phase].definitions
        )
        self._lines = {name: line for name, (_, line) in defined.items() if name not in constants}
        self._trees = {name: defined[name][0] for name in self._lines}
        self._tables: dict[str, GuessFunction] = {}
        if outer:
            self._tables = {name: partial(outer._by_time, name) for name in outer.functions}
        self.functions: dict[str, GuessFunction] = {}
        self.parameters: dict[str, float] = {}
        declared = parsed.parameters
        count = sum(len(given) for given in table.values() if isinstance(given, tuple))
        check_count(count, limits.GUESS_VALUES, "values in the guesses")
        unknowns = [*structure.functions, *declared]
        named = [(find_unknown(word, unknowns), g, i) for word, g, i in parsed.by_member(table)]
        # Parameters go first, since a list of values may use them.
        for name, given, indices in sorted(named, key=lambda entry: entry[0] not in declared):
            if name in self.functions or name in self.parameters:
                raise ProblemError(f"There are two guesses for {name}. Remove one.")
            if name in declared:
                if isinstance(given, tuple):
                    raise ProblemError(f"The guess for the parameter {name} must be one number.")
                self.parameters[name] = fixed_value(given, self._scope, constants, indices)
            elif isinstance(given, str):
                self._lines[name] = given
                self._trees[name] = expander.expand(parse_expression(given), given, indices)
                self._tables.pop(name, None)
                self.functions[name] = partial(self._evaluate, name)
            else:
                values = given if isinstance(given, tuple) else (given,)
                known = {**constants, **(outer or self).parameters}
                numbers = [fixed_value(value, self._scope, known, indices) for value in values]
                self.functions[name] = self._tables[name] = evenly_spaced(numbers)
        self._plans: dict[str, list[str]] = {}
        length = 0
        for name in self.functions:
            if name not in self._tables:
                self._plans[name] = self._plan(name)
                length += sum(len(self._lines[each]) for each in self._plans[name])
                things = "characters in the guesses, with the definitions that each uses"
                check_count(length, limits.FILE_BYTES, things)

    def check(self, start: Instant, end: Instant, guessed: Mapping[str, float]) -> None:
        """Refuses a formula that is not finite, if the guess fixes the horizon to try it on."""
        self._ends = start, end
        names = self._structure.parameters
        parameters = np.array([guessed.get(name, np.nan) for name in names])
        is_known = not np.isnan(parameters).any()
        times = start.at(parameters) + _FRACTIONS * (end.at(parameters) - start.at(parameters))
        for name in self._plans:
            values = self.functions[name](times, _FRACTIONS, parameters)
            bad = ~(np.abs(values) <= limits.MAGNITUDE)
            if is_known and bad.any():
                raise in_line(
                    self._lines[name],
                    f"the guess for {name} is not finite, or is beyond the limit of "
                    f"{limits.MAGNITUDE:g}, at t = {times[bad][0]:.3g}. Change the formula.",
                )

    def _by_time(self, name: str, times: Floats, _: Floats, parameters: Floats) -> Floats:
        start, end = (each.at(parameters[: len(each.slopes)]) for each in self._ends)
        return self.functions[name](times, (times - start) / (end - start), parameters)

    def add_hidden_parameters(
        self, instants: Mapping[int, Instant], constants: Mapping[Any, float]
    ) -> None:
        """Starts each at the value that it stands for, where the guess gives one."""
        structure = self._structure
        for node, name in structure.hidden.items():
            parameters = np.array(
                [self.parameters.get(each, np.nan) for each in structure.parameters]
            )
            leaves: dict[Any, float] = dict(constants)
            for variable in structure.graph.variables_of(node):
                kind, *parts = key = structure.translator.key(variable)
                leaves[key] = self.parameters.get(parts[0], np.nan)
                if kind == "probe" and parts[0] in self.functions:
                    start, end, time = (
                        _at(instants[each], parameters)
                        for each in (structure.start, structure.end, parts[1])
                    )
                    with np.errstate(all="ignore"):
                        fraction = (time - start) / (end - start)
                    leaves[key] = self.functions[parts[0]](time, fraction, parameters)[0]
            value = run(structure.graph.program([node]), leaves)[node]
            if np.isfinite(value):
                self.parameters[name] = float(value)

    def _plan(self, name: str) -> list[str]:
        """The formulas that a guess needs, in the order in which to work them out."""
        needed: dict[str, Expression] = {}
        pending = [name]
        while pending:
            if (each := pending.pop()) in self._trees and each not in needed:
                needed[each] = self._trees[each]
                pending += (str(self._scope.find(seen.name)) for seen in names_in(needed[each]))
        return self._scope.in_order_of_use(needed, self._lines)

    def _evaluate(self, name: str, times: Floats, fractions: Floats, parameters: Floats) -> Floats:
        known: dict[str, Any] = dict(zip(self._structure.parameters, parameters, strict=False))
        known["t"] = times

        def value_of(used: str) -> Any:
            if used in self._constants:
                return np.float64(self._constants[used])
            if used in self._tables:
                return self._tables[used](times, fractions, parameters)
            if used not in known:
                raise in_line(
                    self._lines[name],
                    f"the guess for {name} uses {used}, which has no guess. Give it one.",
                )
            return known[used]

        with np.errstate(all="ignore"):
            for each in self._plans[name]:
                known[each] = evaluate(self._trees[each], self._lines[each], self._scope, value_of)
        return known[name] + np.zeros(np.shape(times))


def _at(instant: Instant, parameters: Floats) -> Floats:
    """As `Instant.at`, but a parameter without a guess matters only if it has a slope."""
    return np.array([instant.at(np.where(np.equal(instant.slopes, 0), 0, parameters))])
