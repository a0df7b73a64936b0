"""Gives a structure the values of its constants. This runs at every move of a slider."""

from collections.abc import Iterable, Mapping

from pbf_core.problem import limits
from pbf_core.problem.checks import Horizon, check_compatible, pinned_bounds, tightest
from pbf_core.problem.kernels.nodes import run
from pbf_core.problem.lowering.assembly import Compiler
from pbf_core.problem.lowering.constants import check_size
from pbf_core.problem.lowering.guesses import Guesses
from pbf_core.problem.lowering.structure import Linear, Row, Structure
from pbf_core.problem.messages import in_line
from pbf_core.problem.model import Bound, Instant, Model, Probe
from pbf_core.problem.statement import Guess


def bind(compiler: Compiler, constants: Mapping[str, float], guess: Mapping[str, Guess]) -> Model:
    structure, formulas = compiler.structure, compiler.structure.formulas
    numbers = _Numbers(structure, constants)
    stated = {bound: linear for linear in structure.bounds for bound in numbers.bounds(linear)}
    sides = tightest(stated)
    numbers.check_conditions(sides)
    pinned = pinned_bounds(sides)
    instants = {node: numbers.instant(node) for node in structure.instants}
    start, end = instants[structure.start], instants[structure.end]
    horizon = Horizon(
        (start, end), structure.parameters, sides.values(), f"time = [{', '.join(formulas.time)}]"
    )
    functions, probes = structure.functions, []
    for variable, line in structure.probes.items():
        _, name, node = structure.translator.key(variable)
        probes.append(Probe(functions.index(name), horizon.place(instants[node], line)))
    guesses = Guesses(structure, guess, constants)
    guesses.add_hidden_parameters(instants)
    guesses.check(start, end)
    free_time = not all(instant.is_fixed for instant in instants.values())
    assembly = compiler.assemble(tuple(stated[bound] for bound in pinned), free_time)
    pinned_names = {bound.name for bound in pinned}
    return Model(
        states=tuple(structure.states),
        controls=formulas.controls,
        algebraic=tuple(structure.algebraic),
        parameters=tuple(structure.parameters),
        start=start,
        end=end,
        path=assembly.path.bind(constants),
        static=assembly.static.bind(constants),
        probes=tuple(probes),
        bounds=tuple(bound for bound in sides.values() if bound.name not in pinned_names),
        objective=formulas.objective,
        sense=-1.0 if formulas.maximize else 1.0,
        integrands=_lines(structure.integrands.values()),
        path_equations=_lines(assembly.path_equations),
        path_inequalities=_lines(structure.path_inequalities),
        point_equations=_lines(assembly.point_equations),
        point_inequalities=_lines(structure.point_inequalities),
        function_guesses=guesses.functions,
        parameter_guesses=guesses.parameters,
    )


def _lines(rows: Iterable[Row]) -> tuple[str, ...]:
    return tuple(row.line for row in rows)


class _Numbers:
    """The constant nodes of a structure, worked out."""

    def __init__(self, structure: Structure, constants: Mapping[str, float]) -> None:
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

    def check_conditions(self, bounds: Mapping[tuple[str, bool], Bound]) -> None:
        """Refuses a condition such as x(0) = 2 that a simple bound rules out."""
        for linear in self.structure.conditions:
            for side in self.bounds(linear):
                check_compatible(side, bounds.get((side.name, not side.is_lower)))
