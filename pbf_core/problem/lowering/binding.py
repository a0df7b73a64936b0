"""Gives a structure the values of its constants. This runs at every move of a slider."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem import limits
from pbf_core.problem.checks import Horizon, check_compatible, pinned_bounds, tightest
from pbf_core.problem.combinations import checked
from pbf_core.problem.kernels.nodes import Entry, run
from pbf_core.problem.lowering.assembly import Assembly, Compiler
from pbf_core.problem.lowering.constants import Constants, check_size
from pbf_core.problem.lowering.corners import times_of
from pbf_core.problem.lowering.guesses import guesses_by_phase
from pbf_core.problem.lowering.rows import Linear, Row
from pbf_core.problem.lowering.structure import Structure
from pbf_core.problem.messages import in_line, listing
from pbf_core.problem.model import Bound, Delay, Instant, Model, Phase, Probe, Readings
from pbf_core.problem.phases import with_phases
from pbf_core.problem.statement import Statement

Sides = dict[tuple[str, bool], Bound]


class Binding:
    """The numbers of a problem, from which its model is made: as written, or without its kinks."""

    def __init__(self, compiler: Compiler, constants: Constants, statement: Statement) -> None:
        self.compiler, self.constants, self.statement = compiler, constants, statement
        self.structure = structure = compiler.structure
        self._numbers = numbers = _Numbers(structure, constants.leaves)
        self._bounds: list[list[Bound]] = []  # of each stage, and last of the parameters
        pins, all_sides = [], []
        for lines in (*(stage.bounds for stage in structure.stages), structure.bounds):
            stated = {bound: linear for linear in lines for bound in numbers.bounds(linear)}
            all_sides.append(sides := tightest(stated))
            pinned = pinned_bounds(sides)
            pins.append(tuple(stated[bound] for bound in pinned))
            names = {bound.name for bound in pinned}
            self._bounds.append([bound for bound in sides.values() if bound.name not in names])
        self._pinned = tuple(pins)
        for stage, sides in zip(structure.stages, all_sides, strict=False):
            numbers.check_conditions(stage.conditions, sides)
        common = {
            k: b for k, b in all_sides[0].items() if all(s.get(k) == b for s in all_sides[:-1])
        }
        numbers.check_conditions(structure.conditions, common | all_sides[-1])

        self._instants = instants = {node: numbers.instant(node) for node in structure.instants}
        self._start, self._end = instants[structure.start], instants[structure.end]
        line = f"time = [{', '.join(structure.formulas.time)}]"
        ends, on_parameters = (self._start, self._end), all_sides[-1].values()
        self._horizon = Horizon(ends, structure.parameters, on_parameters, line)
        self._joins = [self._horizon.snapped(instants[node]) for node in structure.joins]
        self._jumps: list[list[str]] = [[] for _ in structure.stages]
        self._probes = self._placed_probes()
        self._guesses, *self._phase_guesses = guesses_by_phase(
            structure, statement, constants, instants
        )
        self._breaks = [instants[node] for node in structure.moving_breaks]
        self._breaks += [
            Instant(time, (0.0,) * len(structure.parameters)) for time in self._times()
        ]
        self._free_time = not all(instant.is_fixed for instant in instants.values())

    def assembly(self, slack: frozenset[int] | None = None) -> Assembly:
        return self.compiler.assemble(self._pinned, self._free_time, slack)

    def model(self, slack: frozenset[int] | None = None, widths: Sequence[float] = ()) -> Model:
        """With `slack`, those kinks are replaced by slacks, and the others smoothed by `widths`."""
        structure, assembly, formulas = (
            self.structure,
            self.assembly(slack),
            self.structure.formulas,
        )
        leaves = self.constants.leaves | {("_width", k): width for k, width in enumerate(widths)}
        padding = (0.0,) * len(assembly.slack_parameters)

        def padded(instant: Instant) -> Instant:
            return Instant(instant.offset, instant.slopes + padding)

        bounds = [
            (*own, *(Bound(name, 0.0, True, "a kink") for name in assembly.slacks_of(place)))
            for place, own in enumerate(self._bounds)
        ]
        first, number = assembly.stages[0], {name: k for k, name in enumerate(assembly.functions)}
        model = Model(
            states=tuple(structure.states),
            controls=tuple(assembly.controls),
            algebraic=tuple(structure.algebraic),
            parameters=tuple(assembly.parameters),
            start=padded(self._start),
            end=padded(self._end),
            path=first.kernel.bind(leaves),
            static=assembly.static.kernel.bind(leaves),
            probes=tuple(Probe(number[name], padded(at), side) for name, at, side in self._probes),
            bounds=bounds[0] + bounds[-1],
            objective=formulas.objective,
            sense=-1.0 if formulas.maximize else 1.0,
            integrands=tuple(structure.integrals.values()),
            path_equations=_lines(first.equations),
            path_inequalities=_lines(first.inequalities),
            point_equations=_lines(assembly.static.equations),
            point_inequalities=_lines(assembly.static.inequalities),
            function_guesses=self._guesses.functions,
            parameter_guesses=self._guesses.parameters,
            delays=tuple(self._delay(variable, number) for variable in structure.delays),
            readings=tuple(filter(None, self.readings(assembly, leaves))),
            breaks=tuple(map(padded, dict.fromkeys(self._breaks))),
        )
        ends = [*self._joins, self._end]
        phases = [
            Phase(
                name=phase.name,
                end=padded(ends[place]),
                path=assembly.stages[place].kernel.bind(leaves),
                path_equations=_lines(assembly.stages[place].equations),
                path_inequalities=_lines(assembly.stages[place].inequalities),
                bounds=bounds[place],
                jumps=tuple(self._jumps[place]),
                function_guesses=self._phase_guesses[place].functions,
            )
            for place, phase in enumerate(formulas.phases)
        ]
        return checked(with_phases(model, phases) if phases else model)

    def _placed_probes(self) -> list[tuple[str, Instant, bool]]:
        """Also notes the states that after(…) sets free to jump."""
        probes, plain = [], []
        for variable, line in self.structure.probes.items():
            _, name, node, *side = self.structure.translator.key(variable)
            instant = self._horizon.place(self._instants[node], line)
            joins = [k for k, join in enumerate(self._joins) if _coincide(join, instant)]
            if side and not joins:
                ends = [phase.until for phase in self.structure.formulas.phases[:-1]]
                advice = (
                    f"These are: {listing(ends)}." if ends else "Add a [[phase]] that ends there."
                )
                complaint = "before(…) and after(…) take a time at which one phase ends and"
                raise in_line(line, f"{complaint} another begins. {advice}")
            if side == ["freed"] and name in self.structure.states:
                self._jumps[joins[-1] + 1] += {name} - {*self._jumps[joins[-1] + 1]}
            plain += [(name, join, line) for join in joins if not side]
            probes.append((name, self._joins[joins[0]] if joins else instant, side == ["before"]))
        for name, join, line in plain:
            if name in self._jumps[join + 1]:
                end = self.structure.formulas.phases[join].until
                raise in_line(
                    line,
                    f"{name} jumps at {end}, so {name}({end}) is ambiguous. Write "
                    f"before({name}, {end}) or after({name}, {end}).",
                )
        return probes

    def _times(self) -> list[float]:
        """Of the jumps and corners in formulas of time alone."""
        structure, times = self.structure, list[float]()
        if not structure.timed_corners:
            return times
        span = self._horizon.reach(self._guesses.parameters)
        for corner, line in structure.timed_corners.values():
            if line is None:
                program = structure.graph.program([corner.argument])
                found = times_of(program, corner.levels, self.constants.leaves, span, times)
            else:
                offset, slope = (self._numbers.values[node] for node in line)
                found = (corner.levels - offset) / slope if slope else np.empty(0)
            times += found[np.abs(found) <= limits.MAGNITUDE].tolist()
        return sorted(set(times))

    def _delay(self, variable: int, number: Mapping[str, int]) -> Delay:
        structure = self.structure
        _, name, lag = structure.translator.key(variable)
        program = structure.graph.program([structure.delays[variable].node])
        history, lag = partial(_of_time, program, self.constants.leaves), self._numbers.values[lag]
        if lag < 0:
            raise in_line(
                structure.translator.origins[variable],
                f"this looks {-lag:g} ahead. A delay is {name}(t - d), for a d above zero.",
            )
        past = self._start.offset - lag * np.linspace(0.01, 0.99, 12)
        for time in past[~np.isfinite(history(past))][:1]:
            complaint = f"the history of {name} is not finite at t = {time:.3g}."
            raise in_line(structure.delays[variable].line, complaint)
        return Delay(number[name], lag, history)

    def readings(self, assembly: Assembly, leaves: Mapping[Any, float]) -> list[Readings | None]:
        """One for each term of a sum over the data; None if all its readings are missing."""
        structure, found = self.structure, list[Readings | None]()
        data = self.statement.data.columns if self.statement.data else {}
        for term, block, misfit in zip(
            structure.terms, assembly.terms, assembly.misfits, strict=True
        ):
            names = [structure.translator.key(column)[1] for column in term.columns]
            columns = np.reshape([data[name] for name in names], (len(names), len(data["t"])))
            kept = ~np.isnan(columns).any(axis=0)
            readings = Readings(
                line=term.line,
                times=data["t"][kept],
                columns=columns[:, kept],
                kernel=block.kernel.bind(leaves),
                integral=None
                if term.integral is None
                else [*structure.integrals].index(term.integral),
                misfit=misfit.bind(leaves) if misfit else None,
                observed=term.observed and (term.observed[0], data[term.observed[1]][kept]),
            )
            found.append(readings if kept.any() else None)
        if found and not any(found):
            raise in_line(structure.terms[0].line, "every reading that the sum uses is missing.")
        return found


def _coincide(first: Instant, second: Instant) -> bool:
    return first.slopes == second.slopes and math.isclose(
        first.offset, second.offset, rel_tol=1e-12
    )


def _of_time(
    program: Sequence[tuple[int, Entry]], constants: Mapping[Any, float], times: Floats
) -> Floats:
    values = run(program, {**constants, ("time",): times})[program[-1][0]]
    return np.asarray(values + np.zeros(np.shape(times)))


def _lines(rows: Iterable[Row]) -> tuple[str, ...]:
    return tuple(row.line for row in rows)


class _Numbers:
    """The constant nodes of a structure, worked out."""

    def __init__(self, structure: Structure, constants: Mapping[Any, float]) -> None:
        self.structure = structure
        values = run(structure.constant_program, constants)
        self.values = {node: float(value) for node, value in values.items()}
        for node, line in structure.translator.constant_parts.items():
            if not abs(self.values[node]) <= limits.MAGNITUDE:
                check_size(self.values[node], line)

    def instant(self, node: int) -> Instant:
        offset, slopes = self.structure.instants[node]
        key = self.structure.translator.key
        by_name = {key(parameter)[1]: self.values[slope] for parameter, slope in slopes.items()}
        return Instant(
            self.values[offset], tuple(by_name.get(name, 0.0) for name in self.structure.parameters)
        )

    def bounds(self, linear: Linear) -> list[Bound]:
        """What a linear line says of its variable: one side, both for an equation, or nothing."""
        slope, offset = self.values[linear.slope], self.values[linear.offset]
        if slope == 0:
            if offset < 0 or (linear.is_equation and offset):
                raise in_line(
                    linear.line, "the unknown is multiplied by zero, so the line can never hold."
                )
            return []
        name = self.structure.translator.key(linear.variable)[1]
        value = check_size(0.0 - offset / slope, linear.line)
        sides = (True, False) if linear.is_equation else (slope > 0,)
        return [Bound(name, value, is_lower, linear.line) for is_lower in sides]

    def check_conditions(self, conditions: list[Linear], bounds: Sides) -> None:
        """Refuses a condition such as x(0) = 2 that a simple bound rules out."""
        for linear in conditions:
            for side in self.bounds(linear):
                check_compatible(side, bounds.get((side.name, not side.is_lower)))
