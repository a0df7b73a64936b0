"""The values of constants and of their ranges, which may be formulas of constants."""

from collections.abc import Mapping

import numpy as np

from pbf_core.problem import limits
from pbf_core.problem.formulas.evaluate import evaluate
from pbf_core.problem.formulas.parser import parse_expression
from pbf_core.problem.formulas.scope import Scope
from pbf_core.problem.messages import did_you_mean, in_line, listing, quote
from pbf_core.problem.model import ProblemError
from pbf_core.problem.statement import Value


def constant_values(given: Mapping[str, Value], scope: Scope) -> dict[str, float]:
    lines = {name: value for name, value in given.items() if isinstance(value, str)}
    known = {name: value for name, value in given.items() if not isinstance(value, str)}
    trees = {name: parse_expression(line) for name, line in lines.items()}
    for name in scope.in_order_of_use(trees, lines):
        known[name] = fixed_value(lines[name], scope, known)
    return {name: known[name] for name in given}


def fixed_value(given: Value, scope: Scope, constants: Mapping[str, float]) -> float:
    if not isinstance(given, str):
        return given

    def value_of(name: str) -> np.float64:
        if name not in constants:
            raise in_line(
                given,
                f"only numbers and constants can be used here, and {name} is neither. A formula "
                "of the unknowns or of t goes under [definitions].",
            )
        return np.float64(constants[name])

    with np.errstate(all="ignore"):
        return check_size(evaluate(parse_expression(given), given, scope, value_of), given)


def check_size(value: float, line: str) -> float:
    if np.isnan(value):
        raise in_line(
            line,
            "a constant part is not a real number. Look for the root or logarithm of a negative "
            "number, or for 0/0, and check the constants.",
        )
    if abs(value) > limits.MAGNITUDE:
        raise in_line(
            line,
            f"a constant part is infinite or beyond the limit of {limits.MAGNITUDE:g}. Look for a "
            "division by zero or a huge power, and check the constants.",
        )
    return float(value)


def find_constant(word: str, scope: Scope, constants: Mapping[str, object]) -> str:
    name = scope.find(word)
    if name is None or name not in constants:
        advice = did_you_mean(word, constants) or f" The constants are: {listing(constants)}."
        raise ProblemError(f"{quote(word)} is not a constant of this problem.{advice}")
    return name


def range_values(
    given: Mapping[str, tuple[Value, Value]], scope: Scope, constants: Mapping[str, float]
) -> dict[str, tuple[float, float]]:
    ranges = {}
    for word, ends in given.items():
        try:
            name = find_constant(word, scope, constants)
        except ProblemError as error:
            raise ProblemError(f"In [ranges]: {error}") from None
        low, high = (fixed_value(end, scope, constants) for end in ends)
        if low >= high:
            raise in_line(f"{name} = [{low:g}, {high:g}]", "a range runs from low to high.")
        ranges[name] = low, high
    return ranges
