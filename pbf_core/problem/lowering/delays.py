"""Matches each delayed value with its entry in [history]."""

from pbf_core.problem import limits
from pbf_core.problem.formulas.parser import parse_expression
from pbf_core.problem.kernels.calculus import gradient
from pbf_core.problem.lowering.rows import Row
from pbf_core.problem.lowering.translator import Translator
from pbf_core.problem.messages import check_count, in_line
from pbf_core.problem.model import ProblemError


def histories_of(translator: Translator, functions: list[str], used: int) -> dict[int, Row]:
    """For each delayed value among the `used` variables, a mask: its function before the start."""
    graph, parsed, histories, delays = translator.graph, translator.parsed, {}, {}
    first_phase = 0 if parsed.phases else None
    for word, line, indices in parsed.by_member(dict(parsed.formulas.history)):
        name = parsed.scope.find(word)
        if name not in functions:
            raise ProblemError(f'[history] gives "{word}", which is not an unknown function.')
        tree = parsed.expander.expand(parse_expression(line), line, indices)
        node = translator.phasing.in_phase(translator.part(tree, line), first_phase, line)
        if set(graph.variables_of(node)) - {translator.time}:
            raise in_line(line, "a history is a number, or a formula of t and constants.")
        histories[name] = Row(node, line)
    for variable in graph.variables:
        kind, *parts = translator.key(variable)
        if kind == "delayed" and used & graph.masks[variable]:
            name = parts[0]
            if name.endswith("'") and (known := histories.get(name[:-1])):
                slopes = gradient(graph, known.node, graph.masks[translator.time])
                histories[name] = Row(slopes.get(translator.time, graph.zero), known.line)
            if name not in histories:
                raise in_line(
                    translator.origins[variable],
                    f"a delay looks back to before the start, so it needs the past of {name}. "
                    f"Add a table [history] with a line such as {name.partition('[')[0]} = 0.",
                )
            delays[variable] = histories[name]
    check_count(len(delays), limits.DELAYS, "delays")
    return delays
